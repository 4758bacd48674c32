// The columns of the multiplier, and what it reports.
#include "background/count/multiplier.h"

#include <utility>

namespace vsbt {
namespace {

// A rate may well grow twentyfold over a series.
constexpr double kTrendVariance = 9;
constexpr int kLineRounds = 5;

}  // namespace

Multiplier::Multiplier(const Input& input, const Periods& periods, bool keeps_periods)
    : input_(&input),

      keeps_periods_(keeps_periods),
      found_(periods.found),
      coefficients_(Vector::Zero(outside_columns())) {
  std::vector<double> all = periods.all();
  std::sort(all.begin(), all.end());
  const double span = position(input.rows() - 1) + 1;
  for (const double period : all) {
    for (int k = 1; k <= harmonics_of(period); ++k) {
      // Frequencies that drift apart by less than half a cycle over the series are one.
      const auto same = [&](const Overtone& other) {
        return std::abs(other.number / other.period - k / period) * span < 0.5;
      };
      if (std::none_of(offered_.begin(), offered_.end(), same)) offered_.push_back({period, k});
    }
  }
}

// Least squares, weighted by the variance that the last line gives each count.
double Multiplier::straight_bend(const Counts& counts, const Links& links) const {
  const Column exposure = counts.size * links.offset.exp();
  // The line stays above 0 until half a step beyond the ends.
  const double steepest = 2.0 * (counts.rows() - 1) / counts.rows();
  double bend = 0;
  for (int round = 0; round < kLineRounds; ++round) {
    Eigen::Array3d weights = Eigen::Array3d::Zero();
    Eigen::Array3d values = Eigen::Array3d::Zero();
    for (int t = 0; t < counts.rows(); ++t) {
      const Eigen::Array3d powers =
          Eigen::Array3d(1, time(t), square(time(t))) / (1 + bend * time(t));
      weights += exposure[t] * powers;
      values += counts.value[t] * powers;
    }
    const double height = weights[2] * values[0] - weights[1] * values[1];
    const double slope = weights[0] * values[1] - weights[1] * values[0];
    bend = height > 0 ? std::clamp(slope / height, -steepest, steepest) : 0;
  }
  return bend;
}

void Multiplier::add_trend(double bend) {
  bend_ = bend;
  trend_ = true;
  Vector longer = Vector::Zero(parameters() + 1);
  longer.tail(parameters()) = coefficients_;
  coefficients_ = longer;
}

std::vector<double> Multiplier::periods() const {
  std::vector<double> periods;
  for (const Overtone& wave : waves_) {
    if (periods.empty() || periods.back() != wave.period) periods.push_back(wave.period);
  }
  return periods;
}

// Each wave on offer has its chance to look real, so a season pays for their number, and for any
// period that had to be searched for.
double Multiplier::season_cost() const {
  double cost = std::log(1 + count_of(offered_));
  for (const double period : periods()) {
    if (std::find(found_.begin(), found_.end(), period) != found_.end())
      cost += search_cost(period, position(input_->rows() - 1) + 1);
  }
  return cost;
}

// A deviation of a regressor, or a fundamental wave, may multiply the rate by e. Overtones do less.
Vector Multiplier::prior_precision() const {
  Vector precision = Vector::Ones(parameters());
  if (trend_) precision[0] = 1 / kTrendVariance;
  int column = outside_columns();
  for (const Overtone& wave : waves_) {
    precision.segment(column, wave.columns()).fill(wave.number);
    column += wave.columns();
  }
  return precision;
}

void Multiplier::set_waves(std::vector<Overtone> waves) {
  waves_ = std::move(waves);
  tables_.clear();
  for (const double period : periods()) {
    std::vector<Overtone> own;
    std::copy_if(waves_.begin(), waves_.end(), std::back_inserter(own),
                 [period](const Overtone& wave) { return wave.period == period; });
    tables_.push_back(std::make_shared<const WaveTable>(*input_, std::move(own)));
  }
}

void Multiplier::fill_row(int t, double* out) const {
  if (trend_) *out++ = growth(t);
  for (int j = 0; j < input_->regressors.cols(); ++j) {
    *out++ = std::isnan(input_->regressors(t, j)) ? 0 : input_->regressors(t, j);
  }
  for (const auto& table : tables_) out = table->fill(t, out);
}

// A column of `block` for each of rows [begin, end).
void Multiplier::fill(int begin, int end, Matrix& block) const {
  block.resize(parameters(), end - begin);
  for (int t = begin; t < end; ++t) fill_row(t, block.col(t - begin).data());
}

void Multiplier::centre_season(Monitor& monitor) {
  if (waves_.empty()) return;
  Vector season = coefficients_;
  season.head(outside_columns()).setZero();
  season_mean_ = std::log(combine(season, monitor).exp().mean());
}

double Multiplier::baseline_at(int t) const {
  return season_mean_ + (trend_ ? coefficients_[0] * growth(t) : 0);
}

// The waves are left out: their errors all but cancel in the mean of the season.
Eigen::Vector3d Multiplier::doubt_across(int t, int regime_before, int regime_after) const {
  if (empty()) return Eigen::Vector3d::Zero();
  const auto lever = [&](int regime) {
    Vector gap = -centres_.col(regime);
    if (trend_) gap[0] += growth(t);
    gap.tail(parameters() - outside_columns()).setZero();
    return gap;
  };
  const auto variance = [this](const Vector& gap) { return gap.dot(covariance_ * gap); };
  return {variance(lever(regime_before)), variance(lever(regime_after)),
          variance(centres_.col(regime_after) - centres_.col(regime_before))};
}

void Multiplier::describe(Record& report) const {
  Record& own = report["multiplier"];
  own["coefficients"] = coefficients_;
  own["covariance"] = empty() ? Matrix() : covariance_;
  own["last_centre"] = empty() ? Vector() : Vector(centres_.col(last_regime_));
  own["period"] = Record::each(waves_, [](const Overtone& wave) { return wave.period; });
  own["harmonic"] = Record::each(waves_, [](const Overtone& wave) { return wave.number; });
  own["bend"] = bend_;
  own["season_mean"] = season_mean_;
}

}  // namespace vsbt
