#include "selection/joint/joint_account.h"

#include <utility>

#include "regimes/joint/correlation.h"

namespace vsbt {
namespace {

// From the filter's baseline before each row, the mean given all rows.
Column smoothed(const Column& baseline, double smoothing, const Column& weight) {
  Column level = baseline.tail(weight.size());
  // Within a gap the baseline is a straight line, so each step takes a share of what is left.
  double doubt = smoothing * (1 - smoothing);
  Column kept(weight.size());
  for (int t = 0; t < weight.size(); ++t) {
    doubt = weight[t] > 0 ? smoothing * (1 - smoothing) : doubt + square(smoothing);
    kept[t] = doubt / (doubt + square(smoothing));
  }
  for (int t = count_of(level) - 2; t >= 0; --t) level[t] += kept[t] * (level[t + 1] - level[t]);
  return level;
}

}  // namespace

JointAccount::JointAccount(std::shared_ptr<const Channels> channels, Innovations innovations,
                           const JointView& view, Segments segments, const Settings& settings)
    : channels_(std::move(channels)),
      innovations_(std::move(innovations)),
      factors_(view.factors),
      tails_(view.data.tails),
      segments_(std::move(segments)),
      level_varies_(settings.varies("level")),
      noise_varies_(settings.varies("noise")),
      correlation_varies_(view.data.rows.has_products),
      least_variance_(channels_->size()) {
  JointRows& rows = innovations_.rows;
  rows.weight.topRows(channels_->informative) = view.data.rows.weight;
  // Columns that repeat others have correlations too, while they are not too many.
  rows.has_products = correlation_varies_ && channels_->size() <= 2 * kMostCorrelatedColumns;
  std::vector<int> place(channels_->size());
  for (int j = 0; j < channels_->size(); ++j) {
    const Channel& channel = channels_->all[j];
    place[channel.column] = j;
    if (channel.twin >= 0) rows.weight.row(j) = rows.weight.row(place[channel.twin]);
    least_variance_[j] = channel.least_variance;
  }
}

Record JointAccount::terms() const {
  int order = 0;
  bool trend = false;
  bool wander = false;
  std::vector<double> periods;
  for (const ColumnFit& fit : innovations_.fits) {
    order = std::max(order, count_of(fit.dynamics.lags.ar));
    trend = trend || fit.dynamics.trend;
    wander = wander || fit.dynamics.wanders();
    if (!fit.season) continue;
    Record own;
    fit.season->name(own);
    const Column& some = own["season"].numbers();
    periods.insert(periods.end(), some.data(), some.data() + some.size());
  }
  std::sort(periods.begin(), periods.end());
  periods.erase(std::unique(periods.begin(), periods.end()), periods.end());
  return Record::of({{"family", channels_->on_logs ? "log" : "continuous"},
                     {"order", order},
                     {"trend", trend},
                     {"noise", tails_.heavy() ? "student" : "gaussian"},
                     {"wander", wander},
                     {"season", periods},
                     {"factors", factors_.count()},
                     // The rest was fitted to the cuts, so a fit with fewer is another model.
                     {"segments", count_of(segments_)}});
}

JointAccount::Moments JointAccount::moments(const Statistics& sums) const {
  const JointLayout at = innovations_.rows.layout();
  Column has_level(at.columns);
  for (int j = 0; j < at.columns; ++j)
    has_level[j] = innovations_.fits[j].dynamics.wanders() ? 0 : 1;
  Statistics all = Statistics::Zero(at.size());
  Column all_scatter = Column::Zero(at.columns);
  Column all_freedom = all_scatter;
  for (const Statistics& pool : parts_->pools) {
    all += pool;
    all_scatter += at.scatter(pool, has_level * at.mean(pool));
    all_freedom += (at.count(pool) - has_level).max(0);
  }
  const Column typical = all_scatter / all_freedom.max(1);
  // A regime in which a column has no value takes what is typical of that column.
  const Eigen::Array<bool, Eigen::Dynamic, 1> own =
      at.count(sums) > (level_varies_ ? 0.5 : kInfinity);
  Moments result;
  result.mean = has_level * own.select(at.mean(sums), at.mean(all));
  result.freedom = (at.count(sums) - has_level).max(0);
  result.variance = typical;
  if (noise_varies_)
    result.variance =
        (result.freedom > 1.5).select(at.scatter(sums, result.mean) / result.freedom, typical);
  result.variance = result.variance.max(least_variance_);
  result.mean_variance =
      result.variance / (level_varies_ ? Column(own.select(at.weight(sums), 1e-6))
                                       : Column(at.weight(all).max(1e-6)));
  return result;
}

// The regimes' levels or, in a column that wanders, the sum of its jumps so far.
Column JointAccount::level_path(int channel, const std::vector<Moments>& regimes) const {
  const Dynamics& dynamics = innovations_.fits[channel].dynamics;
  Column path(channels_->rows());
  double sum = 0;
  for (int k = 0; k < count_of(segments_); ++k) {
    if (k > 0 && !innovations_.jumps.empty()) sum += innovations_.jumps[k - 1].taken[channel];
    const double level = regimes[segments_[k].regime].mean[channel] / (1 - dynamics.lags.ar.sum());
    path.segment(segments_[k].begin, segments_[k].length()).fill(dynamics.wanders() ? sum : level);
  }
  return path;
}

const JointAccount::Parts& JointAccount::parts() const {
  if (parts_) return *parts_;
  Parts& parts = parts_.emplace();
  const JointRows& rows = innovations_.rows;
  parts.pools.assign(count_regimes(segments_), Statistics::Zero(rows.statistics_size()));
  for (const Segment& segment : segments_)
    rows.accumulate(segment.begin, segment.end, parts.pools[segment.regime]);
  std::vector<Moments> regimes;
  for (const Statistics& pool : parts.pools) regimes.push_back(moments(pool));
  parts.baseline.resize(channels_->rows(), channels_->size());
  for (int j = 0; j < channels_->size(); ++j) {
    const Channel& channel = channels_->all[j];
    const ColumnFit& fit = innovations_.fits[j];
    const Dynamics& dynamics = fit.dynamics;
    const ColumnFilter filter = fit.filter(channel);
    Column path = level_path(j, regimes);
    const Column rest = fit.adjusted(*channels_, channel) - path;
    const Column drift = filter.baseline(rest);
    int gap = 0;
    while (gap < channels_->rows() && channel.weight[channels_->rows() - 1 - gap] == 0) ++gap;
    const Eigen::Index order = std::min(dynamics.lags.ar.size(), rest.size());
    parts.outlook.push_back(Record::of({{"level", path.tail(1)[0] + drift.tail(1)[0]},
                                        {"lags", Column(filter.departures(rest).tail(order))},
                                        {"gap", gap}}));
    if (dynamics.wanders()) path += smoothed(drift, dynamics.smoothing, channel.weight);
    parts.baseline.col(j) =
        path.matrix() + channels_->design.rightCols(1) * dynamics.slopes.tail(1);
  }
  return parts;
}

// In the user's order and signs.
Matrix JointAccount::signed_correlation(const Matrix& correlation) const {
  Matrix result(correlation.rows(), correlation.cols());
  for (int i = 0; i < result.rows(); ++i) {
    for (int j = 0; j < result.cols(); ++j) {
      const Channel& one = channels_->all[i];
      const Channel& other = channels_->all[j];
      const bool agree = (one.scale.unit > 0) == (other.scale.unit > 0);
      result(one.column, other.column) = agree ? correlation(i, j) : -correlation(i, j);
    }
  }
  return result;
}

Record JointAccount::describe_column(int j) const {
  const Channel& channel = channels_->all[j];
  const ColumnFit& fit = innovations_.fits[j];
  const Dynamics& dynamics = fit.dynamics;
  const bool informative = j < channels_->informative;
  Record column = Record::of(
      {{"centre", channel.scale.centre},
       {"unit", channel.scale.unit},
       {"informative", informative},
       {"twin", from_one(channel.twin)},
       {"ar", dynamics.lags.ar},
       {"smoothing", dynamics.smoothing},
       {"trend", dynamics.trend},
       {"slopes", dynamics.slopes},
       {"slope_variances", dynamics.slope_variances},
       {"df", informative ? tails_.df(j) : kInfinity},
       {"loadings",
        informative ? Vector(factors_.loadings().row(j)) : Vector::Zero(factors_.count())},
       {"jumps", Record::each(innovations_.jumps, [j](const Jumps& one) { return one.taken[j]; })},
       {"outlook", parts().outlook[j]}});
  if (fit.season) fit.season->describe(channel.series(channels_->input), column);
  return column;
}

void JointAccount::describe(Record& report) const {
  const int rows = channels_->rows();
  const int columns = channels_->size();
  const JointLayout at = innovations_.rows.layout();
  std::vector<Moments> regimes;
  std::vector<Record> described;
  for (const Statistics& pool : parts().pools) {
    regimes.push_back(moments(pool));
    const Moments& own = regimes.back();
    Matrix table(columns, 4);
    for (int j = 0; j < columns; ++j)
      table.row(channels_->all[j].column) << own.mean[j], own.mean_variance[j], own.variance[j],
          own.freedom[j];
    described.push_back(Record::of({{"moments", table}}));
    if (at.has_products)
      described.back()["correlation"] =
          signed_correlation(Correlation(at, pool, own.mean, least_variance_).estimate);
  }
  Matrix fitted(rows, columns);
  Matrix baseline(rows, columns);
  Matrix weights(tails_.heavy() ? rows : 0, columns);
  std::vector<Record> own(columns);
  for (int j = 0; j < columns; ++j) {
    const Channel& channel = channels_->all[j];
    own[channel.column] = describe_column(j);
    Column prediction = channel.value - innovations_.rows.value.row(j).transpose();
    for (const Segment& segment : segments_)
      prediction.segment(segment.begin, segment.length()) += regimes[segment.regime].mean[j];
    fitted.col(channel.column) =
        prediction.unaryExpr([&channel](double value) { return channel.scale.to_user(value); });
    baseline.col(channel.column) = parts().baseline.col(j);
    if (tails_.heavy())
      weights.col(channel.column) = innovations_.rows.weight.row(j) / innovations_.precision.row(j);
  }
  report["kind"] = "joint";
  report["joint"]["columns"] = std::move(own);
  report["joint"]["regimes"] = std::move(described);
  report["joint"]["by_row"] = tails_.by_row();
  report["df"] = tails_.least_df();
  report["rows"]["fitted"] = fitted;
  report["rows"]["baseline"] = baseline;
  if (tails_.heavy()) report["rows"]["weights"] = weights;
}

}  // namespace vsbt
