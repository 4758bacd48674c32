#include "fitter.h"

#include "cut_location.h"
#include "first_weights.h"
#include "jumps.h"
#include "reweigh.h"
#include "search.h"

namespace vsbt {
namespace {

constexpr int kMostReweighings = 12;

bool has_free_weights(const Design& design) {
  return design.terms().student || (design.terms().order > 0 && design.series().has_gaps);
}

SharedModel reweighed(const SharedModel& model, const Segments& segments) {
  const Design& design = model->design;
  if (!has_free_weights(design)) return model;
  Weighting weighting = reweigh(Partition(*model, segments), design.terms().student);
  return std::make_shared<const Model>(
      Design(design.shared_series(), design.terms(), std::move(weighting)), model->settings,
      model->monitor);
}

// Updates the weights and the cuts in turn.
Candidate settle(const SharedModel& first, Partition partition) {
  if (!has_free_weights(first->design)) return {first, std::move(partition)};
  // A rise that could not decide between models. It grows as the noise in their scores does.
  const double least_rise = 0.02 * std::sqrt(first->rows());
  const auto step = [](const SharedModel& model, const Partition& from) {
    const Segments segments = relocate_cuts(from);
    const SharedModel next = reweighed(model, segments);
    return Candidate(next, refine(*next, segments));
  };
  // The first weights are only a guess, and their score is no bound.
  Candidate best = step(first, partition);
  for (int round = 1; round < kMostReweighings; ++round) {
    const double before = best.score;
    keep_better(best, step(best.model, best.partition));
    if (best.score < before + least_rise) break;
  }
  return best;
}

}  // namespace

Fitter::Fitter(std::shared_ptr<const Series> series, const Settings& settings, Monitor& monitor)
    : series_(std::move(series)),
      settings_(settings),
      monitor_(monitor),
      abrupt_moves_(abrupt_moves(*series_, monitor)) {}

SharedModel Fitter::first_model(Terms terms, const std::vector<Jump>& jumps) const {
  const auto series = jumps.empty() || terms.order == 0
                          ? series_
                          : std::make_shared<const Series>(series_->with_jumps(jumps, terms.order));
  Weighting weighting = terms.student ? spike_weights(*series, terms.order, monitor_)
                                      : gap_weights(*series, terms.order);
  return std::make_shared<const Model>(Design(series, terms, std::move(weighting)), settings_,
                                       monitor_);
}

SharedModel Fitter::model_for(Terms terms, const std::vector<Jump>& jumps,
                              const Segments& segments) const {
  SharedModel model = first_model(terms, jumps);
  model = reweighed(model, segments);
  return reweighed(model, segments);
}

Candidate Fitter::drop_idle_jumps(Candidate candidate) const {
  while (true) {
    const std::vector<Jump> kept = jumps_at_cuts(candidate.partition);
    if (kept.size() == candidate.model->design.series().jumps.size()) return candidate;
    const Segments segments = candidate.partition.segments();
    const SharedModel model = model_for(candidate.terms(), kept, segments);
    candidate = {model, refine(*model, segments)};
  }
}

Candidate Fitter::try_jumps(Candidate candidate) const {
  if (candidate.terms().order == 0 || abrupt_moves_.empty()) return candidate;
  const std::vector<Jump> jumps = propose_jumps(candidate.partition, abrupt_moves_);
  const std::vector<Jump>& present = candidate.model->design.series().jumps;
  const auto same_row = [](const Jump& a, const Jump& b) { return a.row == b.row; };
  if (std::equal(jumps.begin(), jumps.end(), present.begin(), present.end(), same_row)) {
    return candidate;
  }
  const Segments segments =
      cut_at_jumps(candidate.partition.segments(), jumps, settings_.min_length);
  const SharedModel model = model_for(candidate.terms(), jumps, segments);
  keep_better(candidate, drop_idle_jumps(settle(model, refine(*model, segments))));
  return candidate;
}

Candidate Fitter::search(Terms terms, int cell) const {
  SharedModel model = first_model(terms, {});
  // A shock that later rows carry on is no spike, and shows only in the residuals.
  if (terms.student && terms.order > 0) {
    model = reweighed(model, segments_between({}, series_->size()));
  }
  return try_jumps(settle(model, vsbt::search(*model, cell)));
}

Candidate Fitter::carry_over(Terms terms, const Candidate& other) const {
  const Segments& segments = other.partition.segments();
  const SharedModel model = model_for(terms, other.model->design.series().jumps, segments);
  Candidate best(model, Partition(*model, segments));
  if (segments.size() > 1 && model->design.series().jumps.empty()) {
    keep_better(best, {model, Partition(*model, segments_between({}, series_->size()))});
  }
  return best;
}

Candidate Fitter::improve(const Candidate& start) const {
  const SharedModel& model = start.model;
  return try_jumps(drop_idle_jumps(settle(model, refine(*model, start.partition.segments()))));
}

}  // namespace vsbt
