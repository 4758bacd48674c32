#include "selection/joint/joint_objective.h"

#include <algorithm>
#include <array>

#include "background/joint/factors.h"
#include "base/priors.h"
#include "regimes/joint/correlation.h"
#include "regimes/joint/joint_family.h"
#include "selection/joint/joint_jumps.h"

namespace vsbt {
namespace {

// The rows of the largest regime, and of each other in which the column would not pay to move.
Statistics typical_rows(const Objective& column, const Segments& segments, double price_of_moving) {
  std::vector<Pool> pools = Partition(column, segments).pools();
  std::stable_sort(pools.begin(), pools.end(), [](const Pool& a, const Pool& b) {
    return row_count(a.statistics) > row_count(b.statistics);
  });
  Pool typical = pools.front();
  for (int k = 1; k < count_of(pools); ++k) {
    const double together = column.family.evidence(typical.statistics, pools[k].statistics);
    if (together + price_of_moving < typical.evidence + pools[k].evidence) continue;
    typical.statistics += pools[k].statistics;
    typical.evidence = together;
  }
  return typical.statistics;
}

}  // namespace

double repetition_in(const ColumnFits& columns, Monitor& monitor) {
  const Innovations innovations(columns);
  const Factors factors(innovations.value, innovations.present, monitor);
  if (factors.count() == 0) return 1;
  return std::max(factors.loadings().col(0).squaredNorm() + factors.uniqueness().mean(), 1.0);
}

// Each column paid for its terms as one series would. Among several, the share that have a term is
// unknown, so which of them do has to be said too. Otherwise a few columns could pass their changes
// off as drift at less cost than that of naming them as movers.
double log_prior_of_terms(const ColumnFits& columns) {
  std::array<int, 3> having{};
  for (const ColumnFit& column : columns) {
    Record terms = column.model->terms();
    int place = 0;
    for (const char* name : {"order", "trend", "wander"})
      having[place++] += static_cast<int>(terms[name].integers().front() > 0);
  }
  const int all = count_of(columns);
  double sum = 0;
  for (const int some : having) {
    if (some > 0 && some < all)
      sum += kLogUnlike + log_gamma(some + 1) + log_gamma(all - some + 1) - log_gamma(all + 1);
  }
  return sum;
}

SharedObjective joint_objective(const JointView& view, const Segments& segments, const Task& task) {
  ColumnFits members = view.columns;
  for (const auto& [place, series] : view.pooled) members.push_back(series);
  const int columns = count_of(members);
  Settings settings = task.settings;
  Innovations innovations(members);
  JointData data;
  data.noise_varies = settings.varies("noise");
  data.inflation = innovations.inflation();
  data.log_constant = view.log_constant + log_prior_of_terms(view.columns);
  if (columns <= kMostCorrelatedColumns && settings.varies("correlation") && view.pooled.empty())
    data.innovations = std::move(innovations.value);

  std::vector<std::vector<Gains>> offers;
  settings.cut_cost = 0;
  for (const ColumnFit& column : members) {
    Contribution own = column.contribution();
    const Objective& objective = own.regimes->objective();
    const Statistics rows = typical_rows(
        objective, segments.empty() ? own.regimes->segments() : segments, std::log(columns));
    RegimeUpdate typical = objective.family.Family::updater(rows)(rows);
    data.log_constant += own.constant - typical.divergence;
    data.members.push_back({objective.shared_family, std::move(typical.posterior),
                            settings.varies("level") && !column.wanders()});
    for (const CutPrior& cut_prior : objective.family.cut_priors())
      own.jumps.push_back({cut_prior.row, Column::Constant(1, cut_prior.amount)});
    offers.push_back(std::move(own.jumps));
    settings.cut_cost += view.repetition * objective.settings.cut_cost / columns;
  }
  data.cut_priors = jump_priors(std::move(offers), task.input.rows(), settings.known);
  return std::make_shared<const Objective>(
      std::make_shared<const JointFamily>(std::move(data), task.monitor), settings, task.monitor);
}

}  // namespace vsbt
