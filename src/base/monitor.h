// Lets the caller see progress and stop a fit, by throwing from its callback.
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

  // Counts work, in rough arithmetic operations, so that the clock is seldom read.
  void tick(std::int64_t work) {
    work_ += work;
    if (work_ > kWorkBetweenLooks) look_at_clock();
  }

  // Marks the end of a stage. How many there will be depends on the data, so each takes a quarter
  // of what is left.
  void advance() { share_ += (1 - share_) / 4; }

  // Whether a series of so many rows can still be searched in full.
  bool is_thorough(int rows) const { return rows <= 2048; }

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr std::int64_t kWorkBetweenLooks = 200000;

  void look_at_clock() {
    work_ = 0;
    if (Clock::now() - last_report_ < std::chrono::milliseconds(100)) return;
    report_(share_);
    last_report_ = Clock::now();
  }

  std::function<void(double)> report_;
  Clock::time_point last_report_ = Clock::now();
  std::int64_t work_ = 0;
  double share_ = 0;
};

}  // namespace vsbt

#endif  // VSBT_BASE_MONITOR_H_
