#include "regimes/regression/contrast.h"

#include <Eigen/Cholesky>
#include <utility>

#include "base/priors.h"
#include "regimes/change_odds.h"
#include "regimes/regression/contrast_side.h"

namespace vsbt {
namespace {

// Welch and Satterthwaite's degrees of freedom for a sum of two variances.
double joint_df(double some, double some_df, double other, double other_df) {
  if (some + other <= 0) return some_df;
  const double share = some / (some + other);
  return 1 / (square(share) / some_df + square(1 - share) / other_df);
}

// No estimate is shrunk towards no change.
class Comparison {
 public:
  Comparison(const Regression& family, const Side& before, const Side& after)
      : design_(family.design),
        series_(design_.series()),
        before_(before),
        after_(after),
        left_belief_(family.belief_of(before)),
        right_belief_(family.belief_of(after)),
        change_((series_.position_at(after.begin - 1) + series_.position_at(after.begin)) / 2),
        left_(read_side(family, before, left_belief_, change_)),
        right_(read_side(family, after, right_belief_, change_)),
        rows_(2 / (1 / std::max(left_.rows, 1.0) + 1 / std::max(right_.rows, 1.0))) {}

  // `tied` lists the terms that are taken to be the same on both sides.
  Contrast level(const std::vector<int>& tied) const {
    const auto jump = std::lower_bound(series_.jumps.begin(), series_.jumps.end(), after_.begin,
                                       [](const CutPrior& one, int row) { return one.row < row; });
    const bool is_jump = jump != series_.jumps.end() && jump->row == after_.begin;
    const bool drifts = left_.drifts || right_.drifts;
    Contrast result = drifts ? step() : steady_levels(tied);
    if (is_jump && !drifts && step().variance < result.variance) result = step();
    // Lines that meet anywhere between the two rows make a kink, and no step.
    const double leeway = square(right_.terms.mean[0] - left_.terms.mean[0]) / 4;
    result.probability =
        probability_of_change(square(result.after - result.before) / (result.variance + leeway), 1,
                              result.df, rows_, drifts && !is_jump ? kUnseenJumpOdds : kAspectOdds);
    return result;
  }

  // The `size` terms from `first` on, as one aspect.
  Contrast terms(const char* aspect, int first, int size = 1) const {
    Contrast result = sums(aspect, left_.terms.part(first, size), right_.terms.part(first, size));
    result.term = std::max(first - 1, 0);
    return result;
  }

  // The logarithm of the deviation.
  Contrast noise() const {
    // Under Student noise a row says less about the scale, by df / (df + 3).
    const double variance = (1 + 3 / design_.weighting().df) / 2;
    const auto estimate = [variance](const GaussGamma& belief, const SideReading& reading) {
      return Estimate{Vector::Constant(1, -std::log(belief.noise_precision()) / 2),
                      Matrix::Constant(1, 1, variance / reading.noise_df)};
    };
    return sums("noise", estimate(left_belief_, left_), estimate(right_belief_, right_), false);
  }

  Contrast dynamics() const { return sums("dynamics", left_.lags, right_.lags, false); }

 private:
  // Compares the sums of the entries. The probability is that any entry changed.
  Contrast sums(const char* aspect, const Estimate& left, const Estimate& right,
                bool is_long_run = true) const {
    Contrast result{aspect};
    result.before = left.mean.sum();
    result.after = right.mean.sum();
    result.variance_before = left.covariance.sum();
    result.variance_after = right.covariance.sum();
    result.variance = result.variance_before + result.variance_after;
    result.df = joint_df(result.variance_before, is_long_run ? left_.long_run_df : left_.noise_df,
                         result.variance_after, is_long_run ? right_.long_run_df : right_.noise_df);
    if (result.variance <= 0) return result;
    const Vector gap = right.mean - left.mean;
    const double distance = gap.dot(Matrix(left.covariance + right.covariance).ldlt().solve(gap));
    result.probability =
        probability_of_change(std::max(distance, 0.0), count_of(gap), result.df, rows_);
    return result;
  }

  // Each side's line at the change, with the regressors at their means over the series.
  Contrast steady_levels(const std::vector<int>& tied) const {
    const Vector left_pull = left_.terms.covariance.lazyProduct(left_.term_means);
    const Vector right_pull = right_.terms.covariance.lazyProduct(right_.term_means);
    Contrast result{"level"};
    result.before = left_.mean - left_.terms.mean.dot(left_.term_means);
    result.after = right_.mean - right_.terms.mean.dot(right_.term_means);
    result.variance_before = left_.mean_variance + left_pull.dot(left_.term_means);
    result.variance_after = right_.mean_variance + right_pull.dot(right_.term_means);
    result.df = joint_df(result.variance_before, left_.long_run_df, result.variance_after,
                         right_.long_run_df);
    double covariance = 0;
    if (!tied.empty()) {
      // The levels given that the tied terms differ by 0. Other entries drop out of the system.
      Vector is_tied = Vector::Zero(left_pull.size());
      for (const int term : tied) is_tied[term] = 1;
      const Eigen::LDLT<Matrix> covariance_sum(
          Matrix(left_.terms.covariance + right_.terms.covariance)
              .cwiseProduct(is_tied.lazyProduct(is_tied.transpose())));
      const Vector left_gain = covariance_sum.solve(Vector(left_pull.cwiseProduct(is_tied)));
      const Vector right_gain = covariance_sum.solve(Vector(right_pull.cwiseProduct(is_tied)));
      const Vector gap = right_.terms.mean - left_.terms.mean;
      result.before -= left_gain.dot(gap);
      result.after += right_gain.dot(gap);
      result.variance_before -= left_gain.dot(left_pull);
      result.variance_after -= right_gain.dot(right_pull);
      covariance = left_gain.dot(right_pull);
    }
    result.variance = std::max(result.variance_before + result.variance_after - 2 * covariance,
                               left_.mean_variance + right_.mean_variance);
    return result;
  }

