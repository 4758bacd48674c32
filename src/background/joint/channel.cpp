#include "background/joint/channel.h"

#include <Eigen/Cholesky>
#include <utility>

#include "background/season/period_guess.h"

namespace vsbt {
namespace {

// What is left of a column that others determine, as a share of its moves: rounding error.
constexpr double kRounding = 1e-5;
// Looking for sums among the columns costs the square of their number for each row that is read.
constexpr int kMostComparedColumns = 256;
constexpr int kComparedRows = 2048;

// The median and the noise, from the moves between values. Both respect a change of sign.
Scale measure(const Column& given, const Column& present) {
  std::vector<double> values;
  for (int t = 0; t < given.size(); ++t) {
    if (present[t] > 0) values.push_back(given[t]);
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

Channel read_channel(const Input& input, int column, bool on_logs) {
  const Series frame = input.frame_of(column).series(Column::Zero(input.rows()));
  const Column usable = frame.complete() ? Column::Ones(input.rows()) : frame.usable;
  Column given = input.values.col(column);
  if (on_logs) given = given.unaryExpr([](double value) { return std::log(value); });
  Channel channel;
  channel.column = column;
  channel.present = given.isFinite().select(usable, 0);
  Scale& scale = channel.scale = measure(given, channel.present);
  scale.log = on_logs;
  channel.value = (channel.present > 0).select((given / 2 - scale.centre / 2) / scale.unit * 2, 0);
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
  Column complete = channels.front().present;
  for (const Channel& channel : channels) complete = complete.min(channel.present);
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

Column regression_on_moves(const Channel& channel, const Matrix& regressors) {
  const Matrix terms = regressors.array().isNaN().select(0, regressors);
  // A little ridge, for regressors that are constant or collinear.
  Matrix squares = kRounding * Matrix::Identity(terms.cols(), terms.cols());
  Vector products = Vector::Zero(terms.cols());
  for (int t = 0, last = -1; t < terms.rows(); ++t) {
    if (channel.present[t] == 0) continue;
    if (last >= 0) {
      const Vector move = terms.row(t) - terms.row(last);
      squares += move.lazyProduct(move.transpose());
      products += move * (channel.value[t] - channel.value[last]);
    }
    last = t;
  }
  const Vector slopes = Eigen::LLT<Matrix>(squares).solve(products);
  return channel.present * terms.lazyProduct(slopes).array();
}

Channels::Channels(const Input& input, bool on_logs, Monitor& monitor) {
  for (int column = 0; column < input.columns(); ++column) {
    all.push_back(read_channel(input, column, on_logs));
    monitor.tick(20 * input.values.rows());
  }
  informative = arrange(all);
  for (int j = 0; j < informative; ++j) {
    const auto& [centre, unit, is_log] = all[j].scale;
    log_jacobian -= all[j].present.sum() * std::log(std::abs(unit));
    if (is_log) log_jacobian -= (all[j].present * (all[j].value * unit + centre)).sum();
  }
}

}  // namespace vsbt
