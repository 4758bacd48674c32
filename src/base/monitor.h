// Counts the work of a fit. That lets the caller see progress and stop the fit, by throwing from
// its callback, and holds each model to its budget. Each thread counts for itself, and only the one
// that made the monitor calls back.
#ifndef VSBT_BASE_MONITOR_H_
#define VSBT_BASE_MONITOR_H_

#include <atomic>
#include <chrono>
#include <cstdint>
#include <functional>
#include <future>
#include <limits>
#include <thread>
#include <utility>

namespace vsbt {

// The work after which a model stops refining, in rough arithmetic operations.
struct Budget {
  std::int64_t fixed;
  std::int64_t each_row;
};

// What nobody notices, about a fifth of a second, and for each row twenty times what it takes in a
// plain series. So no series takes many times as long as its like.
constexpr Budget kFromNothing{60000000, 2000};
// A model that starts from another's segments has less to find.
constexpr Budget kFromAStart{15000000, 500};
constexpr Budget kUnlimited{std::numeric_limits<std::int64_t>::max(), 0};

// What ends the work of the other threads once the caller has stopped the fit, or dropped a job.
struct Stopped {};

class Monitor {
 public:
  // `report` receives the share of the fit that is done, about ten times a second.
  explicit Monitor(std::function<void(double)> report, int threads = 1)
      : report_(std::move(report)), spare_threads_(threads - 1) {}

  // Counts work, in rough arithmetic operations.
  void tick(std::int64_t work) {
    Tally& own = tally_;
    own.left -= work;
    own.since_look += work;
    if (own.since_look > kWorkBetweenLooks) look_at_clock();
  }

  // Marks the end of a stage. How many there will be depends on the data, so each takes a quarter
  // of what is left.
  void advance() {
    if (is_caller()) share_ += (1 - share_) / 4;
  }

  // Whether the model in hand has had its budget. This may end rounds that only refine it, and must
  // decide nothing else. The clock has no say, so a fit is the same on any machine.
  static bool is_spent() { return tally_.left < 0; }

  // Calls `job` for each number below `count`, on as many threads as are spare. Jobs must share
  // nothing that changes. Each has all of the budget in hand, which is charged afterwards, so the
  // result is the same for any number of threads. If several throw, the first in order is heard.
  void each_at_once(int count, const std::function<void(int)>& job);

 private:
  friend class JobAhead;
  friend class OwnBudget;
  using Clock = std::chrono::steady_clock;

  struct Tally {
    std::int64_t left;
    std::int64_t since_look;
    const std::atomic<bool>* is_dropped;  // Of the job ahead that this is a part of.
  };

  // So much that reading the clock costs nothing beside it.
  static constexpr std::int64_t kWorkBetweenLooks = 200000;

  bool is_caller() const { return std::this_thread::get_id() == caller_; }
  void look_at_clock();
  bool takes_thread();
  void wait_for(const std::future<void>& thread);
  // Does the job with that tally for this thread's own, and gives the work that it took.
  static std::int64_t work_of(const std::function<void()>& job, const Tally& tally);

  static inline thread_local Tally tally_{std::numeric_limits<std::int64_t>::max(), 0, nullptr};

  std::function<void(double)> report_;
  std::thread::id caller_ = std::this_thread::get_id();
  Clock::time_point last_report_ = Clock::now();
  double share_ = 0;
  std::atomic<int> spare_threads_;
  std::atomic<bool> is_stopped_ = false;
};

// A job that may not be wanted. A spare thread starts on it at once; without one, it waits until it
// is. Either way it has the budget that was in hand here, and is charged for only if it is
// finished.
class JobAhead {
 public:
  JobAhead(Monitor& monitor, std::function<void()> job);
  JobAhead(const JobAhead&) = delete;
  JobAhead& operator=(const JobAhead&) = delete;
  ~JobAhead() { is_dropped_ = true; }

  void finish();

 private:
  Monitor& monitor_;
  std::function<void()> job_;
  Monitor::Tally tally_;
  std::int64_t work_ = 0;
  std::atomic<bool> is_dropped_ = false;
  std::future<void> thread_;  // Last, since it waits for the job when it is destroyed.
};

// While it lives, work is paid from this budget, and from no other.
class OwnBudget {
 public:
  OwnBudget(Budget budget, int rows)
      : outer_(std::exchange(Monitor::tally_.left, budget.fixed + budget.each_row * rows)) {}
  OwnBudget(const OwnBudget&) = delete;
  OwnBudget& operator=(const OwnBudget&) = delete;
  ~OwnBudget() { Monitor::tally_.left = outer_; }

 private:
  std::int64_t outer_;
};

}  // namespace vsbt

#endif  // VSBT_BASE_MONITOR_H_
