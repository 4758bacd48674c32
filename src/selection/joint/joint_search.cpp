#include "selection/joint/joint_search.h"

#include <array>
#include <utility>

#include "background/joint/jump_scan.h"
#include "background/joint/own_changes.h"
#include "background/joint/shared_speed.h"
#include "posterior/cut_location.h"
#include "search/known_cuts.h"
#include "search/oversegment.h"
#include "search/search.h"
#include "selection/joint/cut_edits.h"
#include "selection/joint/joint_candidate.h"
#include "selection/regression/term_search.h"

namespace vsbt {
namespace {

// The columns and the cuts settle in two or three rounds. Those that go on only trade rows.
constexpr int kMostRounds = 6;
constexpr double kLeastRise = 0.5;
// Shorter pieces would take all persistence for their levels.
constexpr int kShortestPiece = 12;
// However long the series, what passes for memory may be changes this close together.
constexpr int kFineCell = 8;
// A baseline that remembers twenty rows leaves the lags much as they would be without it.
constexpr double kSlowDrift = 0.05;
// Factors on the cost of a cut. Fixed Student weights overstate a change in noise up to so much.
constexpr std::array<double, 2> kCautions{2.5, 6};

constexpr int kLongSeries = 16384;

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

// Successive steps of independent noise have correlation -1/2, with a standard error under
// 1 / sqrt(rows), whatever the levels. Only a long series shows that closely enough.
bool looks_independent(const Input& input) {
  const int pairs = input.rows() - 2;
  for (int j = 0; pairs > kLongSeries && j < input.columns(); ++j) {
    const Column steps = input.values.col(j).tail(pairs + 1) - input.values.col(j).head(pairs + 1);
    const double correlation = (steps.head(pairs) * steps.tail(pairs)).sum() / steps.square().sum();
    if (!(std::abs(correlation + 0.5) < 4 / std::sqrt(pairs))) return false;
  }
  return pairs > kLongSeries;
}

class JointSearch {
 public:
  JointSearch(std::shared_ptr<const Channels> channels, const Task& task, double log_prior)
      : task_(task), channels_(std::move(channels)), log_prior_(log_prior) {}

  // Lags and drift see changes as persistence, and regimes see persistence as changes. Neither
  // can reach the other's answer by small steps, so there are starts from both sides.
  void run() {
    const Settings& settings = task_.settings;
    const Segments fewest = segments_between(settings.known, channels_->rows());
    // Where no column shows any memory, the start without it usually leaves nothing to the others.
    if (!settings.only_known && looks_independent(task_.input)) {
      Settings plain = settings;
      plain.wander = settings.wander.value_or(false);
      plain.order = settings.order.value_or(0);
      plain.trend = settings.trend.value_or(false);
      start_from(fit_given(fewest, plain));
      if (!is_memory_left() && best().factors().count() == 0) return;
    }
    ColumnFits fits = fit_given(fewest, settings);
    const bool has_memory = any_memory(fits);
    std::shared_ptr<JointCandidate> first = offer(fewest, fits);
    const Segments found = search_on(first->partition().objective());
    const Segments jumped = with_jumps(*first, found);
    first.reset();
    if (log_prior_ == 0) task_.monitor.advance();
    if (settings.only_known) {
      settle(found);
      try_shared_speed(fewest);
      return;
    }
    start_from(without_memory(fits), has_memory);
    if (ColumnFits lagged = fits; is_memory_left() && drop_slow_drift(lagged)) start_from(lagged);
    const ColumnFits proposer = fits;
    // A column may pay for its changes alone, or share them with others.
    for (const double share : {1.0, 0.4}) {
      if (is_memory_left() && try_own_changes(*channels_, settings, share, task_.monitor, fits))
        start_from(fits);
    }
    if (!has_memory || is_memory_left()) settle(jumped, proposer);
    try_shared_speed(fewest);
    for (const double caution : kCautions) doubt_cuts(caution);
  }

  // A cut that a candidate itself finds less likely than not only helped it to better speeds or
  // orders. It keeps those and loses the cut.
  void hand_over(Shortlist& shortlist) const {
    for (const SharedCandidate& entry : shortlist_.entries()) {
      auto candidate = std::static_pointer_cast<JointCandidate>(entry);
      for (Segments firm; (firm = without_doubtful_cuts(candidate->partition())).size() <
                          candidate->partition().segments().size();) {
        candidate = candidate_for(firm, refit_given(firm, candidate->innovations().fits));
      }
      shortlist.offer(candidate);
    }
  }

 private:
  const JointCandidate& best() const {
    return static_cast<const JointCandidate&>(*shortlist_.entries().front());
  }

  // If regimes have explained all persistence, no other start can do better.
  bool is_memory_left() const { return any_memory(best().innovations().fits); }

