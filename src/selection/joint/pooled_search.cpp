#include "selection/joint/pooled_search.h"

#include <map>
#include <utility>

#include "search/number.h"
#include "selection/joint/pooled_series.h"

namespace vsbt {
namespace {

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

JointView with_pooled(JointView view, const ColumnFit& pooled) {
  view.pooled.push_back(pooled);
  return view;
}

class PooledCandidate final : public JointCandidate {
 public:
  // `pooled` takes the cuts of `base` as known, and gains `gain` by its others.
  PooledCandidate(SharedJoint base, const ColumnFit& pooled, double gain,
                  std::shared_ptr<const UserColumns> user, const Task& task)
      : JointCandidate(
            std::move(user), with_pooled(base->view(), pooled),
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

// The columns' terms are already out of a pooled series. It may have any that the user did not
// forbid, to explain what they have in common, and only its level or slope may change.
Settings settings_for(const PooledSeries& series, std::vector<int> known, Settings settings) {
  settings = abrupt(std::move(settings));
  settings.known = std::move(known);
  settings.switching = settings.mixture = settings.keeps_values = settings.keep_periods = false;
  settings.student.reset();
  if (settings.order != 0) settings.order.reset();
  if (settings.trend == true) settings.trend.reset();
  if (settings.wander == true) settings.wander.reset();
  if (series.aspect != "level") {
    settings.shared = {"slope"};
    settings.bends = false;
  }
  for (const char* aspect : {"noise", "dynamics", "season"}) {
    if (settings.varies(aspect)) settings.shared.emplace_back(aspect);
  }
  return settings;
}

Settings with_plain_terms(Settings settings) {
  settings.order = 0;
  settings.student = settings.wander = settings.bends = false;
  settings.trend = !settings.varies("level");
  settings.periods.clear();
  settings.guess_periods = settings.find_periods = false;
  return settings;
}

// The best model of the series that has a cut beyond the known ones, or null.
SharedCandidate best_with_changes(const PooledSeries& series, const Settings& settings,
                                  Monitor& monitor) {
  const Shortlist models = series.data->weigh(settings, monitor);
  for (const SharedCandidate& model : models.entries()) {
    const std::vector<int> cuts = cuts_of(model->partition().segments());
    if (cuts.size() > settings.known.size() &&
        std::includes(cuts.begin(), cuts.end(), settings.known.begin(), settings.known.end()))
      return model;
  }
  return nullptr;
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

// Only what the changes gain is credited. What the series' other terms gain would be due to every
// candidate alike.
std::vector<std::shared_ptr<JointCandidate>> with_pooled_changes(
    const SharedJoint& base, const std::shared_ptr<const UserColumns>& user, const Task& task) {
  std::vector<std::shared_ptr<JointCandidate>> candidates;
  const std::vector<PooledSeries> all = pooled_series(held_view(*base), *user, task);
  for (const PooledSeries& series : all) {
    Settings settings = settings_for(series, cuts_of(base->partition().segments()), task.settings);
    // More terms only explain changes away.
    if (!best_with_changes(series, with_plain_terms(settings), task.monitor)) continue;
    const SharedCandidate changing = best_with_changes(series, settings, task.monitor);
    if (!changing) continue;
    settings.only_known = true;
    const double steady = series.data->weigh(without_number(settings), task.monitor).best_score();
    // Together the aspects are as likely as changes of the columns' own sizes.
    const double gain = changing->score() - steady - std::log(all.size());
    candidates.push_back(std::make_shared<PooledCandidate>(base, ColumnFit(series.data, changing),
                                                           gain, user, task));
  }
  return candidates;
}

}  // namespace vsbt