  // The first value after the change, against what the regime before it would have predicted.
  Contrast step() const {
    int first = std::max(after_.begin, std::min(design_.first_scored(), after_.end - 1));
    while (first + 1 < after_.end && !series_.observed[first]) ++first;
    int last = after_.begin - 1;
    while (last > before_.begin && !series_.observed[last]) --last;
    const int regressors = static_cast<int>(series_.regressors.cols());
    const double outside =
        series_.regressors.row(first).dot(left_.terms.mean.tail(regressors).transpose());
    const bool has_lags = left_.rows > 0 && first >= design_.first_scored();
    Contrast result{"level"};
    result.before = (has_lags ? design_.predict(first, left_belief_.mean, design_.lags())
                              : series_.value[last]) -
                    outside;
    result.after = series_.value[first] - outside;
    result.variance =
        std::max(left_.noise, right_.noise) * (first - last) / series_.precision_at(first);
    result.variance_after = result.variance;
    result.df = std::min(left_.noise > right_.noise ? left_.noise_df : right_.noise_df,
                         design_.weighting().df);
    return result;
  }

  const Design& design_;
  const Series& series_;
  const Side& before_;
  const Side& after_;
  GaussGamma left_belief_;
  GaussGamma right_belief_;
  double change_;
  SideReading left_;
  SideReading right_;
  double rows_;
};

// Turns independent probabilities into those given that at least one aspect changed.
void given_a_change(std::vector<Contrast>& contrasts) {
  double any = 0;
  for (const Contrast& one : contrasts) any += (1 - any) * one.probability;
  if (any <= 0) return;
  for (Contrast& one : contrasts) one.probability = std::min(one.probability / any, 1.0);
}

// One for each regressor, and then one for all the waves.
std::vector<Contrast> outside_contrasts(const Comparison& comparison, const Series& series) {
  const int waves = series.season_columns;
  const int regressors = static_cast<int>(series.regressors.cols()) - waves;
  std::vector<Contrast> contrasts;
  for (int j = 1; j <= regressors; ++j) contrasts.push_back(comparison.terms("regressors", j));
  if (waves > 0) contrasts.push_back(comparison.terms("season", 1 + regressors, waves));
  return contrasts;
}

// Both sides inform a coefficient that probably held, which matters where a regressor moves too.
std::vector<int> tied_among(const Regression& family, const std::vector<Contrast>& outside) {
  std::vector<int> tied;
  if (family.design.terms().trend && !family.varies("slope")) tied.push_back(0);
  for (const Contrast& contrast : outside) {
    if (family.varies(contrast.aspect) && contrast.probability >= 0.5) continue;
    const int count = contrast.aspect == "season" ? family.design.series().season_columns : 1;
    for (int j = 0; j < count; ++j) tied.push_back(1 + contrast.term + j);
  }
  return tied;
}

}  // namespace

std::vector<int> tied_terms(const Regression& family, const Side& before, const Side& after) {
  const Series& series = family.design.series();
  if (series.regressors.cols() == 0) return tied_among(family, {});
  return tied_among(family, outside_contrasts(Comparison(family, before, after), series));
}

std::vector<Contrast> Regression::contrast(const Side& before, const Side& after) const {
  const Comparison comparison(*this, before, after);
  const Terms& terms = design.terms();
  const int waves = design.series().season_columns;
  const int regressors = static_cast<int>(design.series().regressors.cols()) - waves;
  const std::vector<Contrast> outside = outside_contrasts(comparison, design.series());
  std::vector<Contrast> contrasts;
  if (varies("level")) contrasts.push_back(comparison.level(tied_among(*this, outside)));
  if (!terms.is_level() && varies("slope")) contrasts.push_back(comparison.terms("slope", 0));
  if (varies("noise")) contrasts.push_back(comparison.noise());
  if (terms.order > 0 && varies("dynamics")) contrasts.push_back(comparison.dynamics());
  std::copy_if(outside.begin(), outside.end(), std::back_inserter(contrasts),
               [this](const Contrast& one) { return varies(one.aspect); });
  given_a_change(contrasts);
  if (waves > 0 && varies("season")) {
    // An amplitude needs the shared season too, so each wave is reported, with the probability of
    // all.
    const double probability = contrasts.back().probability;
    contrasts.pop_back();
    for (int j = 1; j <= waves; ++j) {
      contrasts.push_back(comparison.terms("season", regressors + j));
      contrasts.back().probability = probability;
    }
  }
  return contrasts;
}

}  // namespace vsbt
