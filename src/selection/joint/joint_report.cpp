#include "selection/joint/joint_report.h"

#include <utility>

#include "selection/joint/joint_effects.h"

namespace vsbt {
namespace {

// The best model of a column that has these cuts and no others.
ColumnFit fit_given(const UserColumns& user, int place, const Segments& segments, const Task& task,
                    bool wanders) {
  Settings settings = abrupt(task.settings);
  settings.known = cuts_of(segments);
  settings.only_known = true;
  if (wanders) settings.wander = true;
  const bool stands = place < count_of(user.fits) && (!wanders || user.fits[place].wanders()) &&
                      (user.fits[place].cuts() == settings.known ||
                       (user.fits[place].cuts().size() <= settings.known.size() &&
                        !user.fits[place].could_hide_changes()));
  const ColumnFit fit =
      stands ? user.fits[place] : ColumnFit(user.data[place], settings, task.monitor);
  return {fit.data, fit.model->held_at(segments)};
}

// The same if they are the spells of a chain, which has no drift.
ColumnFit fit_given_spells(const UserColumns& user, int place, const Segments& segments,
                           const Task& task, const Matrix& membership) {
  Settings settings = abrupt(task.settings);
  settings.known = cuts_of(segments);
  for (const Segment& segment : segments) settings.known_regimes.push_back(segment.regime);
  settings.only_known = true;
  settings.wander = settings.bends = false;
  settings.min_length = settings.end_length = 1;
  const ColumnFit fit(user.data[place], settings, task.monitor);
  const SharedCandidate held = fit.model->held_at(segments);
  held->pool_by(membership);
  return {fit.data, held};
}

}  // namespace

JointReport::JointReport(std::shared_ptr<const UserColumns> user, Segments segments,
                         const Task& task, const SharedCandidate& lone, bool all_wander,
                         const Matrix& membership)
    : user_(std::move(user)), segments_(std::move(segments)), task_(task) {
  columns_ = fit_each(count_of(user_->data), task_.monitor, [&](int j) {
    if (lone && j == 0) return ColumnFit(user_->data.front(), lone);
    return membership.size() > 0 ? fit_given_spells(*user_, j, segments_, task, membership)
                                 : fit_given(*user_, j, segments_, task,
                                             all_wander && j < user_->channels.informative);
  });
}

Effects JointReport::effects(const Uncertainty& uncertainty, const JointView* mixed) const {
  return joint_effects(columns_, mixed, user_->channels, segments_, uncertainty, task_);
}

void JointReport::describe(const Segments& segments, const Regimes& regimes, Record& report) const {
  const Channels& channels = user_->channels;
  std::vector<Record> described(columns_.size());
  for (int j = 0; j < count_of(columns_); ++j) {
    const Candidate& model = *columns_[j].model;
    Record& own = described[channels.all[j].column];
    own["terms"] = model.terms();
    own["informative"] = j < channels.informative;
    if (j == 0 && channels.informative == 1) {
      model.describe(segments, regimes, own);
      continue;
    }
    model.describe(segments_, model.partition().posteriors(), own);
  }
  Record shared = std::exchange(report["terms"], terms_of(informative()));
  for (const char* name : {"factors", "switching", "pooled"}) {
    if (!(shared[name] == Record())) report["terms"][name] = shared[name];
  }
  report["columns"] = std::move(described);
}

}  // namespace vsbt
