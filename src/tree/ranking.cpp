#include "tree/ranking.h"

#include <queue>
#include <tuple>

namespace vsbt {
namespace {

// Taking away the cuts between stretches `first` and `last`, at this loss for each cut.
struct Removal {
  bool operator>(const Removal& other) const {
    return std::tie(known, loss, first, last) >
           std::tie(other.known, other.loss, other.first, other.last);
  }

  bool known;
  double loss;
  int first;
  int last;
  int step;  // When it was priced.
};

// The stretches between the cuts that are left, each named by its first segment. Each is scored as
// a regime of its own, since what it shared with others is lost as soon as it is joined.
class Elimination {
 public:
  explicit Elimination(const Partition& partition)
      : partition_(partition),
        objective_(partition.objective()),
        stretches_(partition.size()),
        standings_(partition.size() - 1),
        left_(partition.size() - 1),
        work_(objective_.no_rows) {
    for (int i = 0; i < partition.size(); ++i) stretches_[i] = {i - 1, i + 1, 0, 0};
    for (int i = 0; i < partition.size(); ++i) stretches_[i].evidence = evidence(i, i);
    for (int i = 0; i < partition.size(); ++i) price_from(i);
  }

  std::vector<Standing> run() {
    while (left_ > 0) {
      const Removal removal = queue_.top();
      queue_.pop();
      if (is_current(removal)) carry_out(removal);
    }
    return standings_;
  }

 private:
  struct Stretch {
    int previous;
    int next;
    double evidence;
    int altered;  // The step at which it last grew or was absorbed.
  };

  int next(int i) const { return stretches_[i].next; }
  int step() const { return partition_.size() - 1 - left_; }

  double evidence(int first, int last) {
    objective_.table.fill(partition_[first].begin, partition_[next(last) - 1].end, work_);
    return objective_.family.evidence(work_);
  }

  Removal price(int first, int last) {
    Removal removal{false, stretches_[first].evidence - evidence(first, last), first, last, step()};
    int cuts = 0;
    for (int i = next(first); i <= last; i = next(i), ++cuts) {
      const int cut = partition_[i].begin;
      removal.known = removal.known || objective_.is_known(cut);
      removal.loss += stretches_[i].evidence;
      if (!objective_.is_known(cut)) removal.loss += objective_.stake_at(cut);
    }
    removal.loss /= cuts;
    return removal;
  }

  // One cut of a pulse is worth little without the other, so two may go together and share the
  // loss. Alone, each would be credited with all of it.
  void price_from(int first) {
    int last = next(first);
    for (int cuts = 1; cuts <= 2 && last < partition_.size(); ++cuts, last = next(last))
      queue_.push(price(first, last));
  }

  bool is_current(const Removal& removal) const {
    for (int i = removal.first; i <= removal.last; i = next(i)) {
      if (stretches_[i].altered > removal.step) return false;
    }
    return true;
  }

  void join_next(int first) {
    const int second = next(first);
    standings_[second - 1] = {left_--, worth_};
    stretches_[first].evidence = evidence(first, second);
    stretches_[first].altered = stretches_[second].altered = step();
    stretches_[first].next = next(second);
    if (next(first) < partition_.size()) stretches_[next(first)].previous = first;
  }

  void carry_out(const Removal& removal) {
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
  const Objective& objective_;
  std::vector<Stretch> stretches_;
  std::vector<Standing> standings_;
  int left_;
  double worth_ = 0;
  Statistics work_;
  std::priority_queue<Removal, std::vector<Removal>, std::greater<>> queue_;
};

}  // namespace

std::vector<Standing> rank_cuts(const Partition& partition) {
  std::vector<Standing> standings = Elimination(partition).run();
  const std::vector<int>& given = partition.objective().settings.known_ranks;
  if (given.size() != standings.size()) return standings;
  for (int i = 0; i < count_of(given); ++i) standings[i].rank = given[i];
  return standings;
}

}  // namespace vsbt
