#include "background/wander/wander.h"

#include <utility>

#include "background/noise/first_weights.h"
#include "background/noise/reweigh.h"
#include "base/priors.h"
#include "base/sizes.h"

namespace vsbt {
namespace {

constexpr double kSlowWalk = 0.05;

constexpr int kMostRounds = 8;

// With more jumps, no one jump moves the estimate of the walk.
constexpr int kFewJumps = 8;

// A jump with this gain stays whatever the walk makes of its absence.
constexpr double kSafeGain = 12;

bool is_thorough(const LocalLevel& walk) {
  return affords_thorough(walk.rows(), count_of(walk.jumps) + 1);
}

}  // namespace

Wander::Wander(std::shared_ptr<const Series> series, WanderTerms terms, const Settings& settings,
               Monitor& monitor)
    : monitor_(&monitor),
      search_(std::make_shared<const JumpSearch>(*series, settings, monitor)),
      order_(terms.order),
      student_(terms.student) {
  walk_.motion = terms.motion;
  if (walk_.has_ar_state()) walk_.kept = 0.5;
  // Lags and a fast walk explain the same thing, and only a slow walk leaves them anything.
  if (order_ > 0) walk_.smoothing = kSlowWalk;
  if (student_) {
    weighting_ = spike_weights(*series, 0, monitor);
    if (series->precision.size() > 0) weighting_.weight /= series->precision;
  }
  carry_to(std::move(series), {});
}

void Wander::carry_to(std::shared_ptr<const Series> series, Column noise_size) {
  // The predictions of the missing values move with their neighbours, until they are made again.
  const Column predicted =
      inflation_.size() > 0 ? Column(lags_ + series->value - series_->value) : Column();
  series_ = std::move(series);
  noise_size_ = std::move(noise_size);
  const Column& value = series_->value;
  // A working value says nothing without its precision, whose size is not near 1.
  if (series_->observation) unit_ = series_->row_weights().sum() / series_->usable_rows();
  const auto mean_of = [this](const auto& terms) {
    return series_->observation ? (terms * series_->precision).sum() / series_->precision.sum()
                                : terms.mean();
  };
  spread_ = std::max(mean_of((value - mean_of(value)).square()), series_->variance_floor);
  log_precisions_ = series_->log_precision(series_->precision);
  if (order_ > 0 && (student_ || series_->has_gaps))
    lags_ = student_ ? spike_weights(*series_, order_, *monitor_).lags : value;
  for (int t = 0; t < predicted.size(); ++t) {
    if (!series_->observed[t]) lags_[t] = predicted[t];
  }
  walk_.value = value;
  walk_.step = noise_size_.size() > 0 ? noise_size_ : Column(Column::Ones(value.size()));
  const Column& position = series_->position;
  walk_.elapsed.setOnes(position.size());
  for (int t = 1; t < position.size(); ++t) walk_.elapsed[t] = position[t] - position[t - 1];
  if (position.size() > 0) walk_.step *= walk_.elapsed;
  lay_out_noise();
}

double Wander::own_noise(int t) const {
  return (noise_size_.size() > 0 ? noise_size_[t] : 1) * unit_ / series_->precision_at(t);
}

double Wander::row_noise(int t) const {
  if (!series_->is_usable(t)) return kInfinity;
  const double precision = series_->precision_at(t) * (student_ ? weighting_.weight[t] : 1);
  return (noise_size_.size() > 0 ? noise_size_[t] : 1) * unit_ / precision *
         (inflation_.size() > 0 ? inflation_[t] : 1);
}

void Wander::lay_out_noise() {
  walk_.noise.resize(series_->size());
  for (int t = 0; t < series_->size(); ++t) walk_.noise[t] = row_noise(t);
}

// Each row is judged by what the others say of the level there, so an outlier cannot hide itself.
void Wander::reweigh() {
  Column squared = Column::Zero(walk_.rows());
  const double df = std::min(weighting_.df, kFirstDegrees);
  const double own_share = 1 / (df + 1);
  walk_.each_block([&](int begin, int end) {
    walk_.both_ways(begin, end, [&](int t, const DriftState& before, const DriftState& after) {
      if (!series_->is_usable(t)) return;
      const Level others = Sides(before, after).joined();
      // In units of the row's noise, were it ordinary.
      const double precision = 1 / (walk_.noise_at(t) * weighting_.weight[t]);
      const double distance = square(walk_.value[t] - others.mean) * precision;
      const double variance = others.variance * precision;
      double size = distance / (variance + 1);
      // An outlier pulls less on the level, which shows it up more.
      for (int round = 0; round < (size > 1 ? 3 : 1); ++round) {
        const double own = (df + size) * own_share;
        const double left = 1 / (variance + own);
        size = others.known() ? own * left * (own * left * distance + variance) : own;
      }
      squared[t] = size > kSpikeSquare ? -size : size;
    });
  });
  monitor_->tick(100 * walk_.rows());
  weighting_ = {};
  weighting_.weight = Column::Ones(walk_.rows());
  apply_student(*series_, 0, squared, weighting_);
  weighting_.log_constant -=
      series_->log_precision(weighting_.weight) + (search_->settings().student ? 0 : kTermCost);
  lay_out_noise();
}

// In place of the filter's flat prior, a Cauchy one at the slope that would cross the series'
// spread in its span. Time may run either way, so it is put on the last slope.
double Wander::log_prior_of_slope() const {
  const DriftState last = walk_.forward(walk_.block_begin(count_of(walk_.jumps)), walk_.rows(),
                                        [](int /*t*/, const DriftState& /*state*/) {});
  const double span = series_->position_at(walk_.rows() - 1) + 1;
  const double width = 12 * spread_ / square(span) + last.slope_variance;
  return std::log(2 * LocalLevel::kFlatSlope * walk_.variance * width / kPi) / 2 -
         std::log(width + square(last.slope));
}

void Wander::update_prior() {
  // The first level is Cauchy about the series' mean, as a regime's is.
  const double first = walk_.value[series_->first] - walk_.value.mean();
  const double level = std::log(std::sqrt(spread_) / (kPi * (spread_ + square(first))));
  // Independent noise, a plain random walk and a walk seen through noise are equally likely
  // beforehand. The last has a uniform smoothing, integrated by Laplace's method. Its estimate has
  // variance a (2 - a) / n, and a curve's a third of that.
  const double a = walk_.smoothing;
  const double variance = a * (2 - a) / (walk_.curves() ? 3 : 1) / series_->usable_rows();
  const double width = std::log(2 * kPi * variance) / 2;
  const double form = walk_.curves() ? width + log_prior_of_slope() - kCurveCost
                                     : log_add(-square(1 - a) / (2 * variance), width);
  excess_.reset();
  const bool is_offered = series_->observation && !search_->settings().wander;
  log_prior_ = level + form - (is_offered ? kWanderingRateCost : 0) + search_->log_prior(walk_) -
               slopes_cost_ + weighting_.log_constant;
}

double Wander::log_constant() const {
  if (!excess_ && series_->observation)
    excess_ = series_->observation->excess(walk_.value - smoothed(), noise());
  return series_->log_constant - log_precisions_ + log_prior_ + excess_.value_or(0);
}

void Wander::estimate() {
  if (log_likelihood_ == 0) set_smoothing(log_odds());
  fit_slopes();
  walk_.has_ar_state() ? fit_ar_state() : fit_smoothing();
}

void Wander::start_from(const std::vector<int>& cuts) {
  walk_.jumps = search_->admissible(cuts);
  smoothing_step_ = 1;
  estimate();
  update_prior();
}

void Wander::keep_to(const std::vector<int>& cuts) {
  walk_.jumps = search_->admissible(cuts);
  for (int i = count_of(walk_.jumps) - 1; i >= 0; --i) {
    const int cut = walk_.jumps[i];
    if (search_->in_place(walk_, i).gain <= search_->log_prior_at(cut))
      walk_.jumps.erase(walk_.jumps.begin() + i);
  }
  start_from(walk_.jumps);
}

void Wander::take_first_look() {
  if (walk_.jumps.empty() && search_->improve(walk_)) estimate();
  for (int round = 0; round < kMostRounds; ++round) {
    const std::size_t before = walk_.jumps.size();
    const double likelihood = log_likelihood_;
    search_->tidy(walk_);
    if (walk_.jumps.size() == before && !student_ && order_ == 0) break;
    if (student_) reweigh();
    estimate();
    if (walk_.jumps.size() == before &&
        std::abs(log_likelihood_ - likelihood) < std::sqrt(walk_.rows()) / 4)
      break;
  }
  update_prior();
}

void Wander::start_from_steps() {
  std::vector<double> steps;
  for (int t = series_->first + 1; t < walk_.rows(); ++t) {
    if (series_->is_usable(t)) steps.push_back(series_->squared_step(t));
  }
  walk_.jumps = search_->admissible({});
  walk_.smoothing = 1.0 / walk_.rows();
  walk_.variance =
      std::max(steps.empty() ? 0 : median_of(steps) / (2 * kMedianSquare), series_->variance_floor);
  search_->improve(walk_);
  if (order_ > 0) walk_.smoothing = kSlowWalk;
  start_from(walk_.jumps);
}

double Wander::worth_of(int index) const {
  const JumpProfile places = search_->around(walk_, index);
  const bool known = search_->is_known(walk_.jumps[index]);
  const double gain =
      places.log_total() + (known ? 0 : search_->log_odds(count_of(walk_.jumps) - 1));
  if (gain > kSafeGain || count_of(walk_.jumps) > kFewJumps || !is_thorough(walk_) || known)
    return gain;
  Wander without = *this;
  without.walk_.jumps.erase(without.walk_.jumps.begin() + index);
  without.estimate();
  without.update_prior();
  return std::min(gain, score() - without.score());
}

void Wander::settle() {
  const double least_rise = negligible_rise(walk_.rows());
  double before = -kInfinity;
  if (slopes_.size() > 0) fit_slopes();
  for (int round = 0; round < kMostRounds; ++round) {
    const bool moved = search_->improve(walk_);
    if (student_) reweigh();
    estimate();
    const double now = log_likelihood_ + weighting_.log_constant;
    const bool rests = now < before + least_rise;
    if (moved ? rests && !is_thorough(walk_) : rests || (!student_ && order_ == 0)) break;
    before = now;
  }
  update_prior();
  for (int i = count_of(walk_.jumps) - 1; i >= 0 && count_of(walk_.jumps) <= kFewJumps; --i) {
    if (search_->is_known(walk_.jumps[i]) || worth_of(i) > 0) continue;
    walk_.jumps.erase(walk_.jumps.begin() + i);
    estimate();
    update_prior();
  }
}

Series Wander::innovations() const {
  Series errors = *series_;
  errors.regressors.resize(walk_.rows(), 0);
  errors.precision.resize(0);
  errors.observation = nullptr;
  if (errors.known_noise > 0) errors.known_noise = walk_.variance;
  errors.usable = Column::Zero(walk_.rows());
  Column precision = Column::Ones(walk_.rows());
  walk_.each_block([&](int begin, int end) {
    walk_.forward(begin, end, [&](int t, const Level& level) {
      const double variance = level.variance + walk_.noise_at(t);
      errors.value[t] = variance < kInfinity ? walk_.value[t] - level.mean : 0;
      if (variance == kInfinity) return;
      errors.usable[t] = 1;
      precision[t] = walk_.variance * (noise_size_.size() > 0 ? noise_size_[t] : 1) / variance;
    });
  });
  errors.log_constant = log_constant();
  errors.weigh(precision);
  return errors;
}

Column Wander::errors_of(Column values) const {
  LocalLevel other = walk_;
  other.value = values;
  other.each_block([&](int begin, int end) {
    other.forward(begin, end, [&](int t, const Level& level) {
      values[t] = level.known() ? values[t] - level.mean : 0;
    });
  });
  return values;
}

Column Wander::smoothed() const {
  Column path(walk_.rows());
  walk_.each_block([&](int begin, int end) {
    walk_.both_ways(begin, end, [&](int t, const DriftState& before, const DriftState& after) {
      Level level = Sides(before, after).joined();
      level.observe(walk_.value[t], walk_.noise_at(t));
      path[t] = level.mean;
    });
  });
  return path;
}

}  // namespace vsbt
