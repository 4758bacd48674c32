#include "background/wander/drift_ahead.h"

#include "background/wander/level.h"

namespace vsbt {
namespace {

void take_step(const Drift& drift, DriftState& state, double elapsed) {
  drift.move(state, elapsed, drift.has_ar_state() ? 1 : elapsed);
}

// An AR(1) state starts from its stationary law.
void draw_path(const Drift& drift, const Column& elapsed, const Eigen::Ref<const Matrix>& shocks,
               Eigen::Ref<Vector> path) {
  DriftState state{{0, 0}};
  if (drift.has_ar_state())
    state.mean = state.slope = shocks(0, 1) / std::sqrt(1 - square(drift.kept));
  for (int t = 0; t < elapsed.size(); ++t) {
    take_step(drift, state, elapsed[t]);
    const double deviation = std::sqrt(state.variance);
    const double shared = deviation > 0 ? state.covariance / deviation : 0;
    const double own =
        drift.curves() ? std::sqrt(std::max(state.slope_variance - square(shared), 0.0)) : 0;
    state = {{state.mean + deviation * shocks(t, 0), 0},
             state.slope + shared * shocks(t, 0) + own * shocks(t, 1)};
    path[t] = state.mean;
  }
}

}  // namespace

Record drift_ahead(const Drift& drift, const Column& elapsed, const Matrix& shocks) {
  Column lever(elapsed.size());
  Column variance(elapsed.size());
  DriftState state{{0, 0}, 1};
  for (int t = 0; t < elapsed.size(); ++t) {
    take_step(drift, state, elapsed[t]);
    lever[t] = state.mean;
    variance[t] = state.variance;
  }
  Matrix paths(elapsed.size(), shocks.cols() / 2);
  for (Eigen::Index j = 0; j < paths.cols(); ++j)
    draw_path(drift, elapsed, shocks.middleCols(2 * j, 2), paths.col(j));
  return Record::of({{"lever", lever}, {"variance", variance}, {"paths", paths}});
}

}  // namespace vsbt
