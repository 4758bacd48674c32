#include "selection/joint/joint_switching.h"

#include <utility>

#include "base/sizes.h"
#include "selection/switching/chain_search.h"

namespace vsbt {
namespace {

// From any one column, these few steps of the power method come near enough to what all share.
constexpr int kSharedDirectionSteps = 4;

// Regimes may differ in the level or the size of any one column, or of what they have in common.
Covariates covariates_in(const ColumnFits& columns) {
  const Innovations own(columns);
  const Matrix value = own.value.transpose();
  Vector shared = value.col(0);
  for (int step = 0; step < kSharedDirectionSteps; ++step)
    shared = value.lazyProduct(Vector(value.transpose().lazyProduct(shared)).normalized());
  const Cells sizes = own.value.abs();
  const Column usual = sizes.rowwise().sum() / own.present.rowwise().sum().max(1);
  Matrix values(value.rows(), 2 * value.cols() + 1);
  values << value, shared, ((sizes.colwise() - usual) * own.present).transpose().matrix();
  return {{}, std::move(values)};
}

bool has_memory(const ColumnFit& column) {
  return column.wanders() || !(column.model->terms()["order"] == Record(0));
}

// With no cuts but the known ones, and no drift.
JointView steady_view(JointView view, bool has_lags, const Task& task) {
  Settings settings = abrupt(task.settings);
  settings.only_known = true;
  settings.wander = settings.bends = false;
  if (!has_lags) {
    settings.order = settings.order.value_or(0);
    settings.student = settings.student.value_or(false);
    settings.mixture = settings.mixture.value_or(false);
  }
  view.columns = fit_each(count_of(view.columns), task.monitor, [&](int place) {
    return ColumnFit(view.columns[place].data, settings, task.monitor);
  });
  return view;
}

}  // namespace

// Alone, a column takes turns for lags or a drift, and several take them for correlated noise.
void offer_joint_switching(const std::shared_ptr<const UserColumns>& user, const JointView& own,
                           const std::shared_ptr<JointCandidate>& leader, const Task& task,
                           Shortlist& shortlist) {
  if (!could_be_turns(leader->partition())) return;
  const bool is_asked = task.settings.switching == true;
  const ColumnFits& columns = leader->view().columns;
  // Several columns have no pilot.
  const bool is_open =
      may_miss_switches(leader->partition(), covariates_in(columns), is_long(task.input.rows()));
  const bool remembers = std::any_of(columns.begin(), columns.end(), has_memory) ||
                         std::any_of(own.columns.begin(), own.columns.end(), has_memory);
  // A factor of the noise may be the turns as well.
  if (!is_open && !((remembers || leader->view().map) && has_faint_cuts(leader->partition())))
    return;
  const auto hold = [&](const Candidate& model, const Segments& path) {
    JointView view = static_cast<const JointCandidate&>(model).view();
    for (ColumnFit& column : view.columns) column = {column.data, column.model->held_at(path)};
    if (!view.map) view.repetition = repetition_in(view.columns, task.monitor);
    return std::make_shared<JointCandidate>(user, std::move(view), path, task);
  };
  ChainSearch search(task.settings, shortlist.best_score() - Shortlist::kWidestGap, hold);
  const auto grow_from = [&](const JointView& view) {
    const auto drifts = [](const ColumnFit& column) {
      return mostly_drifts(column.model->partition());
    };
    if (!is_asked && std::any_of(view.columns.begin(), view.columns.end(), drifts)) return;
    const Segments known = segments_between(task.settings.known, task.input.rows());
    search.grow(std::make_shared<JointCandidate>(user, view, known, task),
                covariates_in(view.columns), true);
  };
  if (regimes_return(leader->partition()) && count_wanderers(columns) == 0 && !any_bends(columns))
    search.start_from_partition(hold(*leader, leader->partition().segments()));
  grow_from(steady_view(own, false, task));
  if (leader->view().map) grow_from(steady_view(leader->view(), false, task));
  if (is_open && remembers && !task.settings.order && !is_past_chains(leader->partition()))
    grow_from(steady_view(leader->view(), true, task));
  for (const SharedCandidate& found : search.found().entries()) shortlist.offer(found);
}

}  // namespace vsbt
