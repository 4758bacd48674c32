// Frequencies at which a series has far more power than at those around them.
#ifndef VSBT_BACKGROUND_SEASON_SPECTRAL_LINES_H_
#define VSBT_BACKGROUND_SEASON_SPECTRAL_LINES_H_

#include "base/monitor.h"
#include "base/series.h"

namespace vsbt {

struct Line {
  double frequency;
  double amplitude;  // Half the wave's, where it was first seen.
  double height;     // Its power over that around it, which is also its gain in log likelihood.
  double evidence;   // Minus the log of the chance that noise has so high a line anywhere.
  int steps;         // How many it was measured on.
  bool clips_steps;  // It shows best once the level shifts are taken out.
};

// Red noise, drift and level shifts raise the power at all frequencies smoothly, so they give none.
// The work is one pass over the rows, unless there is a line.
std::vector<Line> spectral_lines(const Series& series, double log_columns, Monitor& monitor);

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_SEASON_SPECTRAL_LINES_H_
