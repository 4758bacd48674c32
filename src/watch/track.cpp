#include "watch/track.h"

#include <utility>

namespace vsbt {

namespace {

// A noise that has just changed is known as well as from the fewest rows of a segment.
constexpr double kFreshNoiseRows = 3;
// A new slope takes about ten rows to go as far as a jump, unless its first row says more.
constexpr double kTurnRows = 10;
// A pull moves the level by at most five times what it moves the first row. More is a turn.
constexpr double kLeastPull = 0.2;

}  // namespace

double weigh_modes(const RowLaw& law, const NoiseModes& modes, const WatchedRow& row,
                   Prediction& said) {
  if (count_of(modes.shares) == 0) return law.density(row, said.centre, said.variance, said.df);
  const Prediction whole = said;
  double sum = 0;
  double most = 0;
  for (int m = 0; m < count_of(modes.shares); ++m) {
    Prediction own = whole;
    own.centre += modes.offsets[m];
    own.rest *= modes.variances[m];
    own.variance *= (own.uncertainty + own.rest) / (whole.uncertainty + whole.rest);
    const double density = modes.shares[m] * law.density(row, own.centre, own.variance, own.df);
    sum += density;
    if (density > most) said = own;
    most = std::max(most, density);
  }
  return sum;
}

void Bearing::advance(const Scene& scene, double elapsed) {
  const double step = scene.plan.drift.step_size(scene.filters.smoothing());
  scene.plan.move(state, elapsed, square(step) * scene.typical);
}

double Bearing::level_variance(const Scene& scene) const {
  const double of_ar_state =
      scene.plan.drift.has_ar_state() ? state.slope_variance - 2 * state.covariance : 0;
  return noise * std::max(state.variance + of_ar_state, 0.0) / square(scene.filters.reversion());
}

void Bearing::guess_noise(double value) {
  set_noise(value);
  guess = value;
  noise_rows = guess_rows = kFreshNoiseRows;
}

void Bearing::learn_noise(double ratio, double weight, double least) {
  // Each row takes away half of the guess.
  const double lost = guess_rows * weight / 2;
  const double rows = noise_rows + weight - lost;
  set_noise(std::max((noise * (noise_rows + weight * ratio) - lost * guess) / rows, least));
  guess_rows = guess_rows > 1e-30 ? guess_rows - lost : 0;
  noise_rows = std::min(rows, kWatchMemory);
}

void Bearing::add_slope_variance(double variance, double elapsed) {
  state.variance += variance * square(elapsed);
  state.covariance += variance * elapsed;
  state.slope_variance += variance;
}

void Bearing::set_noise(double value) {
  const double factor = noise / value;
  for (double* share : {&state.variance, &state.covariance, &state.slope_variance})
    *share *= factor;
  noise = value;
}

Track::Track(const ColumnPlan& plan)
    : lags_(Column::Constant(count_of(plan.lags), plan.level)),
      lag_variances_(Column::Constant(count_of(plan.lags), kUnknownLag)) {
  bearing.guess_noise(plan.noise * square(1 + 1 / plan.df));
  bearing.state = {{plan.level, 1}, plan.slope, 0, plan.has_slope ? 1.0 : 0.0};
}

void Track::advance(const Scene& scene) {
  const WatchedRow& row = scene.row;
  bearing.advance(scene, row.elapsed);
  const int skipped = std::min(row.absent, kMostAbsentRows);
  // Lags count rows, and a slope counts time.
  if (row.elapsed != skipped + 1) lags_ += bearing.state.slope * (row.elapsed - skipped - 1);
  for (int early = skipped; early > 0; --early) skip(scene, early);
}

double Track::lagged_centre(const Scene& scene, int rows_early) const {
  const DriftState& state = bearing.state;
  const Column& lags = scene.filters.lags();
  const double level = state.mean - rows_early * state.slope;
  double centre = level;
  for (int j = 0; j < count_of(lags); ++j)
    centre += lags[j] * (lags_[j] - level + (j + 1) * state.slope);
  return centre;
}

Prediction Track::predict(const Scene& scene) const {
  const Column& lags = scene.filters.lags();
  const DriftState& state = bearing.state;
  const double centre = lagged_centre(scene, 0) + scene.row.offset;
  const double unit = scene.plan.law.unit(scene.row, centre);
  const double lever = scene.filters.lever();
  const double uncertainty =
      state.variance + lever * (2 * state.covariance + lever * state.slope_variance);
  double rest = scene.plan.noise_share(scene.filters.smoothing()) * unit +
                scene.offset_variance / bearing.noise;
  for (int j = 0; j < count_of(lags); ++j) rest += square(lags[j]) * lag_variances_[j];
  // This makes the noise orthogonal to the tail, so that it need not be learnt again when that is.
  const double variance = bearing.noise * (uncertainty + rest) / square(1 + scene.tail);
  return {centre, unit, uncertainty, rest, variance, 1 / (scene.tail + 1 / bearing.noise_rows)};
}

void Track::push_lag(double value, double uncertainty) {
  push_newest(lags_, uncertainty < kUnknownLag ? value : bearing.state.mean);
  push_newest(lag_variances_, std::min(uncertainty, kUnknownLag));
}

void Track::skip(const Scene& scene, int rows_early) {
  const double carried = (scene.filters.lags().square() * lag_variances_).sum();
  push_lag(lagged_centre(scene, rows_early), carried + scene.typical);
}

double Track::open(const Scene& scene) {
  const RowLaw& law = scene.plan.law;
  const int kind = std::exchange(awaited_, kChangeKinds);
  const Prediction before = predict(scene);
  const double usual = bearing.noise * before.unit;
  const double jump = law.jump_to(scene.row, before.centre, usual) / bearing.noise;
  const double pull = std::min(square(scene.filters.reversion() / kLeastPull), 1.0);
  const double move = law.learnable(jump) * pull;
  if (kind == kPull) bearing.state.variance += move;
  if (kind == kTurn)
    bearing.add_slope_variance(std::max(move / square(kTurnRows), move - 4 * before.unit * pull),
                               1);
  // Beyond two deviations, the row itself is the best guess at the new noise.
  if (kind == kStir) bearing.guess_noise(bearing.noise * std::max(jump / (4 * before.unit), 1.0));
  return kind == kStep ? jump : 0;
}

Track::Sight Track::see(const Scene& scene) {
  const WatchedRow& row = scene.row;
  if (std::isnan(row.value)) {
    skip(scene, 0);
    return {1, 0, 1, 0, 0};
  }
  const ColumnPlan& plan = scene.plan;
  const double step = awaited_ == kChangeKinds ? 0 : open(scene);
  Prediction said = predict(scene);
  const double expected = said.centre - row.offset;
  if (step > 0) said.variance *= 1 + step / (said.uncertainty + said.rest);
  const double usual = (1 - scene.outlier_rate) * weigh_modes(plan.law, plan.modes, row, said);
  const double density = usual + scene.outlier_rate * scene.outlier_density;
  // A row that is surely an outlier still leaves every ratio finite.
  const double trust = std::max(usual / density, 1e-100);
  const double error = plan.law.error(row, said.centre);
  const double squared = square(error) / said.variance;
  const double weight = (1 + scene.tail) / (1 + scene.tail * squared);
  const double noise = said.rest / (trust * weight);

  const double reversion = scene.filters.reversion();
  const double uncertainty = step > 0 ? step : said.uncertainty;
  const double beside = step > 0 ? noise + said.uncertainty : noise;
  const LinkReading reading =
      plan.law.read(row, said.centre, bearing.noise * uncertainty, bearing.noise * beside);
  const double spread = reading.variance / bearing.noise;
  DriftState& state = bearing.state;
  if (step > 0) {
    const double gain = step / (step + spread);
    state.mean += gain * reading.error;
    state.variance += gain * spread * square(reversion);
    lags_ += gain * reading.error;
  } else {
    const double lever = state.slope_variance > 0 ? scene.filters.lever() : 0;
    if (lever != 0) Drift{Motion::kCurve}.move(state, lever, 0.0);
    state.observe(state.mean + reading.error / reversion, spread);
    if (lever != 0) Drift{Motion::kCurve}.move(state, -lever, 0.0);
    bearing.learn_noise(weight * squared, trust, plan.least_noise);
  }
  push_lag(expected + trust * error, (1 - trust) * (said.uncertainty + said.rest));
  return {density, 1 - trust, weight, error, squared};
}

}  // namespace vsbt
