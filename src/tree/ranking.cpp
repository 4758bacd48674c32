#include "tree/ranking.h"

#include <queue>
#include <tuple>

#include "importance/turns.h"

namespace vsbt {
namespace {

// Cuts of a lower tier all go before any of a higher one.
enum class Tier { kMinor, kMain, kImposed };

// Taking away the cuts between stretches `first` and `last`, at this loss for each cut.
struct Removal {
  bool operator>(const Removal& other) const {
    return std::tie(tier, loss, first, last) >
           std::tie(other.tier, other.loss, other.first, other.last);
  }

  Tier tier;
  double loss;
  int first;
  int last;
  int step;  // When it was priced.
};

// The stretches between the cuts that are left, each named by its first segment. Each is scored as
// a regime of its own, since what it shared with others is lost as soon as it is joined.
class Elimination {
 public:
  Elimination(const Partition& partition, const Outline& outline)
      : partition_(partition),
        outline_(outline),
        objective_(partition.objective()),
        standings_(partition.size() - 1),
        left_(partition.size() - 1) {
    for (int i = 0; i < partition.size(); ++i) {
      const Statistics own = objective_.table.range(partition[i].begin, partition[i].end);
      stretches_.push_back({i - 1, i + 1, own, objective_.family.evidence(own),
                            outline.roles[i] == Role::kPassing, 0});
    }
    for (int i = 0; i < partition.size(); ++i) price_from(i);
  }

  std::vector<Standing> run() {
    weigh_each_alone();
    while (left_ > 0) {
      const Removal removal = queue_.top();
      queue_.pop();
      if (is_current(removal)) carry_out(removal);
    }
    for (int i = 0; i < count_of(standings_); ++i) {
      Standing& standing = standings_[i];
      if (tier_before(i + 1) == Tier::kImposed)
        standing.worth = standing.own_worth = standing.evidence;
    }
    return standings_;
  }

 private:
  struct Stretch {
    int previous;
    int next;
    Statistics statistics;
    double evidence;
    bool passes;  // None of it lasts.
    int altered;  // The step at which it last grew or was absorbed.
  };

  int next(int i) const { return stretches_[i].next; }
  int step() const { return partition_.size() - 1 - left_; }

  Tier tier_before(int i) const {
    if (is_imposed(objective_, partition_[i].begin)) return Tier::kImposed;
    return outline_.is_main(i - 1) ? Tier::kMain : Tier::kMinor;
  }

  Removal price(int first, int last) {
    Removal removal{Tier::kMinor, stretches_[first].evidence, first, last, step()};
    work_ = stretches_[first].statistics;
    int cuts = 0;
    for (int i = next(first); i <= last; i = next(i), ++cuts) {
      removal.tier = std::max(removal.tier, tier_before(i));
      removal.loss += stretches_[i].evidence;
      const int cut = partition_[i].begin;
      removal.loss +=
          objective_.log_prior_at(cut) - (objective_.is_known(cut) ? kKnownLogPrior : 0);
      work_ += stretches_[i].statistics;
    }
    removal.loss = (removal.loss - objective_.family.evidence(work_)) / cuts;
    return removal;
  }

  // One cut of a pulse is worth little without the other, so two may go together and share the
  // loss. Alone, each would be credited with all of it.
  void price_from(int first) {
    const int second = next(first);
    if (second == partition_.size()) return;
    queue_.push(price(first, second));
    if (next(second) < partition_.size() && tier_before(second) == tier_before(next(second)))
      queue_.push(price(first, next(second)));
  }

  bool is_current(const Removal& removal) const {
    for (int i = removal.first; i <= removal.last; i = next(i)) {
      if (stretches_[i].altered > removal.step) return false;
    }
    return true;
  }

  // What passes is forgotten once it joins what lasts, or a burst would pass for noise.
  void join_next(int first) {
    const int second = next(first);
    Stretch& kept = stretches_[first];
    Stretch& gone = stretches_[second];
    standings_[second - 1] = {left_--, worth_, own_worth_, standings_[second - 1].evidence};
    if (kept.passes == gone.passes) {
      kept.statistics += gone.statistics;
    } else if (kept.passes) {
      kept.statistics = gone.statistics;
    }
    kept.passes = kept.passes && gone.passes;
    kept.evidence = objective_.family.evidence(kept.statistics);
    kept.altered = gone.altered = step();
    kept.next = gone.next;
    if (kept.next < partition_.size()) stretches_[kept.next].previous = first;
  }

  void weigh_each_alone() {
    for (int i = 0; next(i) < partition_.size(); i = next(i))
      standings_[next(i) - 1].evidence = price(i, next(i)).loss;
  }

  void carry_out(const Removal& removal) {
    if (removal.tier != Tier::kMinor && tier_ == Tier::kMinor) {
      own_worth_ = 0;
      weigh_each_alone();
    }
    tier_ = removal.tier;
    own_worth_ = std::max(own_worth_, removal.loss);
    worth_ = std::max(worth_, removal.loss);
    const int second = next(removal.first);
    if (second != removal.last && price(removal.first, second) > price(second, removal.last))
      join_next(second);
    while (next(removal.first) <= removal.last) join_next(removal.first);
    for (int i = removal.first, back = 0; i >= 0 && back <= 2; i = stretches_[i].previous, ++back)
      price_from(i);
    objective_.monitor.tick(500);
  }

  const Partition& partition_;
  const Outline& outline_;
  const Objective& objective_;
  std::vector<Stretch> stretches_;
  std::vector<Standing> standings_;
  int left_;
  Tier tier_ = Tier::kMinor;
  double worth_ = 0;
  double own_worth_ = 0;
  Statistics work_;
  std::priority_queue<Removal, std::vector<Removal>, std::greater<>> queue_;
};

}  // namespace

std::vector<Standing> rank_cuts(const Partition& partition, const Outline& outline) {
  std::vector<Standing> standings = Elimination(partition, outline).run();
  const std::vector<int>& given = partition.objective().settings.known_ranks;
  if (given.size() != standings.size()) return standings;
  for (int i = 0; i < count_of(given); ++i) standings[i].rank = given[i];
  return standings;
}

}  // namespace vsbt
