#include "candidate.h"

#include "cut_location.h"
#include "first_weights.h"
#include "reweigh.h"
#include "search.h"

namespace vsbt {
namespace {

constexpr int kMostReweighings = 12;

double log_cauchy(double offset, double squared_width) {
  return std::log(squared_width) / 2 - std::log(kPi * (squared_width + square(offset)));
}

// Models must be compared on the same observations, so those that serve only as lags are scored
// too: the first as a level is, and each later one as a heavy-tailed step from the one before.
double leading_rows_score(const Model& model) {
  const Series& series = model.design.series();
  const DataScale& scale = model.regime.scale();
  double score = 0;
  for (int t = series.first; t < model.design.first_scored(); ++t) {
    if (!series.is_usable(t)) continue;
    score += t == series.first ? log_cauchy(series.value[t] - scale.centre, scale.spread)
                               : log_cauchy(series.value[t] - series.value[t - 1], scale.noise);
  }
  return score;
}

}  // namespace

Candidate::Candidate(SharedModel model, Partition partition)
    : model(std::move(model)),
      partition(std::move(partition)),
      score(this->partition.score() + this->model->design.weighting().log_constant +
            leading_rows_score(*this->model)) {}

SharedModel Fitter::make_model(Terms terms, Weighting weighting) const {
  return std::make_shared<const Model>(Design(series_, terms, std::move(weighting)), settings_,
                                       monitor_);
}

SharedModel Fitter::first_model(Terms terms) const {
  return make_model(terms, terms.student ? spike_weights(*series_, terms.order, monitor_)
                                         : gap_weights(*series_, terms.order));
}

bool Fitter::has_free_weights(Terms terms) const {
  return terms.student || (terms.order > 0 && !series_->complete());
}

SharedModel Fitter::reweighed(SharedModel model, const Segments& segments, int times) const {
  const Terms terms = model->design.terms();
  for (int time = 0; time < times && has_free_weights(terms); ++time) {
    Weighting weighting = reweigh(Partition(*model, segments), terms.student);
    model.reset();
    model = make_model(terms, std::move(weighting));
  }
  return model;
}

Candidate Fitter::settle(Candidate candidate) const {
  if (!has_free_weights(candidate.terms())) return candidate;
  // A rise that could not decide between models. It grows as the noise in their scores does.
  const double least_rise = 0.02 * std::sqrt(series_->size());
  for (int round = 0; round < kMostReweighings; ++round) {
    const Segments segments = relocate_cuts(candidate.partition);
    const SharedModel model = reweighed(candidate.model, segments, 1);
    Candidate next(model, refine(*model, segments));
    // The first weights are only a guess, and their score is no bound.
    const double rise = round == 0 ? kInfinity : next.score - candidate.score;
    if (rise > 0) candidate = std::move(next);
    if (rise < least_rise) break;
  }
  return candidate;
}

Candidate Fitter::search(Terms terms, int cell) const {
  SharedModel model = first_model(terms);
  // A shock that later rows carry on is no spike, and shows only in the residuals.
  if (terms.student && terms.order > 0) {
    model = reweighed(std::move(model), segments_between({}, series_->size()), 1);
  }
  Partition found = vsbt::search(*model, cell);
  return settle({std::move(model), std::move(found)});
}

Candidate Fitter::score(Terms terms, const Segments& segments) const {
  const SharedModel model = reweighed(first_model(terms), segments, 2);
  Candidate best(model, Partition(*model, segments));
  keep_better(best, {model, Partition(*model, segments_between({}, series_->size()))});
  return best;
}

Candidate Fitter::improve(const Candidate& start) const {
  return settle({start.model, refine(*start.model, start.partition.segments())});
}

}  // namespace vsbt
