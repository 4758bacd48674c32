#include "selection/switching/chain_search.h"

#include <utility>

#include "base/priors.h"
#include "switching/paths.h"

namespace vsbt {
namespace {

constexpr int kMostHolds = 4;
// The chain that is kept climbs on until its transitions have settled too.
constexpr double kSettledRise = 0.005;
// A dwell that is so far behind may still lie below one that gains.
constexpr double kDwellLeeway = 2;

// The regimes in order of their first appearance.
std::vector<int> appearances_in(const Segments& path) {
  std::vector<int> order;
  for (const Segment& segment : path) {
    if (std::count(order.begin(), order.end(), segment.regime) == 0)
      order.push_back(segment.regime);
  }
  return order;
}

double log_prior_of_path(const Segments& path) {
  return log_prior_of_moves(moves_along(path, 0, count_of(path), count_regimes(path)));
}

// Of a start, in which each step has one regime.
Segments segments_of(const MarkovFit& start, const ChainSteps& steps) {
  Segments segments;
  for (int t = 0, regime = 0; t < steps.size(); ++t) {
    start.membership.row(t).maxCoeff(&regime);
    if (t == 0 || regime != segments.back().regime)
      segments.push_back({steps.row_of(t), 0, regime});
    segments.back().end = steps.row_of(t + 1);
  }
  return segments;
}

Segments listed_path(const ChainedModel& chained) {
  return likeliest_path(chained.markov->weights_of(chained.fit));
}

// The most that a longer dwell could gain: if no spell were shorter.
double hope_of_dwell(const MarkovFit& fit, int dwell) {
  if (dwell <= fit.dwell) return 0;
  return log_prior_of_moves(fit.with_dwell(dwell).moves) - log_prior_of_moves(fit.moves);
}

}  // namespace

ChainSearch::ChainSearch(const Settings& settings, double least, Hold hold)
    : settings_(settings), least_(least), hold_(std::move(hold)) {}

const SwitchingCandidate* ChainSearch::best() const {
  return found_.empty() ? nullptr
                        : static_cast<const SwitchingCandidate*>(found_.entries().front().get());
}

double ChainSearch::least() const {
  return std::max(least_, found_.best_score() - Shortlist::kWidestGap);
}

int ChainSearch::fewest_regimes() const {
  return settings_.switching == true ? settings_.switching_regimes.value_or(2) : 0;
}

int ChainSearch::most_regimes() const {
  return settings_.switching_regimes.value_or(std::min(kMostChosenRegimes, settings_.max_regimes));
}

bool ChainSearch::is_allowed(const MarkovFit& fit, const Segments& path) const {
  if (count_of(appearances_in(path)) < fit.regimes() || count_of(path) > settings_.max_segments())
    return false;
  if (fit.regimes() <= fewest_regimes()) return fit.regimes() == fewest_regimes();
  return clarity_of(fit) >= Clarity::kClear && take_turns(path, fit.regimes());
}

MarkovFit ChainSearch::climb(const ChainedModel& chained, MarkovFit start, double tolerance,
                             double least) const {
  const auto gives_up = [this](const MarkovFit& fit) {
    return fit.regimes() > fewest_regimes() && clarity_of(fit) == Clarity::kHopeless;
  };
  return chained.markov->climb(std::move(start), tolerance, least - chained.constant, gives_up);
}

void ChainSearch::lengthen_dwell(ChainedModel& chained, double least) const {
  MarkovFit last = chained.fit;
  for (const int dwell : kDwells) {
    if (dwell <= last.dwell) continue;
    const double needed = std::max(chained.score(), least) - kDwellLeeway;
    if (chained.constant + last.score + hope_of_dwell(last, dwell) < needed + kDwellLeeway) return;
    last = climb(chained, last.with_dwell(dwell), least_round_rise(chained.markov->steps().size()),
                 needed);
    if (chained.constant + last.score < needed) return;
    if (last.score > chained.fit.score) chained.fit = last;
  }
}

bool ChainSearch::settle(ChainedModel& chained) {
  const int steps = chained.markov->steps().size();
  const double tolerance = std::max(kSettledRise, 1e-3 * negligible_rise(steps));
  Segments path = listed_path(chained);
  for (int round = 0; round < kMostHolds && is_allowed(chained.fit, path); ++round) {
    ChainedModel held(hold_(*chained.model, path), {});
    held.fit = climb(held, chained.fit.reordered(appearances_in(path)), tolerance,
                     least() - Shortlist::kWidestGap);
    if (held.fit.regimes() == 0) break;
    const double rise = held.score() - std::exchange(chained, held).score();
    const Partition& listed = held.model->partition();
    path = listed_path(held);
    const bool rests = rise < least_round_rise(steps) && (path == listed.segments() || round > 0);
    if (!rests && round + 1 < kMostHolds && held.score() + 2 * rise > least() &&
        is_allowed(held.fit, path))
      continue;
    if (!is_allowed(held.fit, listed.segments())) break;
    const Settings& own = listed.objective().settings;
    const bool is_shared = own.shared != settings_.shared;
    const double score = held.score() + (own.cut_cost - 1) * log_prior_of_path(listed.segments()) -
                         (is_shared ? kTermCost : 0);
    if (score > least() &&
        (settings_.switching == true || explains_series(listed, held.markov->pools_of(held.fit))))
      found_.offer(std::make_shared<SwitchingCandidate>(std::move(held), score, is_shared));
    return true;
  }
  return false;
}

MarkovFit ChainSearch::best_split(const ChainedModel& chained, const Covariates& covariates,
                                  double least) const {
  const ChainSteps& steps = chained.markov->steps();
  const double tolerance = std::max(kLeastStepRise, negligible_rise(steps.size()) / 4);
  const int regimes = chained.fit.regimes() + 1;
  const bool is_needed = regimes <= fewest_regimes();
  std::vector<MarkovFit> starts = splits_of(chained.fit, steps, covariates, is_needed);
  if (regimes > 2 && !starts.empty()) starts.push_back(by_level(steps, regimes));
  MarkovFit best;
  for (const MarkovFit& start : starts) {
    const double rival = chained.constant + best.score;
    MarkovFit fit = climb(chained, start, tolerance, is_needed ? rival : std::max(least, rival));
    if (fit.score > best.score) best = std::move(fit);
  }
  if (!is_needed || best.regimes() > 0) return best;
  return climb(chained, with_pins(starts.front(), steps), tolerance, -kInfinity);
}

// Each regime is taken to gain no more than the one before it did.
std::vector<MarkovFit> ChainSearch::grow(const SharedCandidate& model, const Covariates& covariates,
                                         bool adapts) {
  ChainedModel chained(model, {});
  const ChainSteps& steps = chained.markov->steps();
  chained.fit = along_path(std::vector<int>(steps.size()), 1);
  chained.fit.score = steps.objective().family.evidence(steps.pool(chained.fit.membership).front());
  double before = chained.score();
  if (adapts) {
    const std::vector<MarkovFit> first =
        splits_of(chained.fit, steps, covariates, fewest_regimes() > 0);
    if (first.empty()) return {};
    chained = {hold_(*model, segments_of(first.front(), steps)), std::move(chained.fit)};
  }
  std::vector<MarkovFit> grown;
  for (; chained.fit.regimes() < most_regimes(); before = chained.score()) {
    const double halfway = (before + std::max(least(), before - 2 * Shortlist::kWidestGap)) / 2;
    chained.fit = best_split(chained, covariates, halfway);
    if (chained.fit.regimes() == 0) break;
    const bool is_needed = chained.fit.regimes() <= fewest_regimes();
    if (is_needed || clarity_of(chained.fit) == Clarity::kDistinct) grown.push_back(chained.fit);
    if (chained.fit.regimes() < fewest_regimes()) continue;
    const double slack = adapts ? std::max(chained.score() - before, Shortlist::kWidestGap) : 0;
    lengthen_dwell(chained, least() - slack);
    if (chained.score() + slack > least()) {
      const MarkovFit first = chained.fit;
      if (!settle(chained) && is_needed && !settle_with_pins(chained, first)) break;
    }
    const double hope = 2 * chained.score() - before + hope_of_dwell(chained.fit, kDwells.front());
    if (hope < least() || chained.score() < before) break;
  }
  return grown;
}

bool ChainSearch::settle_with_pins(ChainedModel& chained, const MarkovFit& start) {
  chained.fit =
      climb(chained, with_pins(start, chained.markov->steps()), kLeastStepRise, -kInfinity);
  return chained.fit.regimes() > 0 && settle(chained);
}

void ChainSearch::start_from_partition(const SharedCandidate& model) {
  const Partition& partition = model->partition();
  const int regimes = partition.counts().regimes;
  if (regimes < std::max(2, fewest_regimes()) || regimes > most_regimes() ||
      !regimes_return(partition))
    return;
  // The other paths add about one for each switch, beyond where it may lie.
  const double hope = model->score() - partition.log_prior() +
                      log_prior_of_path(partition.segments()) + partition.size();
  if (hope < least() || is_past_chains(partition)) return;
  const ChainSteps steps(partition.objective());
  std::vector<int> path(steps.size());
  for (const auto& [begin, end, regime] : partition.segments())
    std::fill(path.begin() + steps.step_of(begin), path.begin() + steps.step_of(end), regime);
  carry(model, along_path(path, regimes).with_dwell(shortest_spell(settings_)), true);
}

void ChainSearch::extend(const SharedCandidate& model, const ChainedModel& part) {
  ChainedModel chained(model, {});
  std::vector<Statistics> pools = part.markov->pools_of(part.fit);
  chained.fit = chained.markov->update(part.fit, pools);
  if (chained.fit.regimes() > 0) settle(chained);
}

double ChainSearch::carry(const SharedCandidate& model, MarkovFit fit, bool tries_dwells) {
  ChainedModel chained(model, {});
  chained.fit =
      climb(chained, std::move(fit), least_round_rise(chained.markov->steps().size()), least());
  if (chained.fit.regimes() < std::max(2, fewest_regimes())) return chained.score();
  if (tries_dwells) lengthen_dwell(chained, least());
  if (chained.score() > least()) settle(chained);
  return chained.score();
}

}  // namespace vsbt
