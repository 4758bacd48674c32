#include "selection/joint/joint_search.h"

#include <set>
#include <utility>

#include "base/priors.h"
#include "base/sizes.h"
#include "posterior/cut_location.h"
#include "search/search.h"
#include "selection/joint/alike_columns.h"
#include "selection/joint/cut_edits.h"
#include "selection/joint/pooled_search.h"
#include "selection/regression/term_search.h"

namespace vsbt {
namespace {

// The columns and the cuts settle in two or three rounds. Those that go on only trade rows.
constexpr int kMostJointRounds = 3;

// Whether each column is sure of changes by itself, and together they do not show twice as many as
// any does alone.
bool are_firm(const ColumnFits& columns, const Partition& shared) {
  const auto has_most = [&shared](const ColumnFit& column) {
    return 2 * column.model->partition().size() >= shared.size();
  };
  return std::all_of(columns.begin(), columns.end(), std::mem_fn(&ColumnFit::is_firm)) &&
         std::any_of(columns.begin(), columns.end(), has_most);
}

Segments tidied(const Partition& partition) {
  return Partition(partition.objective(), relocate_cuts(partition)).segments();
}

// What a search of all columns could miss: a jump, or a pulse in one column among many.
std::vector<int> proposed_cuts(const JointView& view, const Objective& objective) {
  std::set<int> rows;
  for (const ColumnFit& column : view.columns) {
    for (const int cut : column.cuts()) rows.insert(cut);
  }
  std::vector<int> proposed(rows.begin(), rows.end());
  // Later ones move a cut that is near, and a jump has only one place.
  for (const CutPrior& cut_prior : objective.family.cut_priors()) proposed.push_back(cut_prior.row);
  return proposed;
}

}  // namespace

JointSearch::JointSearch(std::shared_ptr<const UserColumns> user, const Task& task)
    : user_(std::move(user)), task_(task), settings_(abrupt(task.settings)) {}

JointSearch::Entry JointSearch::offer(const JointView& view, const Segments& segments) {
  auto candidate = std::make_shared<JointCandidate>(user_, view, segments, task_);
  shortlist_.offer(candidate);
  note_if_steady(candidate);
  return candidate;
}

JointSearch::Entry JointSearch::steady(const JointView& view) const {
  return std::make_shared<JointCandidate>(
      user_, view, segments_between(settings_.known, task_.input.rows()), task_);
}

void JointSearch::note_if_steady(const Entry& candidate) {
  if (candidate->partition().size() > count_of(settings_.known) + 1) return;
  if (!steady_ || candidate->score() > steady_->score()) steady_ = candidate;
}

JointSearch::Entry JointSearch::settle(const JointView& view) {
  const SharedObjective first = joint_objective(view, {}, task_);
  Partition found = search(*first, default_cell(first->rows()));
  if (!task_.settings.only_known) {
    const Segments more = with_cuts(*first, found.segments(), proposed_cuts(view, *first));
    if (more != found.segments()) {
      Partition other = refine(*first, more);
      if (other.score() > found.score()) found = std::move(other);
    }
  }
  Entry candidate = offer(view, tidied(found));
  // The typical regimes are now those of the shared cuts.
  const Partition& held = candidate->partition();
  const Segments moved = tidied(refine(held.objective(), held.segments()));
  if (moved == held.segments()) return candidate;
  const Entry next = offer(view, moved);
  return next->score() > candidate->score() ? next : candidate;
}

JointView JointSearch::refitted(JointView view, const Settings& settings,
                                const std::function<bool(const ColumnFit&)>& needs_it) const {
  std::vector<bool> is_needed;
  for (const ColumnFit& column : view.columns) is_needed.push_back(needs_it(column));
  view.columns = fit_each(count_of(view.columns), task_.monitor, [&](int place) {
    const ColumnFit& column = view.columns[place];
    return is_needed[place] ? ColumnFit(column.data, settings, task_.monitor) : column;
  });
  return view;
}

void JointSearch::offer_own_changes(const JointView& view) {
  const std::optional<OwnChanges> own = merge_own_changes(view, task_);
  if (!own) return;
  const int changes = count_of(own->segments) - 1;
  if (settings_.n_changes.value_or(changes) == changes && shortlist_.admits(own->score))
    shortlist_.offer(std::make_shared<JointCandidate>(user_, view, own->segments, task_, own));
}

void JointSearch::run(JointView view, Settings settings) {
  offer_own_changes(view);
  // A bend is no matter for regimes, so the columns go on without theirs.
  settings.bends = false;
  if (any_bends(view.columns)) {
    view = refitted(view, settings, std::mem_fn(&ColumnFit::bends));
    offer_own_changes(view);
  }
  const JointView alone = view;
  Entry found = settle(view);
  // Each column has then shown by itself what terms it has.
  const bool has_settled =
      is_long(task_.input.rows()) || are_firm(view.columns, found->partition());
  for (int round = 1; round < kMostJointRounds && !settings.only_known; ++round) {
    settings.invited = cuts_of(found->partition().segments());
    // A column may have taken for memory what the others show to be changes.
    bool has_refit = false;
    view = refitted(view, settings, [&](const ColumnFit& column) {
      const bool needs_it = (has_settled ? column.wanders() : column.could_hide_changes()) &&
                            column.cuts() != settings.invited && !settings.invited.empty();
      has_refit = has_refit || needs_it;
      return needs_it;
    });
    if (!has_refit) break;
    found = settle(view);
    if (found->partition().size() <= count_of(settings.invited) + 1 ||
        !shortlist_.admits(found->score()))
      break;
  }
  // And the reverse: without its changes, a column may do nearly as well with memory.
  settings.invited.clear();
  if (std::exchange(settings.only_known, true) || has_settled) return;
  const auto has_own_cuts = [&](const ColumnFit& column) {
    return column.cuts() != settings.known;
  };
  const JointView uncut = refitted(alone, settings, has_own_cuts);
  const Entry quiet = steady(uncut);
  note_if_steady(quiet);
  if (settings.n_changes) return;
  shortlist_.offer(quiet);
  // What no column shows alone, all may still show together.
  if (quiet != best()) return;
  const Partition& held = quiet->partition();
  const Segments more = tidied(refine(held.objective(), held.segments()));
  if (more != held.segments()) offer(uncut, more);
}

void JointSearch::start_from(int count, const std::function<JointView(int)>& view_at) {
  std::vector<JointSearch> apart(count, *this);
  task_.monitor.each_at_once(count, [&](int place) {
    const OwnBudget budget(kFromNothing, task_.input.rows());
    apart[place].run(apart[place].starts_.emplace_back(view_at(place)), settings_);
  });
  for (const JointSearch& own : apart) {
    starts_.push_back(own.starts_.back());
    for (const SharedCandidate& entry : own.shortlist_.entries()) shortlist_.offer(entry);
    if (own.steady_) note_if_steady(own.steady_);
  }
}

void JointSearch::try_alike() {
  JointView view = best()->view();
  if (settings_.wander) return;
  const int wanderers = count_wanderers(view.columns);
  // Long columns have each said whether they wander. And a drift that none has would only follow
  // the steps that a given number of changes leaves over.
  const bool is_open = best()->partition().is_thorough() && !settings_.n_changes;
  const bool may_drift = best()->partition().size() > 1 && (wanderers > 0 || is_open);
  view.log_constant += kLogAlike;
  for (const bool wanders : {false, true}) {
    if (wanders ? !may_drift || wanderers == count_of(view.columns) : wanderers == 0) continue;
    Settings settings = settings_;
    settings.wander = wanders;
    run(refitted(view, settings,
                 [wanders](const ColumnFit& column) { return column.wanders() != wanders; }),
        settings);
  }
}

// Returns the best of them with no cuts but the known ones.
JointSearch::Entry JointSearch::try_fewest_terms(const JointView& start) {
  const auto all = [](const ColumnFit& /*column*/) { return true; };
  Settings settings = with_fewest_terms(settings_);
  settings.only_known = true;
  JointView view = refitted(start, settings, all);
  view.log_constant += kLogAlike;
  Entry quiet = steady(view);
  if (!settings_.order) {
    if (const auto lagged = without_common_lag(view, settings, task_.monitor)) {
      const Entry other = steady(*lagged);
      if (other->score() > quiet->score()) quiet = other;
    }
  }
  settings.only_known = false;
  if (quiet->score() > steady_->score()) run(refitted(quiet->view(), settings, all), settings);
  return quiet;
}

void JointSearch::pool() {
  if (settings_.only_known) return;
  std::vector<Entry> bases;
  if (steady_) bases.push_back(steady_);
  if (steady_ && best()->partition().is_thorough()) {
    for (const JointView& view : starts_) bases.push_back(try_fewest_terms(view));
  }
  // Among several changes a faint one is of no interest, and a given number leaves no room.
  const auto add_to = [this](const Entry& base) {
    const int cuts = base->partition().size() - 1;
    if (!are_several(cuts) && cuts != settings_.n_changes)
      offer_pooled(base, user_, task_, shortlist_);
  };
  Entry leader = best();
  if (std::find(bases.begin(), bases.end(), leader) == bases.end()) bases.push_back(leader);
  for (const Entry& base : bases) {
    // Columns that wander would follow the leader's steps, and leave a pulse of each to be pooled.
    const ColumnFits& columns = base->view().columns;
    if (base->partition().size() >= leader->partition().size() ||
        2 * count_wanderers(columns) <= count_of(columns))
      add_to(base);
  }
  // One aspect after another.
  while (leader != best()) add_to(leader = best());
}

// A cut that a candidate itself finds less likely than not only helped its columns to their models.
void JointSearch::hand_over(Shortlist& shortlist) {
  for (const SharedCandidate& entry : shortlist_.entries()) {
    auto candidate = std::static_pointer_cast<JointCandidate>(entry);
    for (Segments firm; !candidate->has_own_posterior() &&
                        (firm = without_doubtful_cuts(candidate->partition())).size() <
                            candidate->partition().segments().size();) {
      candidate = std::make_shared<JointCandidate>(user_, candidate->view(), firm, task_);
    }
    shortlist.offer(candidate);
  }
}

}  // namespace vsbt
