#include "background/joint/jump_scan.h"

#include "background/season/period_guess.h"

namespace vsbt {
namespace {

bool has_long_memory(const ColumnFit& fit) {
  return fit.dynamics.wanders() || fit.dynamics.persists();
}

// One backward pass gives the gain of a jump at every row. The transient is taken as geometric.
Column scan(const Innovations& innovations, const Cells& errors, const Column& least_variance) {
  // About what naming a column and a size costs.
  const double price = std::log(errors.rows()) + 1.5;
  Column gain = Column::Zero(errors.cols());
  for (int j = 0; j < errors.rows(); ++j) {
    const ColumnFit& fit = innovations.fits[j];
    if (!has_long_memory(fit)) continue;
    const Column error = errors.row(j);
    Column weight = innovations.precision.row(j).transpose() /
                    by_row(fit.dynamics.loudness, innovations.segments);
    for (const Spike& spike : fit.spikes) weight[spike.row] *= spike.weight;
    const double noise = std::max(robust_variance(error.square() * weight), least_variance[j]);
    const double kept = fit.dynamics.kept();
    double sum = 0;
    double information = 0;
    for (int t = count_of(gain) - 1; t > 0; --t) {
      if (weight[t] == 0) continue;
      sum = weight[t] * error[t] + kept * sum;
      information = weight[t] + square(kept) * information;
      gain[t] += std::max(square(sum) / (2 * noise * information) - price, 0.0);
    }
  }
  return gain;
}

}  // namespace

std::vector<int> propose_jumps(const Innovations& innovations, Monitor& monitor) {
  if (std::none_of(innovations.fits.begin(), innovations.fits.end(), has_long_memory)) return {};
  const Channels& channels = innovations.channels;
  const int rows = channels.rows();
  Cells errors = innovations.calm_residuals();
  // Noise that the columns share hides a jump in a few, and makes all seem to jump at once.
  const Whitener whitener = innovations.whitener(errors, monitor);
  whitener.whiten(errors);
  const Column gain =
      scan(innovations, errors, channels.least_variances() / whitener.noise().square());
  // The best row of each run that could pay for most of a cut.
  const double least = std::log(static_cast<double>(rows) / count_of(innovations.segments));
  std::vector<int> cuts;
  for (int t = 1; t < rows; ++t) {
    if (gain[t] <= least) continue;
    int best = t;
    for (; t < rows && gain[t] > least / 2; ++t) best = gain[t] > gain[best] ? t : best;
    cuts.push_back(best);
  }
  // A jump that was not allowed for has widened the noise and the drift, and so hides itself.
  int best = 0;
  if (cuts.empty() && gain.maxCoeff(&best) > 1) cuts.push_back(best);
  return cuts;
}

}  // namespace vsbt
