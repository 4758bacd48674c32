// Counts the work of a fit. That lets the caller see progress and stop the fit, by throwing from
// its callback, and holds each model to its budget.
#ifndef VSBT_BASE_MONITOR_H_
#define VSBT_BASE_MONITOR_H_

#include <chrono>
#include <cstdint>
#include <functional>
#include <limits>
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

class Monitor {
 public:
  // `report` receives the share of the fit that is done, about ten times a second.
  explicit Monitor(std::function<void(double)> report) : report_(std::move(report)) {}

  // Counts work, in rough arithmetic operations.
  void tick(std::int64_t work) {
    left_ -= work;
    work_since_look_ += work;
    if (work_since_look_ > kWorkBetweenLooks) look_at_clock();
  }

  // Marks the end of a stage. How many there will be depends on the data, so each takes a quarter
  // of what is left.
  void advance() { share_ += (1 - share_) / 4; }

  // Whether the model in hand has had its budget. This may end rounds that only refine it, and must
  // decide nothing else. The clock has no say, so a fit is the same on any machine.
  bool is_spent() const { return left_ < 0; }

 private:
  friend class OwnBudget;
  using Clock = std::chrono::steady_clock;

  // So much that reading the clock costs nothing beside it.
  static constexpr std::int64_t kWorkBetweenLooks = 200000;

  void look_at_clock() {
    work_since_look_ = 0;
    if (Clock::now() - last_report_ < std::chrono::milliseconds(100)) return;
    report_(share_);
    last_report_ = Clock::now();
  }

  std::function<void(double)> report_;
  Clock::time_point last_report_ = Clock::now();
  std::int64_t left_ = std::numeric_limits<std::int64_t>::max();
  std::int64_t work_since_look_ = 0;
  double share_ = 0;
};

// While it lives, work is paid from this budget, and from no other.
class OwnBudget {
 public:
  OwnBudget(Monitor& monitor, Budget budget, int rows)
      : monitor_(monitor),
        outer_(std::exchange(monitor.left_, budget.fixed + budget.each_row * rows)) {}
  OwnBudget(const OwnBudget&) = delete;
  OwnBudget& operator=(const OwnBudget&) = delete;
  ~OwnBudget() { monitor_.left_ = outer_; }

 private:
  Monitor& monitor_;
  std::int64_t outer_;
};

}  // namespace vsbt

#endif  // VSBT_BASE_MONITOR_H_
