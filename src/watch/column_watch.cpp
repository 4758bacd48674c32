#include "watch/column_watch.h"

#include <utility>

namespace vsbt {

namespace {

// As in R/episodes-outliers.R, an outlier is Cauchy on this scale, in deviations of the noise.
constexpr double kOutlierScale = 5;
// Outliers are never taken to be rarer than this, nor so common that they are the rule.
constexpr double kLeastOutlierRate = 0.002;
constexpr double kMostOutlierRate = 0.25;
// Their rate, and the size of a usual row, follow about so many of the last rows.
constexpr double kRecentRows = 200;
// What a row tells of the tail: 1.5 for normal noise, and less for any other.
constexpr double kTailInformation = 1;
// Heavier tails have no variance, and are left to the outliers.
constexpr double kHeaviestTail = 0.5;
// The prior log odds that a change is of more than it first seems: a chance of about one in four.
constexpr double kLooserScore = -1;
// Below this a density has no digits left.
constexpr double kLeastDensity = 1e-250;

}  // namespace

ColumnWatch::ColumnWatch(const ColumnPlan& plan)
    : plan_(&plan),
      filters_(plan),
      effects_(plan),
      normal_(plan),
      former_(plan),
      reference_(normal_.bearing),
      recent_level_(plan.level),
      outlier_rate_(kLeastOutlierRate),
      tail_(1 / plan.df),
      tail_rows_(kRecentRows) {}

Scene ColumnWatch::scene() const {
  return {*plan_, filters_, row_, typical_, offset_variance_, tail_};
}

Prediction ColumnWatch::advance(const WatchedRow& row, const Column& terms) {
  row_ = row;
  row_.offset += effects_.advance(terms);
  offset_variance_ = effects_.variance(terms);
  if (plan_->noise_law.power > 0) row_.size *= plan_->noise_law.size_at(recent_level_);
  const Scene now = scene();
  normal_.advance(now);
  if (is_on_trial_) former_.advance(now);
  reference_.advance(now, row.elapsed);
  if (excursion_) excursion_->advance(now);
  suspects_.advance(now);
  rivals_.advance(now);
  recover();
  return normal_.predict(scene());
}

Scene ColumnWatch::scene_of_row() const {
  Scene now = scene();
  if (std::isnan(row_.value)) return now;
  const Prediction said = normal_.predict(now);
  now.outlier_rate = outlier_rate_;
  now.outlier_density =
      std::max(plan_->law.density(row_, said.centre, square(kOutlierScale) * said.variance, 1),
               kLeastDensity);
  return now;
}

double ColumnWatch::see(const Column& terms, std::optional<double> explained) {
  const Scene now = scene_of_row();
  const Prediction said = normal_.predict(now);
  const bool is_observed = !std::isnan(row_.value);
  const double noise = normal_.bearing.noise;
  const double ratio =
      excursion_ ? density_from(excursion_->home, now) / density_from(excursion_->away, now) : 1;
  home_support_ = std::isnormal(ratio) ? std::log(ratio) : 0;
  const Track::Sight sight = normal_.see(now);
  // One outlier alone is evidence of nothing.
  const double lone_outlier = sight.outlier * (1 - last_outlier_);
  const double density = rivals_.see(now, sight.density);
  suspects_.see(now, is_observed ? explained.value_or(density) : density, 1 - lone_outlier);
  if (is_on_trial_)
    support_ += std::min(std::log(sight.density / former_.see(now).density), kMostRowEvidence);

  Lesson lesson{kNotANumber, noise * said.unit, sight.weight, row_.elapsed, row_.absent};
  if (is_observed && !is_paused_ && !explained) {
    learn(said, sight, terms);
    if (sight.outlier < 0.5) lesson.value = said.centre - row_.offset + sight.error;
  }
  if (is_observed) {
    last_outlier_ = sight.outlier;
    recent_level_ = NoiseLaw::follow(recent_level_, row_.value);
  }
  filters_.add(lesson, noise * typical_);
  const double slope = normal_.bearing.state.slope;
  rivals_.revise(normal_);
  change_rows_ = std::min(change_rows_ + 1, kHorizon);
  filters_.mark(change_rows_, 0, square(normal_.bearing.state.slope - slope));
  recover();
  return density;
}

double ColumnWatch::density_from(const Bearing& bearing, const Scene& scene) const {
  Track track = normal_;
  track.bearing = bearing;
  return track.see(scene).density;
}

void ColumnWatch::learn(const Prediction& said, const Track::Sight& sight, const Column& terms) {
  const RowLaw& law = plan_->law;
  seen_ = std::min(seen_ + 1, kRecentRows);
  // A rate drifts no less for being counted better, so its first rows set the unit of its steps.
  if (!law.is_counted() || seen_ < kRecentRows)
    typical_ = law.learnable(1 / (1 / typical_ + (1 / said.unit - 1 / typical_) / seen_));
  outlier_rate_ += (sight.outlier - outlier_rate_) / kRecentRows;
  outlier_rate_ = std::clamp(outlier_rate_, kLeastOutlierRate, kMostOutlierRate);
  if (!law.is_counted()) learn_tail(1 / said.df, sight);
  if (sight.outlier >= 0.5 || offset_variance_ == 0) return;
  // A row in a mode is read as if it were in none.
  const double centre = law.is_counted() ? said.centre : row_.value - sight.error;
  effects_.learn(terms, law.read(row_, centre, offset_variance_, said.variance / sight.weight));
}

// Values that span some thirty orders of magnitude can leave a variance with no digits. The column
// is then learnt afresh, since a watch must go on.
void ColumnWatch::recover() {
  const Prediction said = normal_.predict(scene());
  if (said.uncertainty >= 0 && std::isfinite(said.centre + said.variance)) return;
  filters_ = FilterBank(*plan_);
  effects_ = OutsideEffects(*plan_);
  normal_ = Track(*plan_);
  reference_ = normal_.bearing;
  if (excursion_) excursion_ = {reference_, reference_};
  typical_ = 1;
  offset_variance_ = tail_ = last_outlier_ = 0;
  outlier_rate_ = kLeastOutlierRate;
  close_case();
}

// A step of Fisher scoring.
void ColumnWatch::learn_tail(double tail, const Track::Sight& sight) {
  const double squared = sight.squared;
  const double pull = (1 + tail) * squared / (1 + tail * squared);
  const double score = (std::log1p(tail * squared) / tail - pull) / (2 * tail) - 1 / (4 + tail) -
                       (pull - 1) / (1 + tail);
  tail_rows_ = std::min(tail_rows_ + 1, kWatchMemory);
  tail_ = std::clamp(tail_ + (1 - sight.outlier) * score / (tail_rows_ * kTailInformation), 0.0,
                     kHeaviestTail);
}

void ColumnWatch::accept(const Suspect& best, bool is_changed, int rows) {
  rivals_.clear();
  for (int kind = 0; kind < kChangeKinds; ++kind) {
    const Suspect& other = suspects_.best_of(kind);
    if (!is_changed || &other != &best)
      rivals_.add(other.track, other.score - (is_changed ? best.score : 0));
  }
  has_changed_ = is_on_trial_ = is_changed;
  support_ = 0;
  change_rows_ = rows - best.after;
  if (is_changed) {
    former_ = std::exchange(normal_, best.track);
    last_outlier_ = 0;
    if (!plan_->law.is_counted()) seen_ = 1;
    const Bearing& fresh = normal_.bearing;
    const double jump =
        square(fresh.state.mean - former_.bearing.state.mean) + fresh.noise * typical_;
    filters_.mark(change_rows_, jump, square(fresh.state.slope - former_.bearing.state.slope));
    add_looser_rivals(jump, best.age + 1);
  }
  suspects_.clear();
}

void ColumnWatch::add_looser_rivals(double jump, double elapsed) {
  Track looser = normal_;
  const double noise = looser.bearing.noise;
  looser.bearing.state.variance += typical_;
  Track ramp = looser;
  looser.bearing.guess_noise(noise);
  if (plan_->has_noise) rivals_.add(looser, kLooserScore);
  // A step may be the mean of a ramp so far, which has then gone about twice as far.
  const double move = plan_->law.learnable(jump) * square(filters_.reversion()) / noise;
  ramp.bearing.state.variance += move / 4;
  ramp.bearing.add_slope_variance(move / square(elapsed), elapsed / 2);
  if (!plan_->drift.has_ar_state()) rivals_.add(ramp, kLooserScore);
}

void ColumnWatch::hold_reference(const Suspect& best) {
  reference_ = best.before;
  reference_.advance(scene(), best.age);
}

void ColumnWatch::restore_reference(int rows) {
  normal_.bearing = reference_;
  filters_.withdraw(rows);
  suspects_.clear();
  close_case();
  last_outlier_ = 1;
}

Excursion ColumnWatch::go_home(int rows) {
  const Excursion ended = *std::exchange(excursion_, std::nullopt);
  reference_ = ended.home;
  restore_reference(rows);
  return ended;
}

Stance ColumnWatch::stance(const Bearing& bearing, const Bearing& at) const {
  const double link = plan_->law.within_reach(at.level(*plan_));
  // The derivative of the user's value in the link.
  const double level = plan_->to_user(link);
  const RowLaw::Of of = plan_->law.of;
  const double gain = of == RowLaw::Of::kMeasurements
                          ? plan_->scale.unit * (plan_->scale.log ? level : 1)
                          : level * (of == RowLaw::Of::kSuccesses ? 1 - level : 1);
  const double unit = plan_->law.is_counted() ? plan_->law.unit(row_, link) : typical_;
  const bool slopes =
      !plan_->drift.has_ar_state() && square(bearing.state.slope * filters_.reversion()) >
                                          4 * bearing.noise * bearing.state.slope_variance;
  return {level, gain * std::sqrt(bearing.level_variance(scene())),
          slopes ? gain * bearing.state.slope : 0, gain * std::sqrt(bearing.noise * unit),
          bearing.noise_rows};
}

double ColumnWatch::spread_change() const {
  return now().spread - stance(reference_, normal_.bearing).spread;
}

void ColumnWatch::keep(Archive& archive) {
  archive(filters_, effects_, normal_, reference_, recent_level_, typical_, seen_, outlier_rate_,
          last_outlier_, tail_, tail_rows_, former_, support_, change_rows_, has_changed_,
          is_on_trial_, is_paused_);
  suspects_.keep(archive, normal_);
  rivals_.keep(archive, normal_);
}

}  // namespace vsbt