  Segments levels_of(const Segments& segments) const {
    return task_.settings.varies("level") ? segments : segments_between({}, channels_->rows());
  }

  ColumnFits fit_given(const Segments& segments, const Settings& settings,
                       const ColumnFits& earlier = {}) const {
    return fit_columns(*channels_, levels_of(segments), settings, earlier, task_.monitor);
  }

  ColumnFits refit_given(const Segments& segments, const ColumnFits& pattern) const {
    return refit_columns(*channels_, levels_of(segments), task_.settings, pattern, task_.monitor);
  }

  // Empty if there is no such speed.
  ColumnFits fit_at_shared_speed(const Segments& segments) const {
    const ColumnFits pattern =
        at_shared_speed(*channels_, leader_->innovations().fits, leader_->factors(),
                        levels_of(segments), task_.monitor);
    return pattern.empty() ? pattern : refit_given(segments, pattern);
  }

  // Drift that shared noise hides from each column shows as changes, or spoils the jumps. The
  // search goes on in this way only if it gives the best.
  void try_shared_speed(const Segments& fewest) {
    const Segments found = best().partition().segments();
    if (task_.settings.wander == false || best().factors().count() == 0) return;
    if (found.size() == 1 && !is_memory_left()) return;
    leader_ = std::static_pointer_cast<const JointCandidate>(shortlist_.entries().front());
    std::vector<Segments> seen_alone = std::exchange(seen_, {});
    if (ColumnFits fits = fit_at_shared_speed(fewest); !fits.empty()) {
      const Segments jumped = with_jumps(*offer(fewest, std::move(fits)), fewest);
      settle(jumped);
      settle(found);
    }
    if (&best() != leader_.get()) return;
    leader_.reset();
    seen_ = std::move(seen_alone);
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
    const Segments pieces = oversegment(*objective, kShortestPiece);
    Settings steady = task_.settings;
    steady.wander = false;
    steady.trend = steady.trend.value_or(false);
    return fit_given(pieces, steady);
  }

  Segments search_on(const Objective& objective, bool finely = false) const {
    const int cell = default_cell(channels_->rows());
    return tidied(search(objective, finely ? std::min(cell, kFineCell) : cell));
  }

  void start_from(const ColumnFits& fits, bool finely = false) {
    settle(search_on(*first_objective(fits), finely));
  }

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

  std::shared_ptr<JointCandidate> candidate_for(const Segments& segments, ColumnFits fits) const {
    return std::make_shared<JointCandidate>(channels_, task_, segments, std::move(fits),
                                            log_prior_);
  }

  std::shared_ptr<JointCandidate> offer(const Segments& segments, ColumnFits fits) {
    seen_.push_back(segments);
    auto candidate = candidate_for(segments, std::move(fits));
    shortlist_.offer(candidate);
    return candidate;
  }

  Segments with_jumps(const JointCandidate& candidate, const Segments& segments) const {
    if (task_.settings.only_known || !task_.settings.varies("level")) return segments;
    const Objective& objective = candidate.partition().objective();
    const std::vector<int> rows = propose_jumps(candidate.innovations(), task_.monitor);
    return Partition(objective, with_cuts(objective, segments, rows)).segments();
  }

  // Fits the columns and the cuts in turn, while that may yet catch up with the best. Jumps are
  // proposed once the cuts are at rest, and the next round keeps those that pay.
  // A column is judged alone, though its correlation with others may need them all to wander. So
  // those that wandered in the `proposer` of jumps go on wandering while the jumps are tried.
  void settle(Segments segments, ColumnFits proposer = {}) {
    double last_score = -kInfinity;
    bool is_proposal = false;
    int falls = 0;
    for (int round = 0; round < kMostRounds && is_new(segments); ++round) {
      ColumnFits fits = leader_ ? fit_at_shared_speed(segments) : ColumnFits();
      if (fits.empty()) fits = fit_given(segments, task_.settings, proposer);
      const auto candidate = offer(segments, std::move(fits));
      const double rise = candidate->score() - std::exchange(last_score, candidate->score());
      // Jumps may hide each other, so a proposal that fails gets one more.
      falls = rise < 0 ? falls + 1 : 0;
      if ((!is_proposal || falls > 1) && !shortlist_.admits(last_score + 2 * std::max(rise, 0.0)))
        return;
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
  std::shared_ptr<const Channels> channels_;
  double log_prior_;
  Shortlist shortlist_;
  std::vector<Segments> seen_;
  // While columns share a speed, the fit that says which of them share their noise.
  std::shared_ptr<const JointCandidate> leader_;
};

}  // namespace

void search_joint(std::shared_ptr<const Channels> channels, const Task& task, double log_prior,
                  Shortlist& shortlist) {
  JointSearch search(std::move(channels), task, log_prior);
  search.run();
  search.hand_over(shortlist);
}

}  // namespace vsbt
