#include "importance/loudness.h"

#include <utility>

namespace vsbt {
namespace {

// This share of a typical move is added to each, so that a tie is quiet, but not infinitely so.
constexpr double kQuietestMove = 0.25;

struct Moves {
  explicit Moves(const Column& from) : values(Column::Constant(from.size(), kNotANumber)) {
    double last = kNotANumber;
    for (int row = 0; row < from.size(); ++row) {
      if (std::isfinite(from[row])) values[row] = from[row] - std::exchange(last, from[row]);
    }
    std::vector<double> untied;
    for (const int row : spread_sample(count_of(values), 16 * RawSeries::kSampledRows)) {
      if (values[row] != 0) untied.push_back(values[row]);
    }
    typical = median_size(std::move(untied));
  }

  Column values;
  double typical;
};

}  // namespace

// The moves of a smooth wave are mostly its slope, so theirs are taken if those are smaller.
Loudness::Loudness(const RawSeries& raw, int column, int rows) {
  Column values(rows);
  // So that no difference overflows.
  for (int row = 0; row < rows; ++row) values[row] = raw.value(row, column) / 4;
  const Moves first(values);
  const Moves second(first.values);
  const Moves& moves = second.typical < first.typical ? second : first;
  accumulate((moves.values.abs() / (kQuietestMove * moves.typical)).log1p());
}

Loudness::Loudness(const std::vector<Loudness>& columns) {
  const Eigen::Index rows = columns.front().sums_.size() - 1;
  Column total = Column::Zero(rows);
  Column count = Column::Zero(rows);
  for (const Loudness& own : columns) {
    total += own.sums_.tail(rows) - own.sums_.head(rows);
    count += (own.counts_.tail(rows) - own.counts_.head(rows)).cast<double>();
  }
  accumulate(total / count);
}

void Loudness::accumulate(const Column& values) {
  sums_.setZero(values.size() + 1);
  counts_.setZero(values.size() + 1);
  for (int row = 0; row < values.size(); ++row) {
    const bool is_seen = std::isfinite(values[row]);
    sums_[row + 1] = sums_[row] + (is_seen ? values[row] : 0);
    counts_[row + 1] = counts_[row] + static_cast<int>(is_seen);
  }
}

double Loudness::within(int begin, int end) const {
  end = std::clamp(end, 0, count_of(sums_) - 1);
  begin = std::min(std::max(begin, 0) + 1, end);
  const int count = counts_[end] - counts_[begin];
  return count < 2 ? kNotANumber : (sums_[end] - sums_[begin]) / count;
}

}  // namespace vsbt
