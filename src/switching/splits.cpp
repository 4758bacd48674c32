#include "switching/splits.h"

#include <array>
#include <utility>

namespace vsbt {
namespace {

// The shares of a running mean that are left a step later: for spells of about 4, 16 and 64 steps.
constexpr std::array<double, 3> kSpellMemories{0.6, 0.88, 0.97};
// A chain has ten or more units of log evidence to make up, which takes over four deviations. This
// leaves room for what the test does not see, and one series in twenty passes by chance.
constexpr double kPersistentDeviations = 2.5;
// Where a chance pass would cost many passes over a long series, no such room is left.
constexpr double kSureDeviations = 4;
constexpr int kPersistenceRows = 4096;
// One outlier should not pass for a spell.
constexpr double kWidestScore = 3;
constexpr int kPowerIterations = 3;
constexpr int kPinnedSteps = 3;
// Each split that is tried costs a fit, and the later ones seldom win.
constexpr int kMostSplits = 2;

// A column for each way in which rows from `begin` on may differ. `rows` are their `RowScores`.
Matrix aspect_scores(const Eigen::ArrayX3f& rows, const Covariates& covariates, int begin) {
  const Column residual = rows.col(0).cast<double>().min(kWidestScore).max(-kWidestScore);
  const Eigen::Index count = rows.rows();
  Matrix scores(count, 2 + covariates.terms.cols() + covariates.values.cols());
  scores.col(0) = residual;
  // The size of a residual is nearer to normal than its square.
  scores.col(1) = (rows.col(1) + 1).max(0).sqrt().cast<double>().min(kWidestScore);
  int place = 2;
  for (int j = 0; j < covariates.terms.cols(); ++j) {
    const auto term = covariates.terms.col(j).segment(begin, count).array();
    scores.col(place++) = residual * (term - term.mean());
  }
  for (int j = 0; j < covariates.values.cols(); ++j)
    scores.col(place++) = covariates.values.col(j).segment(begin, count);
  return scores;
}

// To a weighted mean of 0 and a sum of squares of 1.
void standardise_scores(Matrix& scores, const Column& weight) {
  for (int j = 0; j < scores.cols(); ++j) {
    auto own = scores.col(j).array();
    const double mean = (weight * own).sum() / std::max(weight.sum(), 1e-300);
    own = weight * (own - mean);
    const double size = scores.col(j).norm();
    own *= size > 1e-9 && std::isfinite(size) ? 1 / size : 0;
  }
}

struct Persistence {
  double deviations = 0;  // Of the test.
  double correlation = 0;
  double memory = kSpellMemories.front();
};

// Between each score and the running mean of those before it, for the memory that suits best.
Persistence persistence_in(const Eigen::Ref<const Vector>& scores) {
  const Eigen::Array4d memory(kSpellMemories[0], kSpellMemories[1], kSpellMemories[2], 0);
  Eigen::Array4d past = Eigen::Array4d::Zero();
  Eigen::Array4d sum = past;
  Eigen::Array4d variance = past;
  Eigen::Array4d squares = past;
  for (int t = 0; t < scores.size(); ++t) {
    sum += scores[t] * past;
    variance += (scores[t] * past).square();
    squares += past.square();
    past = memory * past + scores[t];
  }
  Persistence best;
  for (int i = 0; i < count_of(kSpellMemories); ++i) {
    if (!(variance[i] > 0)) continue;
    best.deviations = std::max(best.deviations, sum[i] / std::sqrt(variance[i]));
    const double correlation = sum[i] / std::sqrt(squares[i]);
    if (correlation > best.correlation) best = {best.deviations, correlation, memory[i]};
  }
  return best;
}

// Of the score that persists most, which becomes `slowest`.
Persistence most_persistent(const Matrix& scores, int& slowest) {
  Persistence best;
  double deviations = 0;
  for (int j = 0; j < scores.cols(); ++j) {
    const Persistence own = persistence_in(scores.col(j));
    deviations = std::max(deviations, own.deviations);
    if (own.correlation <= best.correlation) continue;
    best = own;
    slowest = j;
  }
  best.deviations = deviations;
  return best;
}

// The fading sum of the scores on both sides of each.
Vector sum_around(const Vector& scores, double memory) {
  Vector around(scores.size());
  double sum = 0;
  for (int t = 0; t < scores.size(); ++t) sum = memory * ((around[t] = sum) + scores[t]);
  sum = 0;
  for (int t = count_of(scores) - 1; t >= 0; --t) {
    around[t] += sum;
    sum = memory * (sum + scores[t]);
  }
  return around;
}

// The running mean of the blend of scores that persists most, from one that does.
Vector slowest_blend(const Matrix& scores, int slowest, double memory) {
  Vector blend = scores.col(slowest);
  for (int round = 0; round < kPowerIterations; ++round) {
    const Vector weights = scores.transpose().lazyProduct(sum_around(blend, memory));
    if (weights.norm() > 0) blend = scores.lazyProduct(weights / weights.norm());
  }
  return blend + sum_around(blend, memory);
}

std::vector<int> likeliest_regimes(const Matrix& membership) {
  std::vector<int> path(membership.rows());
  for (int t = 0; t < count_of(path); ++t) membership.row(t).maxCoeff(&path[t]);
  return path;
}

}  // namespace

bool scores_persist(const Partition& partition, const Covariates& covariates, bool surely) {
  const Objective& objective = partition.objective();
  const int count = std::min(objective.rows(), kPersistenceRows);
  const int begin = (objective.rows() - count) / 2;
  Eigen::ArrayX3f rows = Eigen::ArrayX3f::Zero(count, 3);
  Regimes regimes(partition.pools().size());
  for (const Segment& segment : partition.segments()) {
    const int first = std::max({segment.begin, begin, objective.family.first_scored()});
    const int last = std::min(segment.end, begin + count);
    if (first >= last) continue;
    auto& regime = regimes[segment.regime];
    if (!regime) regime = objective.family.posterior(partition.pools()[segment.regime].statistics);
    regime->score_rows(first, rows.middleRows(first - begin, last - first));
  }
  Matrix scores = aspect_scores(rows, covariates, begin);
  standardise_scores(scores, rows.col(2).cast<double>());
  int slowest = 0;
  return most_persistent(scores, slowest).deviations >
         (surely ? kSureDeviations : kPersistentDeviations);
}

std::vector<MarkovFit> splits_of(const MarkovFit& fit, const ChainSteps& steps,
                                 const Covariates& covariates, bool needed) {
  const Objective& objective = steps.objective();
  const int first = objective.family.first_scored();
  const std::vector<Statistics> pools = steps.pool(fit.counted());
  struct Split {
    int regime;
    Persistence persistence;
    int slowest;
    Matrix scores;
  };
  std::vector<Split> splits;
  Eigen::ArrayX3f rows = Eigen::ArrayX3f::Zero(objective.rows(), 3);
  for (int k = 0; k < fit.regimes(); ++k) {
    objective.family.posterior(pools[k])->score_rows(first, rows.bottomRows(rows.rows() - first));
    const Column is_scored = steps.sum_by_step(rows.col(2).cast<double>()).array().min(1);
    Split split{k, {}, 0, steps.sum_by_step(aspect_scores(rows, covariates, 0))};
    standardise_scores(split.scores, is_scored * fit.counted().col(k).array());
    split.persistence = most_persistent(split.scores, split.slowest);
    objective.monitor.tick(20 * split.scores.size());
    const auto is_weaker = [&split](const Split& other) {
      return other.persistence.deviations < split.persistence.deviations;
    };
    splits.insert(std::find_if(splits.begin(), splits.end(), is_weaker), std::move(split));
    if (count_of(splits) > kMostSplits) splits.pop_back();
  }
  std::vector<MarkovFit> starts;
  for (const auto& [regime, persistence, slowest, scores] : splits) {
    if (persistence.deviations <= kPersistentDeviations && !needed) break;
    const Vector side = slowest_blend(scores, slowest, persistence.memory);
    std::vector<int> path = likeliest_regimes(fit.membership);
    for (int t = 0; t < steps.size(); ++t) {
      if (path[t] == regime && side[t] > 0) path[t] = fit.regimes();
    }
    starts.push_back(
        along_path(path, fit.regimes() + 1).with_dwell(shortest_spell(objective.settings)));
  }
  return starts;
}

// The residual alone, since the blend would fold the highest level onto the lowest.
MarkovFit by_level(const ChainSteps& steps, int regimes) {
  const Objective& objective = steps.objective();
  const int first = objective.family.first_scored();
  Eigen::ArrayX3f rows = Eigen::ArrayX3f::Zero(objective.rows(), 3);
  objective.family.posterior(objective.table.range(0, objective.rows()))
      ->score_rows(first, rows.bottomRows(rows.rows() - first));
  const Vector residual = steps.sum_by_step(rows.col(0).cast<double>());
  const Vector level = residual + sum_around(residual, kSpellMemories.front() / 2);
  std::vector<double> sorted(level.data(), level.data() + level.size());
  std::vector<int> path(steps.size());
  for (int k = 1; k < regimes; ++k) {
    const auto bound = sorted.begin() + std::int64_t{steps.size()} * k / regimes;
    std::nth_element(sorted.begin(), bound, sorted.end());
    for (int t = 0; t < steps.size(); ++t) path[t] += static_cast<int>(level[t] > *bound);
  }
  return along_path(path, regimes).with_dwell(shortest_spell(objective.settings));
}

MarkovFit with_pins(MarkovFit fit, const ChainSteps& steps) {
  const int length = std::max(std::min(kPinnedSteps, steps.size() / fit.regimes()), fit.dwell);
  const int cells = steps.size() / length;
  std::vector<bool> is_taken(cells);
  fit.pins.clear();
  for (int k = 0; k < std::min(fit.regimes(), cells); ++k) {
    std::pair<double, int> best{-1, 0};
    for (int cell = 0; cell < cells; ++cell) {
      // Any rows with values come before those without, and a long run before a short one.
      double suits = 0;
      for (int t = cell * length; t < (cell + 1) * length; ++t)
        suits += steps.has_value(t) ? 2 + fit.membership(t, k) : 0;
      suits += fit.membership(std::max(cell * length - 1, 0), k) / 2;
      if (!is_taken[cell]) best = std::max(best, {suits, cell});
    }
    is_taken[best.second] = true;
    fit.pins.push_back({best.second * length, (best.second + 1) * length, k});
    fit.membership.middleRows(best.second * length, length).setZero();
    fit.membership.col(k).segment(best.second * length, length).setOnes();
  }
  return fit;
}

}  // namespace vsbt
