#include "watch/chain_filter.h"

namespace vsbt {

namespace {

// However seldom the regimes switch, a switch is told only if it is at least 95% sure.
constexpr double kMostSwitchRisk = 0.05;
// A row that a regime has less than this share of teaches it nothing.
constexpr double kLeastLesson = 1e-4;

Matrix chances_over(const Matrix& chances, int moves) {
  if (moves == 0) return Matrix::Identity(chances.rows(), chances.cols());
  if (moves == 1) return chances;
  const Matrix twice = chances.lazyProduct(chances);
  return chances_over(twice, moves / 2).lazyProduct(chances_over(chances, moves % 2));
}

}  // namespace

ColumnRegimes::ColumnRegimes(const ColumnPlan& plan, const RegimesPlan& regimes)
    : plan_(&plan),
      regimes_(&regimes),
      effects_(regimes.noise.size(), OutsideEffects::corrections(plan)),
      noise_(regimes.noise),
      rows_(regimes.rows),
      lags_(Column::Constant(regimes.lags.cols(), plan.level)),
      lag_variances_(Column::Constant(regimes.lags.cols(), kUnknownLag * regimes.noise.maxCoeff())),
      said_(regimes.noise.size()),
      trust_(regimes.noise.size()),
      errors_(regimes.noise.size()) {
  for (int k = 0; k < count_of(said_); ++k) {
    const double variance = 1 / regimes.level_rows[k];
    shifts_.push_back({{0, variance}, 0, 0, variance * regimes.slope_variance});
  }
}

Prediction ColumnRegimes::predict(int regime, double drive, double entering) const {
  double centre = row_.offset + drive + shifts_[regime].mean;
  double carried = 0;
  for (int j = 0; j < count_of(lags_); ++j) {
    centre += regimes_->lags(regime, j) * lags_[j];
    carried += square(regimes_->lags(regime, j)) * lag_variances_[j] / noise_[regime];
  }
  if (regimes_->is_afresh) {
    // A spell that begins sees a lag of its own regime.
    const double ar = regimes_->lags(regime, 0);
    const double pull = ar * ((drive + shifts_[regime].mean) / std::max(1 - ar, 1e-3) - lags_[0]);
    centre += entering * pull;
    carried += entering * (square(ar) / std::max(1 - square(ar), 0.1) - carried +
                           (1 - entering) * square(pull) / noise_[regime]);
  }
  const double unit = plan_->law.unit(row_, centre);
  const double uncertainty =
      shifts_[regime].variance + effects_[regime].variance(terms_) / noise_[regime];
  const double rest = unit + carried;
  const double df = 1 / (1 / plan_->df + 1 / rows_[regime]);
  return {centre, unit, uncertainty, rest, noise_[regime] * (uncertainty + rest), df};
}

Column ColumnRegimes::weigh(const Scene& scene, const WatchedRow& given, const Column& terms,
                            const Column& drives, const Column& chances, const Column& entering) {
  row_ = scene.row;
  row_.offset = given.offset;
  terms_ = terms;
  trust_.setZero();
  errors_.setZero();
  Column own = drives;
  for (int k = 0; k < count_of(said_); ++k) {
    Drift{Motion::kCurve}.move(shifts_[k], row_.elapsed, 0.0);
    own[k] += effects_[k].advance(terms);
  }
  for (int absent = std::min(row_.absent, kMostAbsentRows); absent >= 0; --absent) {
    for (int k = 0; k < count_of(said_); ++k) said_[k] = predict(k, own[k], entering[k]);
    if (absent > 0) push_lag(chances, trust_);
  }
  Column densities = Column::Ones(drives.size());
  if (std::isnan(row_.value)) return densities;
  for (int k = 0; k < count_of(said_); ++k) {
    Prediction said = said_[k];
    const double usual =
        (1 - scene.outlier_rate) * weigh_modes(plan_->law, regimes_->modes[k], row_, said);
    if (usual > 0) errors_[k] = plan_->law.error(row_, said.centre);
    densities[k] = (usual > 0 ? usual : 0) + scene.outlier_rate * scene.outlier_density;
    trust_[k] = usual > 0 ? usual / densities[k] : 0;
  }
  return densities;
}

void ColumnRegimes::push_lag(const Column& chances, const Column& trust) {
  if (count_of(lags_) == 0) return;
  Column values(chances.size());
  double variance = 0;
  for (int k = 0; k < count_of(said_); ++k) {
    values[k] = said_[k].centre - row_.offset + trust[k] * errors_[k];
    variance += chances[k] * (1 - trust[k]) * said_[k].variance;
  }
  const double mean = (chances * values).sum();
  variance += (chances * (values - mean).square()).sum();
  // Lags that explode in a long gap start afresh.
  const double most = kUnknownLag * noise_.maxCoeff();
  push_newest(lags_, variance < most || trust.maxCoeff() > 0.5 ? mean : plan_->level);
  push_newest(lag_variances_, std::min(most, variance));
}

// Each regime has the share of the row that it is likely to have had (online EM).
void ColumnRegimes::see(const Column& chances, bool learns) {
  push_lag(chances, trust_);
  for (int k = 0; learns && k < count_of(said_); ++k) {
    const Prediction& said = said_[k];
    const double share = chances[k] * trust_[k];
    const double squared = square(errors_[k]) / said.variance;
    if (!(share > kLeastLesson)) continue;
    const double weight = (1 + 1 / plan_->df) / (1 + squared / plan_->df);
    const double rest = said.rest / (share * weight);
    DriftState& shift = shifts_[k];
    effects_[k].learn(terms_, {errors_[k], noise_[k] * (rest + shift.variance)});
    shift.observe(shift.mean + errors_[k], rest + said.uncertainty - shift.variance);
    for (double* variance : {&shift.variance, &shift.covariance, &shift.slope_variance})
      *variance *= 1 + share / kWatchMemory;
    // Modes have their own sizes of noise.
    if (plan_->law.is_counted() || count_of(regimes_->modes[k].shares) > 0) continue;
    rows_[k] = std::min(rows_[k] + share, kWatchMemory);
    noise_[k] *= 1 + share * (weight * squared - 1) / rows_[k];
    noise_[k] = std::max(noise_[k], std::min(plan_->least_noise, regimes_->noise[k]));
  }
}

Bearing ColumnRegimes::bearing(int regime, double time, Bearing own) const {
  own.set_noise(noise_[regime] * square(1 + 1 / plan_->df));
  own.noise_rows = rows_[regime];
  own.guess_rows = 0;
  const double reversion = regimes_->reversion[regime];
  // Lags that carry the baseline leave the level to the track.
  if (reversion == 0) return own;
  const DriftState& shift = shifts_[regime];
  own.state = shift;
  own.state.mean =
      regimes_->level[regime] + regimes_->trend[regime] * time + shift.mean / reversion;
  own.state.slope = regimes_->slope[regime] + shift.slope / reversion;
  return own;
}

ChainFilter::ChainFilter(const WatchPlan& plan)
    : plan_(&plan),
      chances_(Column::Ones(plan.chain->chances.cols()) / plan.chain->chances.cols()),
      after_(Column::Zero(chances_.size())),
      densities_(chances_.size(), plan.columns.size()) {
  for (int c = 0; c < count_of(plan.columns); ++c)
    columns_.emplace_back(plan.columns[c], plan.chain->columns[c]);
}

void ChainFilter::advance(const WatchedRow& row, double time) {
  time_ = time;
  const Matrix moves = chances_over(plan_->chain->chances, row.elapsed > 0 ? 1 + row.absent : 0);
  const Column before = chances_;
  const Column stays = before * moves.diagonal().array();
  chances_ = moves.transpose().lazyProduct(before.matrix());
  ways_in_ = chances_ - stays + before;
  entering_ = (1 - stays / chances_).max(0.0);
  if (present_ != kOutOfChain) stayed_ *= moves(present_, present_);
}

void ChainFilter::weigh(int column, const Scene& scene, const WatchedRow& given,
                        const Column& terms, const Column& drives) {
  densities_.col(column) = columns_[column].weigh(scene, given, terms, drives, chances_, entering_);
}

// No more of the columns count than are independent.
Column ChainFilter::evidence_without(int column) const {
  Column evidence = Column::Zero(chances_.size());
  for (int c = 0; c < count_of(columns_); ++c) {
    if (c != column) evidence += densities_.col(c).array().log() / plan_->redundancy;
  }
  // No regime is ruled out for good.
  return (evidence - evidence.maxCoeff()).max(-kFarthestLink).exp();
}

double ChainFilter::density(int column) const {
  const Column others = evidence_without(column);
  return (ways_in_ * others * densities_.col(column).array()).sum() / (chances_ * others).sum();
}

void ChainFilter::see(int after, bool learns) {
  Column evidence = evidence_without(-1);
  evidence /= (chances_ * evidence).sum();
  chances_ = (chances_ * evidence).max(std::exp(-kFarthestLink));
  after_ = (entering_ > 0.5).select(after, after_);
  if (present_ != kOutOfChain)
    stayed_ = likeliest() == present_ ? chances_[present_] : stayed_ * evidence[present_];
  for (ColumnRegimes& column : columns_) column.see(chances_, learns);
}

int ChainFilter::likeliest() const {
  return static_cast<int>(std::max_element(chances_.data(), chances_.data() + chances_.size()) -
                          chances_.data());
}

// If each switch that is told has this risk of being none, false ones are `arl` rows apart.
int ChainFilter::arrival() const {
  const double risk = std::min(1 / (plan_->arl * plan_->chain->rate), kMostSwitchRisk);
  const int regime = likeliest();
  const double others = 1 - chances_[regime] - (present_ == kOutOfChain ? 0 : chances_[present_]);
  return regime != present_ && stayed_ < risk && others < kMostSwitchRisk ? regime : kOutOfChain;
}

void ChainFilter::enter(int regime) {
  present_ = regime;
  stayed_ = regime == kOutOfChain ? 0 : 1;
  // The next spell begins after this one.
  for (int k = 0; regime != kOutOfChain && k < count_of(after_); ++k) {
    if (k != regime) after_[k] = std::max(after_[k], after_[regime] + 1);
  }
}

void ChainFilter::keep(Archive& archive) {
  archive(columns_, chances_, after_, present_, stayed_, time_);
  Archive::require(present_ >= kOutOfChain && present_ < count_of(chances_));
}

}  // namespace vsbt
