#include "selection/wander/wander_candidate.h"

#include <map>
#include <set>
#include <utility>

#include "background/noise/first_weights.h"
#include "base/profile.h"
#include "importance/turns.h"
#include "search/known_cuts.h"
#include "selection/regression/regression_candidate.h"
#include "selection/wander/wander_result.h"

namespace vsbt {
namespace {

// A change of noise is at a jump if it has this much of its probability within min_length of it.
constexpr double kLeastNearby = 0.01;
// The standard errors from which the jumps of a burst do not cancel.
constexpr double kLeastNetJump = 3;

// Odds below exp(-14), one in a million, add up to nothing in any series.
constexpr double kFaintJump = -14;

double mass_near(const Profile& places, int cut, int reach) {
  Column mass = Column::Zero(2 * reach + 1);
  places.add_to(mass, cut - reach, -places.log_total());
  return places.best().value > kImpossible ? mass.sum() : 0;
}

// The level on each side of a jump, over the places where it may be.
Contrast level_contrast(const Wander& wander, const JumpProfile& places, Contrast contrast) {
  const Site site = Site::from(places, places.best());
  const auto mean_of = [&](auto get) {
    if (site.rows == 1) return get(places.at(site.first));
    double sum = 0;
    for (int i = 0; i < site.rows; ++i) {
      if (site.mass[i] > 0) sum += site.mass[i] * get(places.at(site.first + i));
    }
    return sum;
  };
  const double before = mean_of([](const LevelJump& jump) { return jump.before.mean; });
  const double after = mean_of([](const LevelJump& jump) { return jump.after.mean; });
  contrast.variance_before = mean_of([&](const LevelJump& jump) {
    return jump.before.variance + square(jump.before.mean - before);
  });
  contrast.variance_after = mean_of(
      [&](const LevelJump& jump) { return jump.after.variance + square(jump.after.mean - after); });
  contrast.variance = mean_of([&](const LevelJump& jump) {
    return jump.variance() + square(jump.size() - after + before);
  });
  const double slope = wander.trend() ? wander.slopes()[wander.slopes().size() - 1] : 0;
  contrast.before = before + slope * wander.series().time[places.best()];
  contrast.after = contrast.before + after - before;
  const double gain = 1 / (1 - wander.persistence());
  for (double* level : {&contrast.before, &contrast.after}) *level *= gain;
  for (double* variance : {&contrast.variance_before, &contrast.variance_after, &contrast.variance})
    *variance *= square(gain);
  contrast.df = std::max(wander.series().usable_rows() - 2, 3);
  return contrast;
}

}  // namespace

WanderCandidate::WanderCandidate(WanderFit fit, const Settings& settings, Monitor& monitor)
    : fit_(std::move(fit)) {
  list_changes(settings.min_length);
  lay_out_segments(settings, monitor);
}

void WanderCandidate::list_changes(int min_length) {
  const std::vector<int>& jumps = fit_.wander.walk().jumps;
  for (int j = 0; j < count_of(jumps); ++j) changes_.push_back({jumps[j], j, -1});
  const std::vector<int> cuts = cuts_of(fit_.noise.partition.segments());
  // A given number has already said which are one change.
  const bool is_counted = fit_.wander.search().settings().n_changes.has_value();
  const Regimes regimes = fit_.noise.partition.posteriors();
  for (int i = 0; i < count_of(cuts); ++i) {
    const Profile places = locate_cut(fit_.noise.partition, regimes, i, kFindMass);
    const int above =
        static_cast<int>(std::lower_bound(jumps.begin(), jumps.end(), cuts[i]) - jumps.begin());
    int twin = -1;
    double most = kLeastNearby;
    for (int j = std::max(above - 1, 0); j < std::min(above + 1, count_of(jumps)); ++j) {
      const bool crowded = std::abs(jumps[j] - cuts[i]) < min_length;
      const bool between =
          (i == 0 || jumps[j] > cuts[i - 1]) && (i + 1 == count_of(cuts) || jumps[j] < cuts[i + 1]);
      if (!crowded && (is_counted || !between || changes_[j].noise_cut >= 0)) continue;
      const double mass = mass_near(places, jumps[j], min_length) + static_cast<double>(crowded);
      if (mass > most) std::tie(twin, most) = std::pair(j, mass);
    }
    if (twin >= 0) {
      changes_[twin].noise_cut = i;
    } else {
      changes_.push_back({cuts[i], -1, i});
    }
  }
  std::sort(changes_.begin(), changes_.end(),
            [](const Change& a, const Change& b) { return a.cut < b.cut; });
}

// A regime of noise can come back, but not across a jump: no level is ever the same again.
void WanderCandidate::lay_out_segments(const Settings& settings, Monitor& monitor) {
  const Wander& wander = fit_.wander;
  const auto series = std::make_shared<Series>(fit_.noise.design().series());
  Segments segments{{0, series->size(), 0}};
  noise_regimes_ = {fit_.noise.partition[0].regime};
  std::map<int, int> labels{{noise_regimes_[0], 0}};
  double level = 0;
  // The level before the latest run of brief segments, and the variance of its jumps so far.
  double usual = 0;
  double variance = 0;
  for (const Change& change : changes_) {
    series->value.segment(segments.back().begin, change.cut - segments.back().begin) += level;
    const bool is_brief =
        segments.size() > 1 && change.cut - segments.back().begin < lasting_rows(series->size());
    if (!is_brief) std::tie(usual, variance) = std::pair(level, 0.0);
    if (change.jump >= 0) {
      const LevelJump jump = wander.search().in_place(wander.walk(), change.jump);
      level += jump.size();
      variance += jump.variance();
      // What is left of a burst within the error of its jumps would pass for a lasting shift.
      if (is_brief && square(level - usual) < square(kLeastNetJump) * variance) level = usual;
      labels.clear();
    }
    noise_regimes_.push_back(change.noise_cut >= 0
                                 ? fit_.noise.partition[change.noise_cut + 1].regime
                                 : noise_regimes_.back());
    int& label = labels.try_emplace(noise_regimes_.back(), count_of(segments)).first->second;
    if (label == segments.back().regime) label = count_of(segments);
    segments.back().end = change.cut;
    segments.push_back({change.cut, series->size(), label});
  }
  series->value.tail(segments.back().length()) += level;
  steps_ = regression_objective(Design(series, {}, gap_weights(*series, 0)), settings, monitor);
  if (settings.has_known_regimes()) segments = with_known_cuts(*steps_, segments);
  partition_.emplace(*steps_, segments);
}

Record WanderCandidate::terms() const {
  Record terms = regression_terms(*fit_.series,
                                  {fit_.wander.order(), fit_.wander.trend(), fit_.wander.student()},
                                  fit_.background, {}, true);
  if (fit_.wander.walk().curves()) terms["curves"] = true;
  if (fit_.wander.walk().has_ar_state()) terms["spells"] = true;
  terms["steady_noise"] = fit_.noise.partition.size() == 1;
  return terms;
}

// Each jump is offered back, and so is the best place for one more in each block.
Contribution WanderCandidate::contribution() const {
  const JumpSearch& search = fit_.wander.search();
  const LocalLevel& walk = fit_.wander.walk();
  const Trial& noise = fit_.noise;
  Contribution own{
      &noise.partition, noise.score - noise.partition.score() - noise.log_positions, {}};
  const auto offer_of = [&search](const Gains& given) {
    Gains places = given;
    for (int cut = places.first; cut < places.end(); ++cut)
      places.set(cut, places.gain_at(cut) - search.log_prior_at(cut));
    return places;
  };
  for (int i = 0, others = count_of(search.settings().known); i < count_of(walk.jumps); ++i) {
    const int cut = walk.jumps[i];
    const JumpProfile places = search.around(walk, i);
    own.jumps.push_back(offer_of(places));
    own.constant -= std::max(own.jumps.back().gain_at(cut), 0.0) +
                    search.log_prior_of_place(places, cut, others);
    others += static_cast<int>(!search.is_known(cut));
  }
  walk.each_block([&](int begin, int end) {
    if (search.most_jumps() == 0) return;
    search.inside(walk, begin, end, 0,
                  [&](const JumpProfile& places) { own.jumps.push_back(offer_of(places)); });
  });
  return own;
}

SharedCandidate WanderCandidate::held_at(const Segments& segments) const {
  WanderFit held = fit_;
  held.wander.keep_to(cuts_of(segments));
  const Objective& old = *fit_.noise.objective;
  const auto errors = std::make_shared<const Series>(
      with_regressors(held.wander.innovations(), held.wander, held.background));
  held.noise = TrialRunner(errors, old.settings, old.monitor).at({}, segments);
  return std::make_shared<WanderCandidate>(std::move(held), steps_->settings, old.monitor);
}

// A change of noise at a jump has no site of its own, and only makes the jump surer.
Chains WanderCandidate::posterior(const Scope& scope) const {
  const Wander& wander = fit_.wander;
  const JumpSearch& search = wander.search();
  const Partition& noise = fit_.noise.partition;
  std::set<int> at_jumps;
  for (const int cut : cuts_of(noise.segments())) at_jumps.insert(cut);
  for (const Change& change : changes_) {
    if (change.jump < 0) at_jumps.erase(change.cut);
  }
  Chains chains = sum_segmentations(noise, scope, {at_jumps.begin(), at_jumps.end()});
  for (const Change& change : changes_) {
    if (change.jump < 0) continue;
    double log_odds = wander.worth_of(change.jump);
    if (change.noise_cut >= 0)
      log_odds = log_add(log_odds, log_add(0, log_odds) + log_odds_of_cut(noise, change.noise_cut));
    const Site site =
        Site::from(search.around(wander.walk(), change.jump), change.cut, scope.misfit.shown);
    chains.push_back(Chain::lone(site, log_odds, true));
  }
  const int jumps = count_of(wander.walk().jumps);
  wander.walk().each_block([&](int begin, int end) {
    if (jumps >= search.most_jumps() || scope.fixes_count) return;
    search.inside(wander.walk(), begin, end, 0, [&](const JumpProfile& places) {
      if (places.log_total() + search.log_odds(jumps) > kFaintJump)
        chains.push_back(Chain::unlisted(places, search.log_odds(jumps)));
    });
  });
  return chains;
}

Effects WanderCandidate::effects(const Uncertainty& uncertainty) const {
  const Wander& wander = fit_.wander;
  Effects effects = measure_effects(partition(), uncertainty);
  // The level beside a change of noise is read as if it could have jumped there too.
  LocalLevel walk = wander.walk();
  walk.jumps = cuts_of(partition().segments());
  const bool is_carried = wander.order() > 0 && !changes_.empty();
  const Column path = is_carried ? baseline_path(wander, wander.smoothed()) : Column();
  for (int i = 0; i < count_of(changes_); ++i) {
    const Change& change = changes_[i];
    for (Contrast& contrast : effects[i]) {
      if (contrast.aspect == "regressors") {
        contrast.before += wander.slopes()[contrast.term];
        contrast.after += wander.slopes()[contrast.term];
      }
      if (contrast.aspect != "level") continue;
      JumpProfile places = wander.search().around(walk, i);
      const LevelJump here = places.at(change.cut);
      if (!here.before.known() || !here.after.known()) continue;
      const bool placed = change.jump >= 0 && places.highest() > kImpossible;
      if (!placed) places = {{change.cut, Column::Zero(1)}, {here}};
      contrast = level_contrast(wander, places, contrast);
      // The lags have not yet taken the baseline as far as the walk leads.
      const double lead = is_carried ? contrast.before - path[change.cut - 1] : 0;
      contrast.before -= lead;
      contrast.after -= lead;
      contrast.probability = change.noise_cut < 0 ? 1 : chance_of(here.gain);
    }
  }
  return effects;
}

void WanderCandidate::describe(const Segments& segments, const Regimes& /*regimes*/,
                               Record& report) const {
  report["result"] =
      vsbt::describe(wander_result(fit_, segments, noise_regimes_), *fit_.series, fit_.background);
}

}  // namespace vsbt
