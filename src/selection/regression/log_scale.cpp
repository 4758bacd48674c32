#include "selection/regression/log_scale.h"

#include <array>

namespace vsbt {
namespace {

// The fewest steps that give a usable variance.
constexpr int kStretchRows = 32;
// Enough to know the gain for each row within 0.01.
constexpr int kMostStretches = 256;

// The steps on one scale.
struct Steps {
  void add(double step) {
    count += 1;
    const double gap = step - mean;
    mean += gap / count;
    squares += gap * (step - mean);
  }
  double log_likelihood() const { return -count / 2 * std::log(squares); }

  double count = 0;
  double mean = 0;
  double squares = 0;
};

}  // namespace

LogScreen screen_log_scale(const Input& input) {
  const auto values = input.values.col(0).array();
  if ((values <= 0).any()) return {};
  const int stride = std::max(input.rows() / kMostStretches, kStretchRows);
  std::array<Steps, 2> overall;
  double jacobians = 0;
  LogScreen screen{0, 0};
  for (int begin = 0; begin < input.rows(); begin += stride) {
    std::array<Steps, 2> local;
    double jacobian = 0;
    double last = kNotANumber;
    for (int t = begin; t < std::min(begin + kStretchRows, input.rows()); ++t) {
      const double value = values[t] / input.scale.unit;
      if (std::isnan(value)) continue;
      if (!std::isnan(last)) {
        const std::array<double, 2> steps{value - last, std::log(value / last)};
        for (int scale = 0; scale < 2; ++scale) {
          local[scale].add(steps[scale]);
          overall[scale].add(steps[scale]);
        }
        jacobian += (std::log(value) + std::log(last)) / 2;
      }
      last = value;
    }
    jacobians += jacobian;
    const double gain = local[1].log_likelihood() - local[0].log_likelihood() - jacobian;
    if (std::isfinite(gain)) screen.local += gain;
  }
  screen.overall = overall[1].log_likelihood() - overall[0].log_likelihood() - jacobians;
  if (!std::isfinite(screen.overall)) return {0, 0};
  const double seen = static_cast<double>(kStretchRows) / stride;
  return {screen.overall / seen, screen.local / seen};
}

Series log_series(const Input& input) {
  Series series = input.series(
      input.values.col(0).unaryExpr([](double value) { return std::log(value); }).array());
  series.log_constant =
      -(series.complete() ? series.value.sum() : (series.usable * series.value).sum());
  const double centre = series.value.mean();
  const double unit = (series.value - centre).abs().mean();
  series.standardise({centre, unit > 0 ? unit : 1, true});
  series.weigh(input.weights);
  return series;
}

}  // namespace vsbt
