#include "selection/joint/joint_effects.h"

#include <Eigen/Cholesky>
#include <map>

#include "background/regression_view.h"
#include "base/priors.h"
#include "regimes/joint/correlation.h"
#include "regimes/joint/joint_evidence.h"
#include "regimes/joint/sparsity.h"

namespace vsbt {
namespace {

// Which columns moved, and what the rest say of each, settle together in so many turns.
constexpr int kMoveSweeps = 24;

// The moves of level at one change, as mixtures with independent errors show them.
struct MixedMoves {
  const Cells* map = nullptr;  // Null if there are none.
  Column size;
  Column precision;
  Column unit;  // For each of the user's columns, its own standard error on the scale of the map.
};

// By mixture, for each change.
std::vector<MixedMoves> mixed_moves(const JointView* view, const Segments& segments,
                                    const Uncertainty& uncertainty) {
  if (view == nullptr) return std::vector<MixedMoves>(uncertainty.changes.size());
  const Column zeros = Column::Zero(count_of(view->columns));
  std::vector<MixedMoves> moves(uncertainty.changes.size(), {view->map.get(), zeros, zeros, zeros});
  for (int j = 0; j < zeros.size(); ++j) {
    const Effects own = view->columns[j].model->held_at(segments)->effects(uncertainty);
    for (int i = 0; i < count_of(own); ++i) {
      for (const Contrast& one : own[i]) {
        if (one.aspect != "level" || !std::isfinite((one.after - one.before) / one.variance))
          continue;
        moves[i].size[j] = one.after - one.before;
        moves[i].precision[j] = 1 / one.variance;
      }
    }
  }
  return moves;
}

// Columns that stayed show what the shared noise did, and so sharpen the estimates of the others.
// Each column's move is estimated in turn, given the mean moves of the rest.
Column probability_among_mixtures(const MixedMoves& mixed, Column estimate, const Column& width,
                                  Column probability) {
  const Cells& map = *mixed.map;
  Column mean = probability * estimate;
  Column left = mixed.size;
  Column variance(mean.size());
  for (int j = 0; j < mean.size(); ++j) {
    left -= map.col(j) * (mixed.unit[j] * mean[j]);
    variance[j] =
        1 / std::max((map.col(j).square() * mixed.precision).sum() * square(mixed.unit[j]), 1e-6);
  }
  for (int sweep = 0; sweep < kMoveSweeps; ++sweep) {
    for (int j = 0; j < mean.size(); ++j) {
      estimate[j] =
          mean[j] + variance[j] * mixed.unit[j] * (map.col(j) * mixed.precision * left).sum();
      const double next = probability[j] * estimate[j] *
                          (1 - variance[j] / (variance[j] + width[j] + square(estimate[j])));
      left -= map.col(j) * (mixed.unit[j] * (next - mean[j]));
      mean[j] = next;
    }
    probability = probability_of_moving(log_odds_of_effect(estimate, variance, width));
  }
  return probability;
}

// One aspect at one change. `standard` has each column's difference over its error.
Column weigh_aspect(const Column& standard, const Column& least_width, int informative,
                    const MixedMoves& mixed) {
  const auto clear = standard.head(informative).square();
  const Column width = least_width.max(clear.square().sum() / std::max(clear.sum(), 1.0));
  const Column alone = log_odds_of_effect(standard, Column::Ones(width.size()), width);
  Column probability = 1 / (1 + informative * (-alone).exp());
  auto own = probability.head(informative);
  own = probability_of_moving(alone.head(informative));
  if (mixed.map != nullptr)
    own =
        probability_among_mixtures(mixed, standard.head(informative), width.head(informative), own);
  return probability;
}

// Replaces what each column alone said of its `contrasts` at one change. A change is about half a
// deviation of one row, and `rows` is the number that would measure it as well as the two sides do.
void weigh_columns(std::vector<Contrast>& contrasts, const ColumnFits& columns,
                   const Channels& channels, MixedMoves mixed, double rows) {
  std::map<std::pair<std::string, int>, std::vector<Contrast*>> aspects;
  for (Contrast& contrast : contrasts)
    aspects[{contrast.aspect, contrast.term}].push_back(&contrast);
  std::vector<int> place(columns.size());
  for (int j = 0; j < count_of(columns); ++j) place[channels.all[j].column] = j;
  for (const auto& [name, group] : aspects) {
    const bool is_level = name.first == "level";
    Column standard = Column::Zero(count_of(columns));
    Column width = Column::Constant(standard.size(), std::max(rows / 4, 4.0));
    for (const Contrast* one : group) {
      const int j = place[one->column];
      const double score = (one->after - one->before) / std::sqrt(one->variance);
      if (std::isfinite(score)) standard[j] = std::clamp(score, -1e6, 1e6);
      if (is_level && columns[j].wanders()) width[j] = kJumpWidth;
      if (!is_level || j >= mixed.unit.size() || !std::isfinite(score)) continue;
      const Series& own = regression_of(columns[j].model->partition().objective()).design.series();
      mixed.unit[j] = std::sqrt(one->variance) * own.scale.unit / channels.all[j].scale.unit;
    }
    const Column probability =
        weigh_aspect(standard, width, channels.informative, is_level ? mixed : MixedMoves());
    for (Contrast* one : group) {
      const int twin = channels.all[place[one->column]].twin;
      one->probability = probability[place[twin < 0 ? one->column : twin]];
    }
  }
}

std::vector<Correlation> regime_correlations(const Innovations& innovations,
                                             const Segments& segments) {
  const int columns = static_cast<int>(innovations.value.rows());
  Matrix products = Matrix::Zero(products_size(columns), count_regimes(segments));
  Cells counts = Cells::Zero(columns, products.cols());
  for (const auto& [begin, end, regime] : segments) {
    add_products(innovations.value, begin, end, products.col(regime));
    counts.col(regime) += innovations.present.middleCols(begin, end - begin).rowwise().sum();
  }
  const double inflation = pair_inflation(innovations.inflation(), columns);
  std::vector<Correlation> correlations;
  correlations.reserve(products.cols());
  for (int k = 0; k < products.cols(); ++k)
    correlations.emplace_back(products.col(k), counts.col(k), counts.col(k).maxCoeff(), inflation);
  return correlations;
}

// The mean correlation of all pairs of informative columns, and the evidence that any differs.
Contrast contrast_correlation(Correlation one, Correlation other) {
  const auto count = static_cast<double>(one.estimate.rows());
  const auto read = [count](const Correlation& side, double& mean, double& variance) {
    const double pairs = count * (count - 1);
    mean = (side.estimate.sum() - count) / pairs;
    // Fisher's variance of an intraclass correlation.
    variance =
        2 * square((1 - mean) * (1 + (count - 1) * mean)) / (pairs * std::max(side.freedom, 1.0));
  };
  Contrast contrast{"correlation", -1, -1};
  read(one, contrast.before, contrast.variance_before);
  read(other, contrast.after, contrast.variance_after);
  contrast.variance = contrast.variance_before + contrast.variance_after;

  // Each is seen from what the two have in common.
  Matrix common = one.pooled_with(other).estimate;
  common.diagonal().array() += 1e-4;
  const Eigen::LLT<Matrix> root(common);
  if (root.info() != Eigen::Success) return contrast;
  double log_usual = 0;  // That neither regime has a correlation of its own.
  for (Correlation* side : {&one, &other}) {
    const Matrix half = root.matrixL().solve(side->estimate);
    const Matrix seen = root.matrixL().solve(half.transpose());
    const Vector unit = seen.diagonal().cwiseMax(1e-12).cwiseSqrt().cwiseInverse();
    side->estimate = unit.asDiagonal() * seen * unit.asDiagonal();
    log_usual -= log_add(0, side->log_odds() + std::log(kCorrelatedShare / (1 - kCorrelatedShare)));
  }
  contrast.probability = -std::expm1(log_usual);
  return contrast;
}

}  // namespace

Column probability_of_moving(const Column& log_odds) {
  const Movers movers = weigh_movers(log_odds);
  return movers.probability * chance_of(movers.log_odds);
}

Effects joint_effects(const ColumnFits& columns, const JointView* mixed, const Channels& channels,
                      const Segments& segments, const Uncertainty& uncertainty, const Task& task) {
  Effects effects(uncertainty.changes.size());
  if (effects.empty()) return effects;
  for (int j = 0; j < count_of(columns); ++j) {
    Effects own = columns[j].model->effects(uncertainty);
    for (int i = 0; i < count_of(effects); ++i) {
      for (Contrast& contrast : own[i]) {
        contrast.column = channels.all[j].column;
        if (j >= channels.informative && (channels.all[j].value == 0).all())
          contrast.probability = 0;
        effects[i].push_back(std::move(contrast));
      }
    }
  }
  if (channels.informative == 1) return effects;

  const Innovations innovations({columns.begin(), columns.begin() + channels.informative});
  const std::vector<MixedMoves> moves = mixed_moves(mixed, segments, uncertainty);
  for (int i = 0; i < count_of(effects); ++i) {
    const double rows = 1 / (1.0 / segments[i].length() + 1.0 / segments[i + 1].length());
    weigh_columns(effects[i], columns, channels, moves[i], rows);
  }
  if (channels.informative > kMostCorrelatedColumns || !task.settings.varies("correlation"))
    return effects;
  const std::vector<Correlation> correlations = regime_correlations(innovations, segments);
  for (int i = 0; i < count_of(effects); ++i) {
    effects[i].push_back(contrast_correlation(correlations[segments[i].regime],
                                              correlations[segments[i + 1].regime]));
  }
  return effects;
}

}  // namespace vsbt
