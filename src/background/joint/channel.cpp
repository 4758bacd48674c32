#include "background/joint/channel.h"

#include <utility>

#include "background/season/period_guess.h"
#include "background/season/period_search.h"
#include "background/season/season.h"
#include "regimes/regression/variance_floor.h"

namespace vsbt {
namespace {

// What is left of a column that others determine, as a share of its moves: rounding error.
constexpr double kRounding = 1e-5;
// Looking for sums among the columns costs the square of their number for each row that is read.
constexpr int kMostComparedColumns = 256;
constexpr int kComparedRows = 2048;

// The median and the noise, from the moves between values. Both respect a change of sign.
Scale measure(const Column& given, const Column& weight) {
  std::vector<double> values;
  for (int t = 0; t < given.size(); ++t) {
    if (weight[t] > 0) values.push_back(given[t]);
  }
  if (values.empty()) return {};
  Eigen::Map<Column> some(values.data(), count_of(values));
  // A power of two, which keeps squares in range and rounds nothing.
  const double size = std::ldexp(1.0, std::ilogb(std::max(some.abs().maxCoeff(), 1e-300)));
  some /= size;
  const Column moves = some.tail(some.size() - 1) - some.head(some.size() - 1);
  const double largest = moves.size() > 0 ? moves.abs().maxCoeff() : 0;
  if (largest == 0) return {values.front() * size, size};
  const double noise = largest * std::sqrt(robust_variance((moves / largest).square()) / 2);
  const double lower = median_of(values);
  some = -some;
  return {(lower - median_of(values)) / 2 * size, std::max(noise, 1e-40 * largest) * size};
}

// A fixed projection of the values, which tells columns apart.
double signature(const Column& value) {
  double sum = 0;
  double phase = 0;
  for (int t = 0; t < value.size(); ++t) {
    phase += kGoldenRatio;
    phase -= static_cast<int>(phase);
    sum += value[t] * (1 + phase);
  }
  return sum;
}

Channel read_channel(const Input& input, int column, const Column& row_weight, bool on_logs) {
  Column given = input.values.col(column);
  if (on_logs) given = given.unaryExpr([](double value) { return std::log(value); });
  Channel channel;
  channel.column = column;
  channel.weight = given.isFinite().select(row_weight, 0);
  Scale& scale = channel.scale = measure(given, channel.weight);
  scale.log = on_logs;
  channel.value = (channel.weight > 0).select((given / 2 - scale.centre / 2) / scale.unit * 2, 0);
  if (signature(channel.value) < 0) {
    scale.unit = -scale.unit;
    channel.value = -channel.value;
  }
  return channel;
}

// Which columns are sums of earlier ones, by Gram-Schmidt on the moves between complete rows.
std::vector<bool> find_sums(const std::vector<Channel>& channels) {
  const int columns = count_of(channels);
  std::vector<bool> is_sum(columns);
  if (columns < 3 || columns > kMostComparedColumns) return is_sum;
  Column complete = channels.front().weight;
  for (const Channel& channel : channels) complete = complete.min(channel.weight);
  std::vector<int> rows;
  for (int t = 0; t < complete.size(); ++t) {
    if (complete[t] > 0) rows.push_back(t);
  }
  const int stride = count_of(rows) / kComparedRows + 1;
  const int moves = (count_of(rows) - 1) / stride;
  // With few rows, any column is a sum of others.
  if (moves < columns + 3) return is_sum;
  Matrix basis(moves, columns);
  for (int j = 0; j < columns; ++j) {
    const Column& value = channels[j].value;
    for (int i = 0, row = 0; i < moves; ++i, row += stride)
      basis(i, j) = value[rows[row + stride]] - value[rows[row]];
    const double length = basis.col(j).norm();
    for (int k = 0; k < j; ++k) basis.col(j) -= basis.col(j).dot(basis.col(k)) * basis.col(k);
    const double left = basis.col(j).norm();
    is_sum[j] = left < kRounding * length;
    basis.col(j) *= is_sum[j] || left == 0 ? 0 : 1 / left;
  }
  return is_sum;
}

// Puts the informative channels first, and returns their number.
int arrange(std::vector<Channel>& channels) {
  std::vector<std::pair<double, int>> order;
  order.reserve(channels.size());
  for (const Channel& channel : channels)
    order.emplace_back(signature(channel.value), channel.column);
  std::sort(order.begin(), order.end());
  std::vector<Channel> distinct;
  std::vector<Channel> idle;
  for (const auto& entry : order) {
    Channel& channel = channels[entry.second];
    if (!distinct.empty() && (channel.value - distinct.back().value).abs().maxCoeff() < kRounding)
      channel.twin = distinct.back().column;
    const bool is_idle = channel.twin >= 0 || (channel.value == 0).all();
    (is_idle ? idle : distinct).push_back(std::move(channel));
  }
  const std::vector<bool> is_sum = find_sums(distinct);
  channels.clear();
  for (int j = 0; j < count_of(distinct); ++j)
    (is_sum[j] ? idle : channels).push_back(std::move(distinct[j]));
  // If all are constant, one stands for them.
  const int informative = std::max(count_of(channels), 1);
  for (Channel& channel : idle) channels.push_back(std::move(channel));
  return informative;
}

}  // namespace

Series Channel::series(const Input& input) const {
  return input.series((weight > 0).select(value, kNotANumber));
}

Column Channels::least_variances() const {
  Column least(informative);
  for (int j = 0; j < informative; ++j) least[j] = all[j].least_variance;
  return least;
}

Channels::Channels(const Input& input, const Settings& settings, bool on_logs, Monitor& monitor)
    : input(input), observed(Column::Zero(input.rows())), on_logs(on_logs) {
  const Series frame = input.series(Column::Zero(input.rows()));
  design.resize(input.rows(), frame.regressors.cols() + 1);
  design.leftCols(frame.regressors.cols()) = frame.regressors;
  design.rightCols(1) = frame.time.matrix();
  Column row_weight = input.weights.size() > 0 ? input.weights : Column::Ones(input.rows());
  if (!frame.complete()) row_weight *= frame.usable;
  for (int column = 0; column < input.columns(); ++column) {
    all.push_back(read_channel(input, column, row_weight, on_logs));
    monitor.tick(20 * row_weight.size());
  }
  informative = arrange(all);
  for (int j = 0; j < size(); ++j) {
    Channel& channel = all[j];
    const Column present = (channel.weight > 0).cast<double>();
    observed = observed.max(present);
    const Series series = channel.series(input);
    channel.least_variance = variance_floor(series);
    if (j < informative) {
      const Scale& scale = channel.scale;
      log_jacobian -= present.sum() * std::log(std::abs(scale.unit));
      if (on_logs) log_jacobian -= (present * (channel.value * scale.unit + scale.centre)).sum();
    }
    if ((channel.value == 0).all()) continue;
    const Periods periods = periods_to_try(series, settings, monitor);
    has_found_periods = has_found_periods || !periods.found.empty();
    const bool keeps = settings.keep_periods && !settings.only_known;
    if (!periods.all().empty())
      channel.season = std::make_shared<Season>(series, periods, keeps, monitor);
    monitor.tick(20 * row_weight.size());
  }
}

}  // namespace vsbt
