#include "selection/count/count_fit.h"

#include <utility>

#include "base/priors.h"
#include "base/sizes.h"
#include "posterior/cut_location.h"
#include "search/known_cuts.h"
#include "search/number.h"
#include "search/search.h"
#include "selection/regression/regression_candidate.h"
#include "selection/regression/term_search.h"

namespace vsbt {
namespace {

constexpr int kMostCountRounds = 8;

// Fisher scoring lowers the link of rows without events by 1 a step, and it may have 10 to fall.
constexpr int kMostScorings = 16;

// Of a bend, in the log ratio of its line's ends: a step that shows which way the score rises, and
// the error that is left.
constexpr double kBendProbe = 0.5;
constexpr double kBendTolerance = 0.05;

// Beside a wave that gains ten times as much, the rest are those that chance let in.
constexpr double kAlternationOdds = 10;

}  // namespace

CountFit::CountFit(const Task& task, std::shared_ptr<const Series> series,
                   const std::shared_ptr<const Counts>& counts, const Periods& periods)
    : monitor_(&task.monitor),
      settings_(task.settings),
      sharing_(task.settings),
      series_(std::move(series)),
      links_{Column::Constant(counts->rows(), counts->overall_link()),
             Column::Zero(counts->rows())} {
  sharing_.shared = {"slope", "noise", "season", "regressors"};
  settings_.only_known = settings_.only_known || !settings_.varies("level");
  link_ = std::make_shared<const Link>(counts, links_.offset);
  if (!periods.all().empty()) {
    season_ = std::make_shared<const Season>(background().applied_to(*series_), periods,
                                             settings_.keep_periods, *monitor_);
  }
  // Spikes would bend the first season, and a sharp season looks like spikes until it is fitted.
  if (!is_plain()) {
    fit_background(segments_between({}, counts->rows()));
    link_ = std::make_shared<const Link>(counts, links_.offset);
  }
  search();
  if (season_ && season_->cost() == 0) season_ = nullptr;
}

bool CountFit::is_thorough() const {
  return affords_thorough(series_->size(), partition_ ? partition_->size() : 1);
}

double CountFit::least_rise() const {
  return is_thorough() ? kLeastStepRise : least_round_rise(series_->size());
}

Background CountFit::background() const {
  Background background{{link_}};
  if (season_) background.parts.push_back(season_);
  if (bend_) background.parts.push_back(bend_);
  return background;
}

bool CountFit::alternates() const {
  if (!season_) return false;
  double own = 0;
  double others = 0;
  for (const Harmonic& wave : season_->kept())
    (wave.frequency() == 0.5 ? own : others) += wave.gain;
  return own > kAlternationOdds * others;
}

Record CountFit::terms() const {
  return regression_terms(*series_, {0, trend_, false}, background(), {}, false);
}

RegressionFit CountFit::linked(const Segments& segments, const Settings& settings) const {
  const TrialRunner runner = runner_for(*series_, background(), settings, *monitor_);
  return {series_, background(), runner.at({0, trend_, false}, segments), {}};
}

// A regression takes the prior of its level from the values, which is worth a few units of log
// evidence. It gives up what that gains for a single rate.
RegressionFit CountFit::linked_rival(const Settings& settings) const {
  CountFit rival = *this;
  if (is_thorough()) {
    CountFit whole = *this;
    whole.settings_.n_changes.reset();
    whole.hold(segments_between({}, series_->size()));
    const auto series = std::make_shared<Series>(*series_);
    series->log_constant -=
        whole.linked(whole.partition().segments(), without_number(settings)).score() -
        whole.score();
    rival.series_ = series;
  }
  return rival.linked(partition().segments(), settings);
}

void CountFit::fit_background(const Segments& segments) {
  RegressionFit fit = linked(segments);
  for (int step = 0; step < kMostScorings; ++step) {
    const double before = fit.score();
    fit.background.refit(*series_, regression_residuals(fit.trial.partition), *monitor_);
    link_ = std::static_pointer_cast<const Link>(fit.background.parts.front());
    if (season_) season_ = std::static_pointer_cast<const Season>(fit.background.parts[1]);
    fit = linked(segments);
    if (std::abs(fit.score() - before) < least_rise()) break;
  }
  const Partition& partition = fit.trial.partition;
  const std::vector<GaussGamma> regimes = regressions_in(partition);
  for (const Segment& segment : partition.segments())
    links_.level.segment(segment.begin, segment.length()).fill(regimes[segment.regime].mean[0]);
  links_.offset = link_->fitted(regression_residuals(partition).value) - links_.level;
  background_cost_ = regression_of(partition.objective()).regime.shared().cost +
                     (season_ ? season_->cost() : 0) + (bend_ ? bend_->cost() : 0) +
                     (trend_ && !settings_.trend ? kTermCost : 0);
}

void CountFit::build(const Segments& segments) {
  family_ = tally(link_->counts(), links_, link_->dispersion(), *monitor_);
  objective_ = std::make_shared<const Objective>(family_, settings_, *monitor_);
  partition_.emplace(*objective_, segments);
}

void CountFit::search() {
  const Segments whole = segments_between({}, series_->size());
  if (!is_plain()) fit_background(whole);
  if (is_plain()) link_ = link_->about(links_.level, 1, *monitor_);
  link_ = link_->before_search();
  build(whole);
  settle(vsbt::search(*objective_, default_cell(series_->size())).segments());
}

void CountFit::settle(const Segments& segments) {
  hold(segments);
  for (int round = 0; round < kMostCountRounds; ++round) {
    const Partition moved = refine(*objective_, partition_->segments());
    if (moved.segments() == partition_->segments()) break;
    const double before = score_;
    hold(moved.segments());
    if (score_ < before + least_rise()) break;
  }
  // The background was fitted to suit the cuts, so doing without them needs a trial of its own.
  const Segments fewest = fewest_segments(*objective_);
  if (partition_->size() <= count_of(fewest) || !is_thorough()) return;
  CountFit rival = *this;
  rival.hold(fewest);
  if (rival.score_ > score_) *this = std::move(rival);
}

void CountFit::hold(const Segments& segments) {
  const Partition given(*objective_, segments);
  if (is_plain()) {
    links_.offset.setZero();
    for (const Segment& segment : given.segments()) {
      links_.level.segment(segment.begin, segment.length())
          .fill(family_->regime(given.pools()[segment.regime].statistics).level());
    }
  } else {
    fit_background(segments);
  }
  const Column link = links_.level + links_.offset;
  const int parameters = given.counts().regimes + static_cast<int>(trend_) +
                         static_cast<int>(series_->regressors.cols()) +
                         (season_ ? 2 * count_of(season_->kept()) : 0);
  link_ = link_->about(link, parameters, *monitor_);
  build(segments);

  // The family's evidence, with its likelihood at the fitted levels replaced by the exact one.
  score_ = partition_->score() + sum_over_positions(*partition_) + series_->log_constant -
           link_->cost() - background_cost_ +
           log_mass_of(link_->counts(), link, link_->dispersion());
  std::vector<bool> counted(partition_->pools().size());
  for (const Segment& segment : partition_->segments()) {
    if (counted[segment.regime]) continue;
    counted[segment.regime] = true;
    score_ -= family_->log_likelihood(partition_->pools()[segment.regime].statistics,
                                      links_.level[segment.begin]);
  }
}

// The score test, against Schwarz's penalty. Steps that stand in for a trend each keep its slope.
bool CountFit::may_have_trend() const {
  if (!is_long(series_->size()) || !are_many(partition().size())) return true;
  const Column weight = link_->weight(*series_);
  const Column residual = -link_->offset(*series_) - links_.level - links_.offset;
  // For each regime, the weighted sums of 1, the time and the residual.
  Eigen::ArrayX3d sums = Eigen::ArrayX3d::Zero(count_of(partition().pools()), 3);
  const Column& time = series_->time;
  for (const Segment& segment : partition().segments()) {
    for (int t = segment.begin; t < segment.end; ++t)
      sums.row(segment.regime) += weight[t] * Eigen::Array3d(1, time[t], residual[t]);
  }
  const Column centres = sums.col(1) / sums.col(0);
  const double score = (weight * time * residual).sum() - (centres * sums.col(2)).sum();
  const double information = (weight * time.square()).sum() - (centres * sums.col(1)).sum();
  return square(score) > information * std::log(series_->size());
}

CountFit CountFit::with_trend() const {
  CountFit kept = *this;
  kept.trend_ = true;
  if (!is_thorough() && !settings_.trend) {
    kept.hold(partition().segments());
    if (kept.score() < score()) return kept;
  }
  kept.settle(partition().segments());
  if (kept.partition().size() == 1) return kept;
  CountFit afresh = kept;
  afresh.search();
  return afresh.score() > kept.score() ? afresh : kept;
}

double CountFit::score_if_bent(double log_ratio, const Segments& segments) {
  bend_ = std::make_shared<Bend>(log_ratio, 0);
  hold(segments);
  return score_;
}

// By golden sections. The log ratio is uniform, up to that of a line that is 0 half a row outside
// the series, and is integrated by Laplace's method.
void CountFit::fit_bend(double direction, const Segments& segments) {
  const double widest = std::log(2 * series_->size());
  double near = 0;
  double far = direction * widest;
  double at = kGoldenRatio * far;
  double peak = score_if_bent(at, segments);
  while (std::abs(far - near) > kBendTolerance) {
    const double other = near + far - at;
    const double height = score_if_bent(other, segments);
    const double worse = height > peak ? std::exchange(at, other) : other;
    (std::abs(worse) < std::abs(at) ? near : far) = worse;
    peak = std::max(peak, height);
  }
  const double fall = peak - score_if_bent(at - direction * kBendProbe, segments);
  const double width = kBendProbe * std::sqrt(kPi / std::max(fall, 1e-9));
  bend_ = std::make_shared<Bend>(at, std::log(2 * std::max(2 * widest / width, 1.0)));
  hold(segments);
}

std::optional<CountFit> CountFit::with_bend() const {
  const Segments own = partition().segments();
  CountFit bent = *this;
  const double forward = bent.score_if_bent(kBendProbe, own);
  const double backward = bent.score_if_bent(-kBendProbe, own);
  if (std::max(forward, backward) < score_ + kLeastStepRise) return std::nullopt;
  const double direction = forward > backward ? 1 : -1;
  // Cuts may have taken up most of the bend, or there may be real ones.
  CountFit afresh = bent;
  bent.fit_bend(direction, own);
  bent.settle(own);
  if (own.size() > 1) {
    afresh.fit_bend(direction, fewest_segments(*objective_));
    afresh.search();
    if (afresh.score_ > bent.score_) bent = std::move(afresh);
  }
  const Segments found = bent.partition().segments();
  if (found != own) bent.fit_bend(direction, found);
  return bent;
}

}  // namespace vsbt
