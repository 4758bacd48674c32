#include "selection/joint/joint_kind.h"

#include <array>
#include <utility>

#include "background/joint/own_changes.h"
#include "posterior/cut_location.h"
#include "search/known_cuts.h"
#include "search/oversegment.h"
#include "search/search.h"
#include "selection/joint/joint_candidate.h"
#include "selection/regression/term_search.h"

namespace vsbt {
namespace {

// The columns and the cuts settle in two or three rounds. Those that go on only trade rows.
constexpr int kMostRounds = 6;
constexpr double kLeastRise = 0.5;
// Shorter pieces would take all persistence for their levels.
constexpr int kShortestPiece = 12;
// A baseline that remembers twenty rows leaves the lags much as they would be without it.
constexpr double kSlowDrift = 0.05;
// Factors on the cost of a cut. Fixed Student weights overstate a change in noise up to so much.
constexpr std::array<double, 2> kCautions{2.5, 6};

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

Segments tidied(const Partition& partition) {
  return Partition(partition.objective(), relocate_cuts(partition)).segments();
}

bool any_memory(const ColumnFits& fits) {
  return std::any_of(fits.begin(), fits.end(),
                     [](const ColumnFit& fit) { return fit.dynamics.has_memory(); });
}

// Beneath lags, a slow drift may be a few small steps. Returns whether any column had both.
bool drop_slow_drift(ColumnFits& fits) {
  bool dropped = false;
  for (ColumnFit& fit : fits) {
    Dynamics& dynamics = fit.dynamics;
    if (!dynamics.wanders() || dynamics.smoothing > kSlowDrift) continue;
    dynamics.smoothing = 0;
    dropped = dropped || dynamics.lags.cost > 0;
  }
  return dropped;
}

class JointSearch {
 public:
  JointSearch(const Task& task, Shortlist& shortlist)
      : task_(task),
        shortlist_(shortlist),
        channels_(std::make_shared<const Channels>(task.input, task.settings, task.monitor)) {}

  // Lags and drift see changes as persistence, and regimes see persistence as changes. Neither
  // can reach the other's answer by small steps, so there are starts from both sides.
  void run() {
    const Settings& settings = task_.settings;
    const Segments fewest = segments_between(settings.known, channels_->rows());
    ColumnFits fits = fit_given(fewest, settings);
    const bool has_memory = any_memory(fits);
    std::shared_ptr<JointCandidate> first = offer(fewest, fits);
    const Segments found = search_on(first->partition().objective());
    const Segments jumped = with_jumps(*first, found);
    first.reset();
    task_.monitor.advance();
    if (settings.only_known) {
      settle(found);
      return;
    }
    start_from(without_memory(fits));
    if (ColumnFits lagged = fits; is_memory_left() && drop_slow_drift(lagged)) start_from(lagged);
    const ColumnFits proposer = fits;
    // A column may pay for its changes alone, or share them with others.
    for (const double share : {1.0, 0.4}) {
      if (is_memory_left() && try_own_changes(*channels_, settings, share, task_.monitor, fits))
        start_from(fits);
    }
    if (!has_memory || is_memory_left()) settle(jumped, proposer);
    for (const double caution : kCautions) doubt_cuts(caution);
  }

 private:
  // The shortlist holds joint candidates alone.
  const JointCandidate& best() const {
    return static_cast<const JointCandidate&>(*shortlist_.entries().front());
  }

  // If regimes have explained all persistence, no other start can do better.
  bool is_memory_left() const { return any_memory(best().innovations().fits); }

  ColumnFits fit_given(const Segments& segments, const Settings& settings,
                       const ColumnFits& earlier = {}) const {
    return fit_columns(
        *channels_, settings.varies("level") ? segments : segments_between({}, channels_->rows()),
        settings, earlier, task_.monitor);
  }

  SharedObjective first_objective(const ColumnFits& fits) const {
    JointView view = first_view(Innovations(*channels_, fits), task_.settings, task_.monitor);
    return joint_objective(std::move(view.data), task_);
  }

  // The columns with only the lags that remain once they are cut far too finely.
  ColumnFits without_memory(ColumnFits fits) const {
    if (!any_memory(fits)) return fits;
    for (ColumnFit& fit : fits) {
      fit.dynamics.smoothing = 0;
      fit.dynamics.lags = {};
      if (!task_.settings.trend) fit.dynamics.slopes.tail(1).setZero();
    }
    const SharedObjective objective = first_objective(fits);
    const Segments pieces =
        oversegment(*objective, std::max(default_cell(channels_->rows()), kShortestPiece));
    Settings steady = task_.settings;
    steady.wander = false;
    steady.trend = steady.trend.value_or(false);
    return fit_given(pieces, steady);
  }

  Segments search_on(const Objective& objective) const {
    return tidied(search(objective, default_cell(channels_->rows())));
  }

  void start_from(const ColumnFits& fits) { settle(search_on(*first_objective(fits))); }

  // Weights and lags that were fitted to a cut speak for it. So the weak cuts of the best are
  // dropped, to see if the columns and the weights do better without them.
  void doubt_cuts(double caution) {
    const int size = best().partition().size();
    Settings wary = task_.settings;
    wary.cut_cost *= caution;
    const Objective objective(best().partition().objective().shared_family, wary, task_.monitor);
    const Segments segments = tidied(polish(objective, best().partition().segments()));
    if (count_of(segments) < size) settle(segments);
  }

  bool is_new(const Segments& segments) const {
    return std::find(seen_.begin(), seen_.end(), segments) == seen_.end();
  }

  std::shared_ptr<JointCandidate> offer(const Segments& segments, ColumnFits fits) {
    seen_.push_back(segments);
    auto candidate = std::make_shared<JointCandidate>(channels_, task_, segments, std::move(fits));
    shortlist_.offer(candidate);
    return candidate;
  }

  Segments with_jumps(const JointCandidate& candidate, const Segments& segments) const {
    if (task_.settings.only_known || !task_.settings.varies("level")) return segments;
    const Objective& objective = candidate.partition().objective();
    const std::vector<int> rows = propose_jumps(candidate.innovations());
    return Partition(objective, with_cuts(objective, segments, rows)).segments();
  }

  // Fits the columns and the cuts in turn, while that may yet catch up with the best. Jumps are
  // proposed once the cuts are at rest, and the next round keeps those that pay.
  // A column is judged alone, though its correlation with others may need them all to wander. So
  // those that wandered in the `proposer` of jumps go on wandering while the jumps are tried.
  void settle(Segments segments, ColumnFits proposer = {}) {
    double last_score = -kInfinity;
    bool is_proposal = false;
    for (int round = 0; round < kMostRounds && is_new(segments); ++round) {
      const auto candidate = offer(segments, fit_given(segments, task_.settings, proposer));
      const double rise = candidate->score() - std::exchange(last_score, candidate->score());
      if (!is_proposal && !shortlist_.admits(last_score + 2 * std::max(rise, 0.0))) return;
      const int size = count_of(segments);
      segments = tidied(refine(candidate->partition().objective(), segments));
      const bool rests =
          !is_new(segments) || (count_of(segments) == size && std::abs(rise) < kLeastRise);
      if (rests) segments = with_jumps(*candidate, candidate->partition().segments());
      is_proposal = rests;
      proposer = rests ? candidate->innovations().fits : ColumnFits();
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
