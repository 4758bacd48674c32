#include "background/rounding/resolution.h"

#include <utility>

namespace vsbt {
namespace {

// Numbers that were stored in single precision agree to this share of their size.
constexpr double kStoredPrecision = 1.2e-7;
// A reading that was converted to other units, and rounded again, misses its grid by this share of
// a step: degrees Fahrenheit move by 0.5 or 0.6 of a degree Celsius.
constexpr double kConversionSlack = 0.21;
// Without stays to vouch for a grid, moves must lie on it but for the arithmetic.
constexpr double kArithmeticSlack = 1e-4;
// So many moves in a row are not multiples of their least by chance.
constexpr int kMovesOfGrid = 6;

struct Move {
  int row;  // The first with the new value.
  double size;
};

bool is_multiple(double size, double step, double slack) {
  return std::abs(size - step * std::round(size / step)) <= slack * step;
}

// The greatest common divisor of all moves by Euclid's algorithm, or 0.
double common_step(const Eigen::Ref<const Column>& values) {
  double step = 0;
  for (int t = 1; t < values.size(); ++t) {
    double size = std::abs(values[t] - values[t - 1]);
    if (step == 0) step = size;
    while (step > 0 && !is_multiple(size, step, kArithmeticSlack)) {
      size = std::exchange(step, std::abs(std::remainder(size, step)));
      if (!(step > kStoredPrecision * std::abs(values[t]))) return 0;
    }
  }
  return step;
}

// The step of each value's last significant digit, if all have as few digits as `finest` leaves the
// smallest. Otherwise `finest` for all.
Column digit_steps(const Column& values, double finest) {
  const auto decade_of = [](double value) {
    return std::floor(std::log10(std::abs(value)) + 1e-9);
  };
  Column steps = Column::Constant(values.size(), finest);
  const double least = values.abs().minCoeff();
  if (finest == 0 || least == 0 || decade_of(least) == decade_of(values.abs().maxCoeff()))
    return steps;
  for (int t = 0; t < values.size(); ++t) {
    steps[t] = finest * std::pow(10.0, decade_of(values[t]) - decade_of(least));
    if (!is_multiple(std::abs(values[t]), steps[t], kArithmeticSlack))
      return Column::Constant(values.size(), finest);
  }
  return steps;
}

// A coarse grid shows as values that stay, and then mostly move by one step. 0 if these do not.
double coarse_step(const Move* first, const Move* last) {
  const auto count = last - first;
  if ((last - 1)->row - first->row < count) return 0;
  const auto is_smaller = [](const Move& a, const Move& b) { return a.size < b.size; };
  const double step = std::min_element(first, last, is_smaller)->size;
  int singles = 0;
  for (const Move* move = first; move != last; ++move) {
    const double steps = std::round(move->size / step);
    if (!is_multiple(move->size, step, kConversionSlack * steps)) return 0;
    singles += static_cast<int>(steps == 1);
  }
  return 3 * singles >= 2 * count ? step : 0;
}

}  // namespace

Column resolution_of(const Eigen::Ref<const Column>& values) {
  const int rows = count_of(values);
  const double common = common_step(values);
  const bool stays = rows > 1 && (values.tail(rows - 1) == values.head(rows - 1)).any();
  if (common == 0 && !stays) return {};
  Column steps = digit_steps(values, common);
  std::vector<Move> moves;
  for (int t = 1; stays && t < rows; ++t) {
    if (values[t] != values[t - 1]) moves.push_back({t, std::abs(values[t] - values[t - 1])});
  }
  // Each row takes the coarsest step of the runs of moves that reach it.
  int raised_to = 0;
  double raised = 0;
  for (int end = kMovesOfGrid; end <= count_of(moves); ++end) {
    const int begin = end - kMovesOfGrid;
    const double step = coarse_step(moves.data() + begin, moves.data() + end);
    if (step <= common * (1 + kArithmeticSlack)) continue;
    const int first = std::max(begin > 0 ? moves[begin - 1].row : 0, step > raised ? 0 : raised_to);
    raised_to = end < count_of(moves) ? moves[end].row : rows;
    raised = step;
    steps.segment(first, raised_to - first) = steps.segment(first, raised_to - first).max(step);
  }
  return common > 0 || raised > 0 ? steps : Column();
}

}  // namespace vsbt
