#include "selection/switching/switching_screen.h"

#include <numeric>

#include "posterior/effects.h"
#include "posterior/misfit.h"
#include "selection/shortlist.h"

namespace vsbt {
namespace {

// Regimes take turns once there and back is no longer all: five spells of two regimes.
constexpr int kFewestReturns = 3;

// Two regimes that follow each other nearly at random are the shape of one noise, and one that
// lasts a row is the way to another.
constexpr double kLeastMemory = 1.0 / 3;
// A Gaussian series cut at its mean, which has no regimes, is separated by 2 / pi.
constexpr double kLeastSeparation = 2.0 / 3;
// The usual bar for classes that can be told apart is from 0.7 to 0.8.
constexpr double kDistinctSeparation = 0.75;
// A dwell, or another regime, adds no more than a sixth.
constexpr double kHopelessSeparation = 0.5;

// The rest may be slips of the search.
constexpr double kShareOfAFew = 0.9;

// The test of fit errs by more than this.
constexpr double kMostChainMisfit = 1.15;
// Switches that a model has missed are too faint to leave it more misfit than this.
constexpr double kMostMisfitOfTurns = 2;

// A change of rhythm is looked for in so many places.
constexpr int kRhythmPlaces = 64;

// Whether the transitions are the same all along, but for odds that would not keep a model close.
bool keeps_its_rhythm(const Segments& path) {
  const int regimes = count_regimes(path);
  const Matrix all = moves_along(path, 0, count_of(path), regimes);
  const int stride = count_of(path) / kRhythmPlaces + 1;
  Matrix before = Matrix::Zero(regimes, regimes);
  const double whole = log_prior_of_moves(all) + log_prior_of_moves(before);
  double divided = kImpossible;
  int places = 0;
  for (int i = stride; i < count_of(path); i += stride, ++places) {
    before += moves_along(path, i - stride, i, regimes);
    divided = log_add(divided, log_prior_of_moves(before) + log_prior_of_moves(all - before));
  }
  return divided - std::log(places) < whole + Shortlist::kWidestGap;
}

bool has_few_regimes(const Partition& partition) {
  std::vector<double> rows(partition.pools().size());
  for (const Segment& segment : partition.segments()) rows[segment.regime] += segment.length();
  std::sort(rows.rbegin(), rows.rend());
  rows.resize(kMostChosenRegimes);
  return std::accumulate(rows.begin(), rows.end(), 0.0) >=
         kShareOfAFew * partition.objective().rows();
}

// Where spells have been missed, about as many have only just been found: they are no more than
// twice as long as a segment must be, or gain little more than their two cuts cost.
bool has_plain_spells(const Partition& partition) {
  const Objective& objective = partition.objective();
  std::vector<Statistics> forms;
  for (const auto& regime : partition.posteriors()) forms.push_back(regime->expected_log_density());
  int faint = 0;
  for (int i = 1; i < partition.size(); ++i) {
    const Segment& own = partition[i];
    const double gain = (forms[own.regime] - forms[partition[i - 1].regime])
                            .dot(objective.table.range(own.begin, own.end));
    faint += static_cast<int>(own.length() <= 2 * objective.settings.min_length ||
                              gain < 3 * Shortlist::kWidestGap);
  }
  return faint < (1 - kShareOfAFew) / 2 * partition.size();
}

}  // namespace

bool may_switch(const Settings& settings) {
  if (settings.only_known || settings.n_changes) return false;
  return settings.switching.value_or(settings.wander != true && settings.bends != true);
}

bool regimes_return(const Partition& partition) {
  return partition.size() - partition.counts().regimes >= kFewestReturns;
}

bool could_be_turns(const Partition& partition) {
  const Objective& objective = partition.objective();
  if (objective.settings.switching == true) return true;
  return has_few_regimes(partition) &&
         !(is_long(objective.rows()) && are_many(partition.size()) && has_plain_spells(partition));
}

// Among several spells some are brief, and beside faint ones others are fainter.
bool may_miss_switches(const Partition& partition, const Covariates& covariates, bool is_dear) {
  return partition.objective().settings.switching == true ||
         (regimes_return(partition) &&
          (are_several(partition.size()) || has_faint_cuts(partition))) ||
         scores_persist(partition, covariates, is_dear);
}

bool has_faint_cuts(const Partition& partition) {
  const Objective& objective = partition.objective();
  const Partition uncut(objective, segments_between(objective.settings.known, objective.rows()));
  return partition.score() < uncut.score() + (partition.size() + 1) * Shortlist::kWidestGap;
}

bool is_past_chains(const Partition& partition) {
  return partition.objective().settings.switching != true &&
         misfit_of(partition).shown > kMostMisfitOfTurns;
}

bool mostly_drifts(const Partition& partition) {
  int rows = 0;
  for (const Side& side : sides_of(partition)) rows += side.drifts ? side.end - side.begin : 0;
  return 2 * rows > partition.objective().rows();
}

Clarity clarity_of(const MarkovFit& fit) {
  const double separation = fit.separation();
  if (fit.memory() < kLeastMemory || separation < kHopelessSeparation) return Clarity::kHopeless;
  if (separation < kLeastSeparation) return Clarity::kBlurred;
  return separation < kDistinctSeparation ? Clarity::kClear : Clarity::kDistinct;
}

bool take_turns(const Segments& path, int regimes) {
  std::vector<int> spells(regimes);
  std::vector<int> last(regimes);
  for (int i = 0; i < count_of(path); ++i) {
    ++spells[path[i].regime];
    last[path[i].regime] = i;
  }
  for (int i = 0, reach = 0; i + 1 < count_of(path); ++i) {
    reach = std::max(reach, last[path[i].regime]);
    if (reach == i) return false;
  }
  return count_of(path) - regimes >= kFewestReturns &&
         std::count(spells.begin(), spells.end(), 1) == 0;
}

bool explains_series(Partition path, const std::vector<Statistics>& pools) {
  path.set_pools(pools);
  return keeps_its_rhythm(path.segments()) && !mostly_drifts(path) &&
         misfit_of(path).shown <= kMostChainMisfit;
}

}  // namespace vsbt
