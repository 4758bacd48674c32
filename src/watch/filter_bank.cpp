#include "watch/filter_bank.h"

#include <Eigen/Cholesky>

namespace vsbt {

namespace {

// A shift of one deviation is nearly always noticed within so many rows.
constexpr int kQueuedRows = 40;
// Each rung is twice as fast as the last. The slowest has a memory of 140 rows, and the fastest is
// nearly a random walk.
constexpr int kDriftingRungs = 8;
constexpr double kFastestRung = 0.9;
// The prior odds of a rung against the next that is nearer to the fit's. They are short, since a
// fit can miss a drift by taking it for a few changes or a trend.
constexpr double kRungOdds = 0.75;
// The weights move little in so many rows.
constexpr int kRowsBetweenWeighings = 16;
// The fit's lags count as so many rows.
constexpr double kLagPriorRows = 20;
// Errors are of about unit size. Far smaller ones are of values that never move, which say nothing.
constexpr double kLeastSquare = 0.25;
// Lags that sum to more leave the level unknown for good.
constexpr double kMostPersistence = 0.98;

}  // namespace

FilterBank::FilterBank(const ColumnPlan& plan) : plan_(&plan), smoothing_(plan.smoothing) {
  set_lags(plan.lags);
  const int size = count_of(lags_) + 1;
  Filter filter{{}, Column::Zero(size), Matrix::Zero(size, size)};
  filter.state = {{plan.level, plan.noise}, plan.slope, 0, plan.has_slope ? plan.noise : 0};
  const double slowest = std::ldexp(kFastestRung, -kDriftingRungs);
  for (int step = 0; step <= (plan.may_drift ? kDriftingRungs : 0); ++step) {
    const double smoothing = std::ldexp(slowest, step);
    const double rungs_away = std::abs(std::log2(smoothing / std::max(plan.smoothing, slowest)));
    const double log_prior = rungs_away * std::log(kRungOdds);
    rungs_.push_back({step > 0 ? smoothing : 0, log_prior, filter, filter});
  }
}

void FilterBank::add(const Lesson& lesson, double typical) {
  queue_.push_back(lesson);
  if (count_of(queue_) <= kQueuedRows) return;
  learn(queue_.front(), typical);
  queue_.pop_front();
}

void FilterBank::mark(int rows_ago, double jump, double turn) {
  if (queue_.empty()) return;
  Lesson& first = queue_[count_of(queue_) - std::clamp(rows_ago, 1, count_of(queue_))];
  first.jump += jump;
  first.turn += turn;
}

void FilterBank::withdraw(int rows) {
  for (int i = std::max(count_of(queue_) - rows, 0); i < count_of(queue_); ++i)
    queue_[i].value = kNotANumber;
}

void FilterBank::keep(Archive& archive) {
  archive.varying(queue_, Lesson(), kQueuedRows);
  archive(rungs_, rows_, unbroken_, unweighed_, smoothing_, lags_, reversion_, lever_);
}

void FilterBank::learn(const Lesson& lesson, double typical) {
  const bool has_changed = lesson.jump + lesson.turn > 0;
  if (has_changed) branch(lesson);
  if (has_changed || lesson.absent > 0) unbroken_ = 0;
  unbroken_ = std::isnan(lesson.value) ? 0 : std::min(unbroken_, count_of(lags_)) + 1;
  for (Rung& rung : rungs_) {
    see(rung.steady, rung.smoothing, lesson, typical);
    see(rung.changed, rung.smoothing, lesson, typical);
  }
  if (unbroken_ <= count_of(lags_)) return;
  rows_ += 1;
  if (++unweighed_ == kRowsBetweenWeighings) weigh();
}

void FilterBank::see(Filter& filter, double smoothing, const Lesson& lesson, double typical) const {
  plan_->move(filter.state, lesson.elapsed, square(plan_->drift.step_size(smoothing)) * typical);
  if (std::isnan(lesson.value)) return;
  const double noise = plan_->noise_share(smoothing) * lesson.variance;
  const double variance = filter.state.variance + noise;
  Column& errors = filter.errors;
  push_newest(errors, (lesson.value - filter.state.mean) / std::sqrt(variance));
  filter.state.observe(lesson.value, noise);
  if (unbroken_ <= count_of(lags_)) return;
  for (int i = 0; i < count_of(errors); ++i) {
    for (int j = 0; j < count_of(errors); ++j)
      filter.scatter(j, i) += lesson.weight * errors[i] * errors[j];
  }
  filter.cost += std::log(variance / lesson.variance) / 2;
}

double FilterBank::solve(const Filter& filter, Column& lags) const {
  const int order = count_of(plan_->lags);
  lags = plan_->lags;
  if (rows_ == 0) return -filter.cost;
  const Matrix& scatter = filter.scatter;
  const double prior = kLagPriorRows * std::max(scatter(0, 0) / rows_, kLeastSquare);
  const Vector pull = scatter.col(0).tail(order) + prior * lags.matrix();
  const Matrix precision =
      scatter.bottomRightCorner(order, order) + prior * Matrix::Identity(order, order);
  const Vector best = precision.llt().solve(pull);
  const double squares = scatter(0, 0) + prior * lags.square().sum() - best.dot(pull);
  lags = best;
  const double size = std::max(squares / rows_, kLeastSquare);
  return -filter.cost - (rows_ * std::log(size) + squares / size) / 2;
}

void FilterBank::branch(const Lesson& lesson) {
  Column lags;
  for (Rung& rung : rungs_) {
    if (solve(rung.changed, lags) > solve(rung.steady, lags)) rung.steady = rung.changed;
    rung.changed = rung.steady;
    rung.changed.state.variance += lesson.jump;
    rung.changed.state.slope_variance += lesson.turn;
    // A change could have been at any row that is remembered, and of any size.
    rung.changed.cost += std::log(kWatchMemory) + std::log1p(lesson.jump / lesson.variance) / 2;
  }
}

void FilterBank::weigh() {
  const double kept = 1 - unweighed_ / kWatchMemory;
  unweighed_ = 0;
  double log_total = -kInfinity;
  double squared = 0;
  Column mean = Column::Zero(count_of(lags_));
  Column lags;
  for (Rung& rung : rungs_) {
    for (Filter* filter : {&rung.steady, &rung.changed}) {
      const double log_weight = solve(*filter, lags) + rung.log_prior;
      log_total = log_add(log_total, log_weight);
      const double share = std::exp(log_weight - log_total);
      squared += share * (square(rung.smoothing) - squared);
      mean += share * (lags - mean);
      filter->scatter *= kept;
      filter->cost *= kept;
    }
  }
  rows_ *= kept;
  smoothing_ = std::sqrt(squared);
  set_lags(mean);
}

void FilterBank::set_lags(const Column& lags) {
  lags_ = lags * (kMostPersistence / std::max(lags.sum(), kMostPersistence));
  reversion_ = 1 - lags_.sum();
  lever_ = 0;
  for (int j = 0; j < count_of(lags_); ++j) lever_ += (j + 1) * lags_[j] / reversion_;
}

}  // namespace vsbt
