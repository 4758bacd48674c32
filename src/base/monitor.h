// Counts the work of a fit. The count sets how thorough the search is, and lets the caller see
// progress and stop the fit, by throwing from its callback.
#ifndef VSBT_BASE_MONITOR_H_
#define VSBT_BASE_MONITOR_H_

#include <chrono>
#include <cstdint>
#include <functional>
#include <utility>

namespace vsbt {

class Monitor {
 public:
  // `report` receives the share of the fit that is done, about ten times a second.
  explicit Monitor(std::function<void(double)> report) : report_(std::move(report)) {}

  // Counts work, in rough arithmetic operations.
  void tick(std::int64_t work) {
    work_ += work;
    if (work_ > next_look_) look_at_clock();
  }

  // Marks the end of a stage. How many there will be depends on the data, so each takes a quarter
  // of what is left.
  void advance() { share_ += (1 - share_) / 4; }

  // Whether what is left of the budget pays for a full search of so many rows. Each step that has a
  // dear way and a cheap one asks in its turn, so they go over one by one as series get longer or
  // harder. The clock has no say, so a fit is the same on any machine.
  bool is_thorough(int rows) const { return spent() + kWorkOfRow * rows <= kBudget; }

  // Whether a fit of so many rows has had its share of work. Rounds that only refine then stop, so
  // that no series takes many times as long as its like.
  bool is_spent(int rows) const { return spent() > kBudget + kShareOfRow * rows; }

 private:
  friend class FreshBudget;
  using Clock = std::chrono::steady_clock;

  // What nobody notices: about a fifth of a second.
  static constexpr std::int64_t kBudget = 60000000;
  // What a full search takes for each row, if the series has a season or heavy tails.
  static constexpr std::int64_t kWorkOfRow = 8000;
  // Beyond the budget, each row may have twenty times what it takes in a plain series.
  static constexpr std::int64_t kShareOfRow = 2000;
  // So much that reading the clock costs nothing beside it.
  static constexpr std::int64_t kWorkBetweenLooks = 200000;

  std::int64_t spent() const { return work_ - work_outside_; }

  void look_at_clock() {
    next_look_ = work_ + kWorkBetweenLooks;
    if (Clock::now() - last_report_ < std::chrono::milliseconds(100)) return;
    report_(share_);
    last_report_ = Clock::now();
  }

  std::function<void(double)> report_;
  Clock::time_point last_report_ = Clock::now();
  std::int64_t work_ = 0;
  std::int64_t next_look_ = 0;
  std::int64_t work_outside_ = 0;  // What the present budget did not pay for.
  double share_ = 0;
};

// While it lives, work is paid from a whole budget of its own, so that what is fitted does not
// depend on what was fitted before.
class FreshBudget {
 public:
  explicit FreshBudget(Monitor& monitor) : monitor_(monitor), spent_before_(monitor.spent()) {
    monitor.work_outside_ = monitor.work_;
  }
  FreshBudget(const FreshBudget&) = delete;
  FreshBudget& operator=(const FreshBudget&) = delete;
  ~FreshBudget() { monitor_.work_outside_ = monitor_.work_ - spent_before_; }

 private:
  Monitor& monitor_;
  std::int64_t spent_before_;
};

}  // namespace vsbt

#endif  // VSBT_BASE_MONITOR_H_
