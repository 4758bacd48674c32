#include "base/monitor.h"

#include <exception>
#include <future>
#include <vector>

namespace vsbt {
namespace {

constexpr std::chrono::milliseconds kBetweenReports{100};

}  // namespace

void Monitor::look_at_clock() {
  tally_.since_look = 0;
  if (is_stopped_) throw Stopped();
  if (!is_caller() || Clock::now() - last_report_ < kBetweenReports) return;
  try {
    report_(share_);
  } catch (...) {
    is_stopped_ = true;
    throw;
  }
  last_report_ = Clock::now();
}

bool Monitor::takes_thread() {
  if (spare_threads_.fetch_sub(1) > 0) return true;
  ++spare_threads_;
  return false;
}

// No thread outlives the call, so a process that forks later has none to lose.
void Monitor::each_at_once(int count, const std::function<void(int)>& job) {
  std::vector<std::exception_ptr> errors(count);
  std::atomic<int> next = 0;
  const auto attempt = [&](int place) {
    const OwnBudget budget(kUnlimited, 0);
    try {
      job(place);
    } catch (const Stopped&) {
      next = count;
    } catch (...) {
      errors[place] = std::current_exception();
      next = count;
    }
  };
  const auto help = [&] {
    for (int place = next++; place < count; place = next++) attempt(place);
    ++spare_threads_;
  };
  // Each waits for its thread when it is destroyed.
  std::vector<std::future<void>> helpers;
  for (int place = next++; place < count; place = next++) {
    // A thread may have come free since the last job.
    for (int open = count - next; open > 0 && takes_thread(); --open)
      helpers.push_back(std::async(std::launch::async, help));
    attempt(place);
  }
  // While this one waits, another may work in its place.
  ++spare_threads_;
  for (const std::future<void>& helper : helpers) {
    while (helper.wait_for(kBetweenReports) == std::future_status::timeout) {
      if (!is_stopped_) look_at_clock();
    }
  }
  --spare_threads_;
  for (const std::exception_ptr& error : errors) {
    if (error) std::rethrow_exception(error);
  }
  if (is_stopped_) throw Stopped();
}

}  // namespace vsbt
