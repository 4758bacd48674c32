#include "selection/count/outcome_candidate.h"

#include <utility>

#include "background/count/link.h"
#include "base/priors.h"
#include "posterior/misfit.h"
#include "regimes/count/outcome_family.h"
#include "search/search.h"
#include "selection/count/count_screen.h"
#include "selection/regression/regression_candidate.h"
#include "selection/regression/term_search.h"
#include "selection/result.h"

namespace vsbt {
namespace {

class OutcomeCandidate final : public Candidate {
 public:
  OutcomeCandidate(std::shared_ptr<const Series> series, SharedObjective objective,
                   const Segments& segments)
      : series_(std::move(series)),
        objective_(std::move(objective)),
        partition_(*objective_, segments),
        score_(partition_.score() + sum_over_positions(partition_) + series_->log_constant) {}

  double score() const override { return score_; }
  const Partition& partition() const override { return partition_; }
  void finish() override { partition_ = Partition(*objective_, relocate_cuts(partition_)); }

  Record terms() const override {
    Record terms = regression_terms(*series_, {1, false, false}, {}, {}, false);
    terms["family"] = terms["noise"] = "binomial";
    terms["conjugate"] = true;
    return terms;
  }

  void describe(const Segments& segments, const Regimes& regimes, Record& report) const override {
    const auto regime_of = [&regimes](const Segment& segment) -> const OutcomeRegime& {
      return static_cast<const OutcomeRegime&>(*regimes[segment.regime]);
    };
    Result result;
    for (const auto& regime : regimes) result.regimes.push_back(regime->describe());
    result.fitted.resize(series_->size());
    for (const Segment& segment : segments) {
      SegmentLine& line = result.lines.emplace_back();
      line.level = regime_of(segment).level.mean;
      span_rows(line, *series_, segment.begin, segment.end);
      for (int t = segment.begin; t < segment.end; ++t) {
        const double chance = regime_of(segment).chance_at(t);
        result.fitted[t] = std::log(chance / (1 - chance));
      }
    }
    // The lag rests at the level: what the last outcome adds is not linear in the link.
    const OutcomeRegime& last = regime_of(segments.back());
    result.state = {series_->size(), Column::Constant(1, last.level.mean), {last.describe()}, {1}};
    report["result"] = vsbt::describe(std::move(result), *series_, {});
    report["result"]["dispersion"] = 0.0;
  }

  SharedCandidate held_at(const Segments& segments) const override {
    return std::make_shared<OutcomeCandidate>(series_, objective_, segments);
  }

 private:
  std::shared_ptr<const Series> series_;
  SharedObjective objective_;
  Partition partition_;
  double score_;
};

// By two deviations. Otherwise the model only repeats that of independent trials.
bool shows_dependence(const OutcomeFamily& family, const Partition& partition) {
  return std::any_of(partition.pools().begin(), partition.pools().end(), [&](const Pool& pool) {
    const MeanAndVariance correlation = family.regime(pool.statistics).correlation;
    return square(correlation.mean) > 4 * correlation.variance;
  });
}

}  // namespace

bool outcomes_may_depend(const Task& task) {
  const Settings& settings = task.settings;
  const Input& input = task.input;
  return settings.order != 0 && settings.trend != true && settings.wander != true &&
         settings.bends != true && settings.switching != true &&
         (settings.periods.empty() || !settings.keep_periods) && settings.varies("level") &&
         settings.varies("dynamics") && input.regressors.cols() == 0 && (input.trials <= 1).all() &&
         screen_counts(task).binomial && !Ties(input.position).any();
}

void offer_dependent_outcomes(const Task& task, Shortlist& shortlist) {
  const auto series = std::make_shared<Series>(series_for_link(task.input));
  series->log_constant = screen_counts(task).log_prior - kTermCost;
  const auto family = std::make_shared<const OutcomeFamily>(Counts(task.input, true), task.monitor);
  const auto objective = std::make_shared<const Objective>(family, task.settings, task.monitor);
  const Partition found = search(*objective, default_cell(series->size()));
  if (task.settings.order == 1 || shows_dependence(*family, found))
    shortlist.offer(std::make_shared<OutcomeCandidate>(series, objective, found.segments()));
}

bool lag_explains_outcomes(const Shortlist& shortlist) {
  if (shortlist.empty()) return false;
  const Candidate& best = *shortlist.entries().front();
  Record terms = best.terms();
  return terms["family"] == Record("binomial") && terms["order"] == Record(1) &&
         misfit_of(best.partition()).shown == 1;
}

}  // namespace vsbt
