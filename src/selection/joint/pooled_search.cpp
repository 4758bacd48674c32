#include "selection/joint/pooled_search.h"

#include <map>
#include <utility>

#include "base/priors.h"
#include "search/number.h"
#include "selection/joint/alike_columns.h"
#include "selection/joint/pooled_series.h"

namespace vsbt {
namespace {

// Beside their changes and their factors, columns share more half as often as they share nothing.
constexpr double kLogSharedShocks = -0.693;
// A line or a memory that only the columns together show can imitate a shared step, which people
// want to hear of. So as with a curve, it needs positive evidence: about 7 to 1. A wandering
// baseline needs that only in a panel, whose user has said that its units change at common times.
constexpr double kSharedTermsCost = 2;

using SharedJoint = std::shared_ptr<const JointCandidate>;

// A regime comes back if it does in both. `finer` has all the cuts of `coarser`.
Segments crossed_with(Segments finer, const Segments& coarser) {
  std::map<std::pair<int, int>, int> labels;
  auto outer = coarser.begin();
  for (Segment& segment : finer) {
    if (outer->end <= segment.begin) ++outer;
    segment.regime =
        labels.try_emplace({outer->regime, segment.regime}, count_of(labels)).first->second;
  }
  return finer;
}

JointView with_pooled(JointView view, int place, const ColumnFit& pooled) {
  view.pooled.emplace(place, pooled);
  return view;
}

class PooledCandidate final : public JointCandidate {
 public:
  // `pooled` takes the cuts of `base` as known, and gains `gain` by its others.
  PooledCandidate(SharedJoint base, int place, const ColumnFit& pooled, double gain,
                  std::shared_ptr<const UserColumns> user, const Task& task)
      : JointCandidate(
            std::move(user), with_pooled(base->view(), place, pooled),
            crossed_with(pooled.model->partition().segments(), base->partition().segments()), task),
        base_(std::move(base)),
        model_(pooled.model),
        gain_(gain) {}

  double score() const override { return base_->score() + gain_; }
  bool has_own_posterior() const override { return true; }
  void finish() override { model_->finish(); }

  // The cuts that were known to the pooled series are as doubtful as they were without it.
  Chains posterior(const Scope& scope) const override {
    Chains chains = model_->posterior(scope);
    const std::vector<int> cuts = cuts_of(base_->partition().segments());
    if (cuts.empty()) return chains;
    const Uncertainty before = summarise(base_->posterior(scope), base_->partition());
    for (Chain& chain : chains) {
      if (chain.sites.size() != 1) continue;
      const auto cut = std::find(cuts.begin(), cuts.end(), chain.sites.front().cut);
      if (cut != cuts.end()) chain = lone_chain(*cut, before.changes[cut - cuts.begin()]);
    }
    return chains;
  }

 private:
  static Chain lone_chain(int cut, const ChangePosterior& change) {
    return Chain::lone(Site::weighed(cut, change.first, change.mass), log_odds_of(change), true);
  }

  SharedJoint base_;
  SharedCandidate model_;
  double gain_;
};

// Only its level or its slope may change. What columns share in their level is a series like any
// other, with any term that the user did not forbid. In no model does a regressor's effect or the
// noise drift, so those have none.
Settings settings_for(const PooledSeries& series, std::vector<int> known, Settings settings) {
  settings = abrupt(std::move(settings));
  settings.known = std::move(known);
  settings.switching = settings.keeps_values = settings.keep_periods = false;
  settings.mixture = false;
  // Heavy tails would heap their density on a tie.
  settings.student = series.has_ties ? std::optional(false) : std::nullopt;
  if (settings.order != 0) settings.order.reset();
  if (settings.trend == true) settings.trend.reset();
  if (settings.wander == true) settings.wander.reset();
  if (!series.is_level()) settings.shared.clear();
  for (const char* aspect : {"noise", "dynamics", "season"}) {
    if (settings.varies(aspect)) settings.shared.emplace_back(aspect);
  }
  return series.is_level() ? settings : with_fewest_terms(settings);
}

// With nothing but changes, and if the series knows it, this variance.
Settings with_white_noise(Settings settings, const PooledSeries& series, double variance) {
  settings.trend = !settings.varies("level");
  settings = with_fewest_terms(std::move(settings));
  settings.student = settings.guess_periods = false;
  settings.periods.clear();
  if (series.freedom == 0 || !settings.varies("level")) return settings;
  settings.shared.clear();
  settings.regime_prior.shape = series.freedom / 2;
  settings.regime_prior.rate = series.freedom / 2 * variance;
  return settings;
}

Settings without_new_cuts(Settings settings) {
  settings.only_known = true;
  return without_number(std::move(settings));
}

bool has_new_cuts(const Candidate& model, const std::vector<int>& known) {
  const std::vector<int> cuts = cuts_of(model.partition().segments());
  return cuts.size() > known.size() &&
         std::includes(cuts.begin(), cuts.end(), known.begin(), known.end());
}

// The most that any model of the series could gain: by explaining all of it.
double most_gain(const PooledSeries& series) {
  return series.freedom > 0 ? series.rows / (2 * series.fitted_variance) : kInfinity;
}

JointView held_view(const JointCandidate& base) {
  JointView view = base.view();
  const Segments& segments = base.partition().segments();
  // Columns that change each at its own times have their cuts already.
  if (base.has_own_changes()) return view;
  for (ColumnFit& column : view.columns) {
    if (column.cuts() != cuts_of(segments)) column = {column.data, column.model->held_at(segments)};
  }
  return view;
}

}  // namespace

// The fit took the pooled series for white noise. A model of that series takes the place of this
// part of its likelihood, and of no other.
void offer_pooled(const SharedJoint& base, const std::shared_ptr<const UserColumns>& user,
                  const Task& task, Shortlist& shortlist) {
  const std::vector<int> known = cuts_of(base->partition().segments());
  const std::vector<PooledSeries> all = pooled_series(held_view(*base), *user, task);
  for (const PooledSeries& series : all) {
    if (base->view().pooled.count(series.place) > 0 ||
        !shortlist.admits(base->score() + most_gain(series)))
      continue;
    const auto weigh = [&](const Settings& given) {
      return series.data->weigh(given, task.monitor);
    };
    const Settings settings = settings_for(series, known, task.settings);
    const SharedCandidate white =
        weigh(with_white_noise(settings, series, series.own_variance)).entries().front();
    if (!has_new_cuts(*white, known)) continue;

    const double as_fitted =
        weigh(without_new_cuts(with_white_noise(settings, series, series.fitted_variance)))
            .best_score();
    const auto offer = [&](const ColumnFit& fit, double log_prior) {
      // Together the aspects are as likely as changes of the columns' own sizes.
      const double gain = fit.model->score() - as_fitted + log_prior - std::log(all.size());
      if (shortlist.admits(base->score() + gain))
        shortlist.offer(
            std::make_shared<PooledCandidate>(base, series.place, fit, gain, user, task));
    };
    offer({series.data, white}, 0);
    for (const Settings& given : {settings, without_new_cuts(settings)}) {
      if (given.only_known && settings.n_changes) break;
      const Shortlist models = weigh(given);
      for (const SharedCandidate& model : models.entries()) {
        const ColumnFit fit(series.data, model);
        const bool imitates = fit.wanders() ? task.input.is_panel() : fit.could_hide_changes();
        if (given.only_known || has_new_cuts(*model, known))
          offer(fit, kLogSharedShocks - (imitates ? kSharedTermsCost : 0));
      }
    }
  }
}

}  // namespace vsbt
