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

SharedModel first_model(const std::shared_ptr<const Series>& series, Terms terms,
                        const Settings& settings, Monitor& monitor) {
  Weighting weighting = terms.student ? spike_weights(*series, terms.order, monitor)
                                      : gap_weights(*series, terms.order);
  return std::make_shared<const Model>(Design(series, terms, std::move(weighting)), settings,
                                       monitor);
}

// Two updates bring the first weights close to where they would settle.
SharedModel weighted_for(SharedModel model, const Segments& segments) {
  model = reweighed(model, segments);
  return reweighed(model, segments);
}

// Updates the weights and the cuts in turn.
Candidate settle(SharedModel first, const Partition& partition) {
  if (!has_free_weights(first->design)) return {first, partition};
  // A rise that could not decide between models. It grows as the noise in their scores does.
  const double least_rise = 0.02 * std::sqrt(first->rows());
  const auto step = [](const SharedModel& model, const Partition& from, bool thorough) {
    const Segments segments = relocate_cuts(from);
    const SharedModel next = reweighed(model, segments);
    return Candidate(next, thorough ? refine(*next, segments) : polish(*next, segments));
  };
  // The first weights are only a guess, and their score is no bound.
  Candidate best = step(first, partition, true);
  first.reset();
  const bool thorough = best.model->rows() <= kShortSeries;
  for (int round = 1; round < kMostReweighings; ++round) {
    const double before = best.score;
    keep_better(best, step(best.model, best.partition, thorough));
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

std::shared_ptr<const Series> Fitter::series_with(const std::vector<Jump>& jumps, int order) const {
  if (jumps.empty() || order == 0) return series_;
  return std::make_shared<const Series>(series_->with_jumps(jumps, order));
}

SharedModel Fitter::model_for(Terms terms, const std::vector<Jump>& jumps,
                              const Segments& segments) const {
  return weighted_for(first_model(series_with(jumps, terms.order), terms, settings_, monitor_),
                      segments);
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
  SharedModel model = first_model(series_, terms, settings_, monitor_);
  // A shock that later rows carry on is no spike, and shows only in the residuals.
  if (terms.student && terms.order > 0) {
    model = reweighed(model, segments_between({}, series_->size()));
  }
  const Partition found = vsbt::search(*model, cell);
  return try_jumps(settle(std::move(model), found));
}

Candidate Fitter::carry_over(Terms terms, const Candidate& other) const {
  const Segments& segments = other.partition.segments();
  const Design& design = other.model->design;
  const std::vector<Jump>& jumps = design.series().jumps;
  // Any weights give a bound, and another term hardly moves the best ones.
  const bool keeps_weights =
      terms.student == design.terms().student &&
      (terms.order == design.terms().order ||
       (design.terms().order > 0 && terms.order > (jumps.empty() ? 0 : design.terms().order)));
  SharedModel model;
  if (keeps_weights) {
    const auto series = series_with(jumps, terms.order);
    Weighting weighting = design.weighting();
    if (!jumps.empty()) weighting.weight *= series->usable;
    model = std::make_shared<const Model>(Design(series, terms, std::move(weighting)), settings_,
                                          monitor_);
  } else {
    model = model_for(terms, jumps, segments);
  }
  Candidate best(model, Partition(*model, segments), other.log_positions);
  if (segments.size() > 1 && model->design.series().jumps.empty()) {
    keep_better(best, {model, Partition(*model, segments_between({}, series_->size()))});
  }
  return best;
}

Candidate Fitter::refit(const Candidate& other) const {
  const Segments& segments = other.partition.segments();
  const SharedModel model = model_for(other.terms(), other.model->design.series().jumps, segments);
  return try_jumps(drop_idle_jumps(settle(model, refine(*model, segments))));
}

Candidate Fitter::improve(const Candidate& start) const {
  const SharedModel& model = start.model;
  const Segments& segments = start.partition.segments();
  // Settling the weights looks inside the segments too.
  const Partition first =
      has_free_weights(model->design) ? polish(*model, segments) : refine(*model, segments);
  return try_jumps(drop_idle_jumps(settle(model, first)));
}

void drop_placeholders(Candidate& candidate) {
  const Model& old = *candidate.model;
  const std::vector<int> placeholders = find_placeholders(candidate.partition);
  if (placeholders.empty()) return;
  Segments segments = candidate.partition.segments();
  std::vector<Jump> jumps = old.design.series().jumps;
  for (const int i : placeholders) {
    segments[i].regime = segments[i + 1].regime = count_of(segments) + i;
    if (old.stake_at(segments[i].begin) == 0) jumps.push_back({segments[i].begin, kHighestStake});
  }
  std::sort(jumps.begin(), jumps.end(), [](const Jump& a, const Jump& b) { return a.row < b.row; });
  const Terms terms = candidate.terms();
  const auto series =
      std::make_shared<const Series>(old.design.series().with_jumps(jumps, terms.order));
  const SharedModel model =
      weighted_for(first_model(series, terms, old.settings, old.monitor), segments);
  Partition partition(*model, segments);
  if (partition.counts().regimes > old.settings.max_regimes) return;
  candidate.partition = std::move(partition);
  candidate.model = model;
}

}  // namespace vsbt
