#include "selection/joint/joint_kind.h"

#include <utility>

#include "posterior/cut_location.h"
#include "search/known_cuts.h"
#include "search/search.h"
#include "selection/joint/joint_candidate.h"
#include "selection/regression/term_search.h"

namespace vsbt {
namespace {

// The columns and the cuts settle in two or three rounds. Those that go on only trade rows.
constexpr int kMostRounds = 6;

// Cuts before each of `rows`, each with a new regime after it. A cut that is too near gives way.
Segments with_cuts(const Objective& objective, Segments segments, const std::vector<int>& rows) {
  int regimes = count_regimes(segments);
  for (const int row : rows) {
    const auto ends_before = [](const Segment& segment, int at) { return segment.end <= at; };
    auto own = std::lower_bound(segments.begin(), segments.end(), row, ends_before);
    const bool early = row < objective.lowest_cut(own->begin);
    const bool late = row > objective.highest_cut(own->end);
    if (!early && !late) {
      const int end = std::exchange(own->end, row);
      segments.insert(own + 1, {row, end, regimes++});
    } else if (early != late && (early ? own->begin > 0 : own->end < objective.rows())) {
      const auto left = early ? own - 1 : own;
      const auto right = left + 1;
      if (row >= objective.lowest_cut(left->begin) && row <= objective.highest_cut(right->end))
        left->end = right->begin = row;
    }
  }
  return with_known_cuts(objective, segments);
}

class JointSearch {
 public:
  JointSearch(const Task& task, Shortlist& shortlist)
      : task_(task),
        shortlist_(shortlist),
        channels_(std::make_shared<const Channels>(task.input, task.settings, task.monitor)) {}

  // Lags and drift see changes as persistence, and regimes see persistence as changes. Neither
  // can reach the other's answer by small steps, so each is a start, and so is a choice by column.
  void run() {
    const Settings& settings = task_.settings;
    const Segments fewest = segments_between(settings.known, channels_->rows());
    ColumnFits fits = fit_given(fewest);
    settle(fewest, fits);
    if (settings.only_known || channels_->informative == 0) return;
    task_.monitor.advance();
    if (try_own_changes(*channels_, settings, task_.monitor, fits)) start_from(fits);
    for (ColumnFit& fit : fits) {
      Dynamics& dynamics = fit.dynamics;
      dynamics.smoothing = 0;
      dynamics.lags = {};
      if (!settings.trend) dynamics.slopes.tail(1).setZero();
    }
    start_from(fits);
  }

 private:
  ColumnFits fit_given(const Segments& segments) const {
    const bool level_varies = task_.settings.varies("level");
    return fit_columns(*channels_,
                       level_varies ? segments : segments_between({}, channels_->rows()),
                       task_.settings, task_.monitor);
  }

  Segments search_on(const Objective& objective) const {
    return tidied(search(objective, default_cell(channels_->rows())));
  }

  static Segments tidied(const Partition& partition) {
    return Partition(partition.objective(), relocate_cuts(partition)).segments();
  }

  void start_from(const ColumnFits& fits) {
    Segments segments;
    {
      JointView view = first_view(Innovations(*channels_, fits), task_.settings, task_.monitor);
      segments = search_on(*joint_objective(std::move(view.data), task_));
    }
    if (is_new(segments)) settle(segments, fit_given(segments));
  }

  bool is_new(const Segments& segments) const {
    return std::find(seen_.begin(), seen_.end(), segments) == seen_.end();
  }

  bool obeys_limits(const Segments& segments) const {
    return count_of(segments) <= task_.settings.max_segments() &&
           count_regimes(segments) <= task_.settings.max_regimes;
  }

  // Fits the columns and the cuts in turn. Jumps are proposed once the cuts have had their say.
  void settle(Segments segments, ColumnFits fits) {
    const bool may_jump = !task_.settings.only_known && task_.settings.varies("level");
    bool is_proposal = false;
    for (int round = 0; round < kMostRounds; ++round) {
      const bool is_first = seen_.empty();
      seen_.push_back(segments);
      const auto candidate =
          std::make_shared<JointCandidate>(channels_, task_, segments, std::move(fits));
      if (obeys_limits(segments) || (shortlist_.empty() && round + 1 == kMostRounds))
        shortlist_.offer(candidate);
      const Objective& objective = candidate->partition().objective();
      Segments next = is_first ? search_on(objective) : tidied(refine(objective, segments));
      is_proposal = may_jump && !is_proposal && (round < 2 || !is_new(next));
      if (is_proposal) {
        const std::vector<int> rows = propose_jumps(candidate->innovations());
        next = Partition(objective, with_cuts(objective, next, rows)).segments();
      }
      if (!is_new(next)) {
        if (shortlist_.empty()) shortlist_.offer(candidate);
        return;
      }
      segments = std::move(next);
      fits = fit_given(segments);
    }
  }

  const Task& task_;
  Shortlist& shortlist_;
  std::shared_ptr<const Channels> channels_;
  std::vector<Segments> seen_;
};

}  // namespace

void offer_joint(const Task& task, Shortlist& shortlist) {
  if (task.input.columns() > 1) JointSearch(task, shortlist).run();
}

}  // namespace vsbt
