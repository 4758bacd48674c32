#include "base/monitor.h"

#include <exception>
#include <vector>

namespace vsbt {
namespace {

constexpr std::chrono::milliseconds kBetweenReports{100};

// Acts at the end of its scope, however that is left.
template <typename Action>
class AtExit {
 public:
  explicit AtExit(Action action) : action_(std::move(action)) {}
  AtExit(const AtExit&) = delete;
  AtExit& operator=(const AtExit&) = delete;
  ~AtExit() { action_(); }

 private:
  Action action_;
};

}  // namespace

void Monitor::look_at_clock() {
  tally_.since_look = 0;
  if (is_stopped_ || (tally_.is_dropped != nullptr && *tally_.is_dropped)) throw Stopped();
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

// While this thread waits, another may work in its place.
void Monitor::wait_for(const std::future<void>& thread) {
  ++spare_threads_;
  const AtExit resume([this] { --spare_threads_; });
  while (thread.wait_for(kBetweenReports) == std::future_status::timeout) {
    if (is_caller() && !is_stopped_) look_at_clock();
  }
}

std::int64_t Monitor::work_of(const std::function<void()>& job, const Tally& tally) {
  const AtExit restore([left = std::exchange(tally_.left, tally.left),
                        is_dropped = std::exchange(tally_.is_dropped, tally.is_dropped)] {
    tally_.left = left;
    tally_.is_dropped = is_dropped;
  });
  job();
  return tally.left - tally_.left;
}

// No thread outlives the call, so a process that forks later has none to lose.
void Monitor::each_at_once(int count, const std::function<void(int)>& job) {
  const Tally in_hand = tally_;
  std::vector<std::exception_ptr> errors(count);
  std::atomic<int> next = 0;
  std::atomic<std::int64_t> work = 0;
  std::atomic<bool> is_cut_short = false;
  const auto attempt = [&](int place) {
    try {
      work += work_of([&] { job(place); }, in_hand);
    } catch (const Stopped&) {
      is_cut_short = true;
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
  for (const std::future<void>& helper : helpers) wait_for(helper);
  for (const std::exception_ptr& error : errors) {
    if (error) std::rethrow_exception(error);
  }
  if (is_cut_short) throw Stopped();
  tally_.left -= work;
}

JobAhead::JobAhead(Monitor& monitor, std::function<void()> job)
    : monitor_(monitor), job_(std::move(job)), tally_(Monitor::tally_) {
  // One job ahead of another could not be dropped with it.
  if (tally_.is_dropped != nullptr || !monitor_.takes_thread()) return;
  tally_.is_dropped = &is_dropped_;
  thread_ = std::async(std::launch::async, [this] {
    const AtExit leave([this] { ++monitor_.spare_threads_; });
    work_ = Monitor::work_of(job_, tally_);
  });
}

void JobAhead::finish() {
  if (thread_.valid()) {
    monitor_.wait_for(thread_);
    thread_.get();
  } else {
    work_ = Monitor::work_of(job_, tally_);
  }
  Monitor::tally_.left -= work_;
}

}  // namespace vsbt
