#include "selection/joint/joint_effects.h"

#include <Eigen/Cholesky>
#include <map>

#include "background/joint/factors.h"
#include "background/joint/shared_errors.h"
#include "base/priors.h"
#include "regimes/joint/correlation.h"
#include "regimes/joint/joint_evidence.h"
#include "regimes/joint/sparsity.h"

namespace vsbt {
namespace {

// The probability that each moved, given their log odds, if at even odds none did.
Column probability_of_moving(const Column& log_odds) {
  const Movers movers = weigh_movers(log_odds);
  return movers.probability * std::exp(-log_add(0, -movers.log_odds));
}

// One aspect at one change. `standard` has each column's difference over its error. With `factors`,
// each is judged against what the columns that stayed say of the errors that they share.
Column weigh_aspect(const Column& standard, const Column& least_width, int informative,
                    const Factors& factors) {
  const auto clear = standard.head(informative).square();
  const Column width = least_width.max(clear.square().sum() / std::max(clear.sum(), 1.0));
  const Column alone = log_odds_of_effect(standard, Column::Ones(width.size()), width);
  Column probability = 1 / (1 + informative * (-alone).exp());
  auto own = probability.head(informative);
  own = probability_of_moving(alone.head(informative));
  const SharedErrors errors{factors.loadings(), factors.uniqueness()};
  for (int sweep = 0; factors.count() > 0 && sweep < SharedErrors::kSweeps; ++sweep) {
    Column rest = standard.head(informative);
    const Column variance = errors.explain(own * (width.head(informative) + rest.square()), rest);
    own = (own +
           3 * probability_of_moving(log_odds_of_effect(rest, variance, width.head(informative)))) /
          4;
  }
  return probability;
}

// Replaces what each column alone said of its `contrasts` at one change. A change is about half a
// deviation of one row, and `rows` is the number that would measure it as well as the two sides do.
void weigh_columns(std::vector<Contrast>& contrasts, const ColumnFits& columns,
                   const Channels& channels, const Factors& factors, double rows) {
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
    }
    const Column probability =
        weigh_aspect(standard, width, channels.informative, is_level ? factors : Factors());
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
  double log_odds = 0;
  for (Correlation* side : {&one, &other}) {
    const Matrix half = root.matrixL().solve(side->estimate);
    const Matrix seen = root.matrixL().solve(half.transpose());
    const Vector unit = seen.diagonal().cwiseMax(1e-12).cwiseSqrt().cwiseInverse();
    side->estimate = unit.asDiagonal() * seen * unit.asDiagonal();
    log_odds += log_add(0, side->log_odds()) - std::log(2);
  }
  // Three of the four ways have a regime that differs.
  contrast.probability = std::max(-std::expm1(-log_odds - std::log(4)), 0.0);
  return contrast;
}

}  // namespace

Effects joint_effects(const ColumnFits& columns, const Channels& channels, const Segments& segments,
                      const Uncertainty& uncertainty, const Task& task) {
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
  const Factors factors(innovations.value, innovations.present, task.monitor);
  for (int i = 0; i < count_of(effects); ++i) {
    const double rows = 1 / (1.0 / segments[i].length() + 1.0 / segments[i + 1].length());
    weigh_columns(effects[i], columns, channels, factors, rows);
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
