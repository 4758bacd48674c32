#include "background/count/wave_table.h"

#include <complex>
#include <utility>

namespace vsbt {
namespace {

// 64 MB.
constexpr double kMostCached = 8e6;

}  // namespace

WaveTable::WaveTable(const Input& input, std::vector<Overtone> waves)
    : input_(&input), waves_(std::move(waves)) {
  const double period = waves_.front().period;
  // A year of days repeats after four cycles.
  const double cycle = period == std::floor(period) ? period : 4 * period;
  const bool repeats = input.position.size() == 0 && cycle == std::floor(cycle);
  const int rows = repeats && cycle < input.rows() ? static_cast<int>(cycle) : input.rows();
  int columns = 0;
  for (const Overtone& wave : waves_) columns += wave.columns();
  if (rows > kMostCached / columns) return;
  cycle_.resize(columns, rows);
  for (int t = 0; t < rows; ++t) compute(t, cycle_.col(t).data());
}

double* WaveTable::compute(int t, double* out) const {
  const double position = input_->position.size() > 0 ? input_->position[t] : t;
  const double cycles = position / waves_.front().period;
  const std::complex<double> turn = std::polar(1.0, 2 * kPi * (cycles - std::floor(cycles)));
  std::complex<double> power = turn;
  int reached = 1;
  for (const Overtone& wave : waves_) {
    for (; reached < wave.number; ++reached) power *= turn;
    *out++ = power.real();
    if (wave.columns() == 2) *out++ = power.imag();
  }
  return out;
}

}  // namespace vsbt
