#include "selection/switching/chain_search.h"

#include <utility>

#include "base/priors.h"
#include "switching/paths.h"

namespace vsbt {
namespace {

// More are no longer a few, and are asked for by number.
constexpr int kMostChosenRegimes = 6;
// Regimes take turns once there and back is no longer all: five spells of two regimes.
constexpr int kFewestReturns = 3;
// Two regimes that follow each other nearly at random are the shape of one noise, and one that
// lasts a row is the way to another. So a row must keep at least this share of what the row before
// says of which of the two it has.
constexpr double kLeastMemory = 1.0 / 3;

// With enough regimes a chain follows anything a little better, and then its switches are only its
// way of doing so. So one that was not asked for must pass the test of fit, but for this factor,
// which is less than the test's own error.
constexpr double kMostChainMisfit = 1.15;
// Switches that a model has missed are too faint to leave it more misfit than this.
constexpr double kMostMisfitOfTurns = 2;

constexpr int kMostHolds = 4;
// The chain that is kept climbs on until its transitions have settled too.
constexpr double kSettledRise = 0.005;

double least_memory_in(const Matrix& moves) {
  double least = 1;
  for (int k = 0; k < moves.cols(); ++k) {
    for (int j = 0; j < k; ++j) {
      const auto stays = [&moves](int own, int other) {
        return moves(own, own) / std::max(moves(own, own) + moves(own, other), 1e-300);
      };
      least = std::min(least, stays(k, j) + stays(j, k) - 1);
    }
  }
  return least;
}

// The regimes in order of their first appearance.
std::vector<int> appearances_in(const Segments& path) {
  std::vector<int> order;
  for (const Segment& segment : path) {
    if (std::count(order.begin(), order.end(), segment.regime) == 0)
      order.push_back(segment.regime);
  }
  return order;
}

// One of the regimes may be a single crisis.
bool take_turns(const Segments& path, int regimes) {
  std::vector<int> spells(regimes);
  for (const Segment& segment : path) ++spells[segment.regime];
  return count_of(path) - regimes >= kFewestReturns &&
         std::count(spells.begin(), spells.end(), 1) <= 1;
}

Matrix moves_along(const Segments& path) {
  Matrix moves = Matrix::Zero(count_regimes(path), count_regimes(path));
  for (int i = 0; i < count_of(path); ++i) {
    moves(path[i].regime, path[i].regime) += path[i].length() - 1;
    if (i > 0) moves(path[i - 1].regime, path[i].regime) += 1;
  }
  return moves;
}

Segments listed_path(const ChainedModel& chained) {
  return likeliest_path(chained.markov->weights_of(chained.fit));
}

// What the settings charge beyond the chain's own prior: see `Settings::cut_cost`.
double surcharge_on(const Partition& path) {
  return (1 - path.objective().settings.cut_cost) *
         log_prior_of_moves(moves_along(path.segments()));
}

bool is_credible(const ChainedModel& chained) {
  Partition path = chained.model->partition();
  path.set_pools(chained.markov->pools_of(chained.fit));
  return !mostly_drifts(path) && misfit_of(path).shown <= kMostChainMisfit;
}

// The most that a longer dwell could gain: if no spell were shorter.
double hope_of_dwell(const MarkovFit& fit, int dwell) {
  if (dwell <= fit.dwell) return 0;
  return log_prior_of_moves(fit.with_dwell(dwell).moves) - log_prior_of_moves(fit.moves);
}

// With each dwell in turn, until one is clearly too long.
void lengthen_dwell(ChainedModel& chained, double least) {
  if (is_long(chained.markov->steps().size())) return;
  MarkovFit last = chained.fit;
  for (const int dwell : kDwells) {
    if (dwell <= last.dwell) continue;
    const double dwell_cost = last.dwell == 1 ? std::log(kDwells.size()) : 0;
    const double needed = std::max(chained.fit.score, least - chained.constant);
    if (last.score + hope_of_dwell(last, dwell) - dwell_cost < needed) return;
    last = chained.markov->climb(last.with_dwell(dwell), kLeastStepRise, needed - kSwitchingCost);
    if (last.score < needed - kSwitchingCost) return;
    if (last.score > chained.fit.score) chained.fit = last;
  }
}

}  // namespace

bool may_switch(const Settings& settings) {
  if (settings.only_known || settings.n_changes) return false;
  return settings.switching.value_or(settings.wander != true && settings.bends != true);
}

bool regimes_return(const Partition& partition) {
  return partition.size() - partition.counts().regimes >= kFewestReturns;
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

ChainSearch::ChainSearch(const Settings& settings, double least, Hold hold)
    : settings_(settings), least_(least), hold_(std::move(hold)) {}

const SwitchingCandidate* ChainSearch::best() const {
  return found_.empty() ? nullptr
                        : static_cast<const SwitchingCandidate*>(found_.entries().front().get());
}

double ChainSearch::least() const {
  return std::max(least_, found_.best_score() - Shortlist::kWidestGap);
}

int ChainSearch::most_regimes() const {
  return settings_.switching_regimes.value_or(std::min(kMostChosenRegimes, settings_.max_regimes));
}

bool ChainSearch::is_forced(int regimes) const {
  return settings_.switching == true && regimes == settings_.switching_regimes.value_or(2);
}

bool ChainSearch::is_allowed(const MarkovFit& fit, const Segments& path) const {
  if (count_of(appearances_in(path)) < fit.regimes() || count_of(path) > settings_.max_segments())
    return false;
  if (is_forced(fit.regimes())) return true;
  return !settings_.switching_regimes && least_memory_in(fit.all_moves()) >= kLeastMemory &&
         (settings_.switching == true || take_turns(path, fit.regimes()));
}

bool ChainSearch::settle(ChainedModel& chained) {
  const int rows = chained.markov->steps().size();
  const double tolerance = std::max(kSettledRise, 1e-3 * negligible_rise(rows));
  if (!is_forced(chained.fit.regimes()) && least_memory_in(chained.fit.all_moves()) < kLeastMemory)
    return false;
  Segments path = listed_path(chained);
  for (int round = 0; round < kMostHolds && is_allowed(chained.fit, path); ++round) {
    ChainedModel held(hold_(*chained.model, path), chained.fit.reordered(appearances_in(path)));
    held.fit = held.markov->climb(std::move(held.fit), tolerance, least() - Shortlist::kWidestGap);
    if (held.fit.regimes() == 0) break;
    const double rise = held.score() - std::exchange(chained, held).score();
    const Segments& own = held.model->partition().segments();
    path = listed_path(held);
    const bool rests = rise < least_round_rise(rows) && (path == own || round > 0);
    if (!rests && round + 1 < kMostHolds && held.score() + 2 * rise > least() &&
        is_allowed(held.fit, path))
      continue;
    if (!is_allowed(held.fit, own)) break;
    const Partition& listed = held.model->partition();
    const bool is_shared = listed.objective().settings.shared != settings_.shared;
    const double score = held.score() - surcharge_on(listed) - (is_shared ? kTermCost : 0);
    if (score > least() && (settings_.switching == true || is_credible(held)))
      found_.offer(std::make_shared<SwitchingCandidate>(std::move(held), score, is_shared));
    return true;
  }
  return false;
}

MarkovFit ChainSearch::best_split(const ChainedModel& chained, const Covariates& covariates,
                                  double least) const {
  const MarkovModel& markov = *chained.markov;
  const double tolerance = std::max(kLeastStepRise, negligible_rise(markov.steps().size()) / 4);
  const int regimes = chained.fit.regimes() + 1;
  const bool is_needed =
      settings_.switching == true && regimes <= settings_.switching_regimes.value_or(2);
  MarkovFit best;
  std::vector<MarkovFit> starts = splits_of(chained.fit, markov.steps(), covariates, is_needed);
  if (regimes > 2 && !starts.empty()) starts.push_back(by_level(markov.steps(), regimes));
  for (const MarkovFit& start : starts) {
    MarkovFit fit =
        markov.climb(start, tolerance, is_needed ? best.score : std::max(least, best.score));
    if (fit.score > best.score) best = std::move(fit);
  }
  if (!is_needed) return best;
  const auto uses_all = [&](const MarkovFit& fit) {
    return fit.regimes() > 0 &&
           count_of(appearances_in(likeliest_path(markov.weights_of(fit)))) == regimes;
  };
  if (uses_all(best)) return best;
  return markov.climb(with_pins(starts.front(), markov.steps()), tolerance);
}

// Each regime is taken to gain no more than the one before it did.
std::vector<MarkovFit> ChainSearch::grow(const SharedCandidate& model, const Covariates& covariates,
                                         bool adapts) {
  ChainedModel chained(model, {});
  const ChainSteps& steps = chained.markov->steps();
  chained.fit = along_path(std::vector<int>(steps.size()), 1);
  chained.fit.score = steps.objective().family.evidence(steps.pool(chained.fit.membership).front());
  std::vector<MarkovFit> grown;
  while (chained.fit.regimes() < most_regimes()) {
    const double before = chained.score();
    const double halfway = (before + std::max(least(), before - 2 * Shortlist::kWidestGap)) / 2;
    chained.fit = best_split(chained, covariates, halfway - chained.constant);
    if (chained.fit.regimes() == 0) break;
    grown.push_back(chained.fit);
    const double gain = chained.score() - before;
    const double slack = adapts ? std::max(gain, Shortlist::kWidestGap) : 0;
    lengthen_dwell(chained, least() - slack);
    if (chained.score() + slack > least()) {
      const MarkovFit first = chained.fit;
      const bool is_kept = settle(chained);
      if (!is_kept && is_forced(first.regimes()) && first.pins.empty()) {
        const MarkovModel& markov = *chained.markov;
        chained.fit = markov.climb(with_pins(first, markov.steps()), kLeastStepRise);
        if (chained.fit.regimes() == 0) return grown;
        settle(chained);
      }
    }
    const double hope = 2 * chained.score() - before + hope_of_dwell(chained.fit, kDwells.front());
    if (!settings_.switching_regimes && (hope < least() || chained.score() < before)) break;
  }
  return grown;
}

void ChainSearch::start_from_partition(const SharedCandidate& model) {
  const Partition& partition = model->partition();
  const int regimes = partition.counts().regimes;
  if (regimes < 2 || regimes > most_regimes() || !regimes_return(partition)) return;
  // The other paths add up to about one for each switch, beyond where it may lie.
  const double hope = model->score() - partition.log_prior() +
                      log_prior_of_moves(moves_along(partition.segments())) + partition.size();
  if (hope < least()) return;
  ChainedModel chained(model, {});
  const ChainSteps& steps = chained.markov->steps();
  std::vector<int> path(steps.size());
  for (const auto& [begin, end, regime] : partition.segments())
    std::fill(path.begin() + steps.step_of(begin), path.begin() + steps.step_of(end), regime);
  chained.fit =
      chained.markov->climb(along_path(path, regimes).with_dwell(shortest_spell(settings_)),
                            least_round_rise(steps.size()), least() - chained.constant);
  if (chained.fit.regimes() == 0) return;
  lengthen_dwell(chained, least());
  if (chained.score() > least()) settle(chained);
}

double ChainSearch::carry(const SharedCandidate& model, MarkovFit fit) {
  ChainedModel chained(model, std::move(fit));
  chained.fit = chained.markov->climb(std::move(chained.fit),
                                      least_round_rise(chained.markov->steps().size()),
                                      least() - chained.constant);
  if (chained.fit.regimes() > 0 && chained.score() > least()) settle(chained);
  return chained.score();
}

}  // namespace vsbt
