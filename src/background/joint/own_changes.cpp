#include "background/joint/own_changes.h"

#include <queue>
#include <tuple>
#include <utility>

namespace vsbt {
namespace {

// Binary segmentation by least squares, which gives its cuts with the clearest first.
class Splitter {
 public:
  Splitter(const Column& value, const Column& weight, int min_length)
      : sums_(value.size() + 1), weights_(value.size() + 1), min_length_(min_length) {
    sums_[0] = weights_[0] = 0;
    for (int t = 0; t < value.size(); ++t) {
      sums_[t + 1] = sums_[t] + weight[t] * value[t];
      weights_[t + 1] = weights_[t] + weight[t];
    }
    offer(0, count_of(value));
  }

  // Adds the cuts that lower the squares by more than `least_gain`, up to `most` in all.
  void extend(std::vector<int>& cuts, int most, double least_gain) {
    while (count_of(cuts) < most && !splits_.empty() && std::get<0>(splits_.top()) > least_gain) {
      const auto [gain, begin, cut, end] = splits_.top();
      splits_.pop();
      cuts.insert(std::lower_bound(cuts.begin(), cuts.end(), cut), cut);
      offer(begin, cut);
      offer(cut, end);
    }
  }

 private:
  void offer(int begin, int end) {
    const double whole = weights_[end] - weights_[begin];
    const double mean = (sums_[end] - sums_[begin]) / std::max(whole, 1e-100);
    std::tuple<double, int, int, int> best{0, begin, begin, end};
    for (int cut = begin + min_length_; cut <= end - min_length_; ++cut) {
      const double left = weights_[cut] - weights_[begin];
      const double balance = left * (whole - left);
      const double gain = square(sums_[cut] - sums_[begin] - left * mean) * whole;
      if (balance > 0 && gain > std::get<0>(best) * balance)
        best = {gain / balance, begin, cut, end};
    }
    splits_.push(best);
  }

  Column sums_;
  Column weights_;
  int min_length_;
  std::priority_queue<std::tuple<double, int, int, int>> splits_;
};

bool try_own_changes(const Channels& channels, const Channel& channel, const Settings& settings,
                     double share, ColumnFit& fit) {
  const int rows = channels.rows();
  const Column clean = without_spikes(channel.value - fit.seasonal(channels, channel), fit.spikes);
  const Eigen::Index regressors = channels.design.cols() - 1;
  Splitter splitter(
      clean - (channels.design.leftCols(regressors) * fit.dynamics.slopes.head(regressors)).array(),
      channel.weight, settings.min_length);
  Settings steady = settings;
  steady.wander = false;
  const double least_gain = 2 * share * std::log(rows) * fit.dynamics.variance;
  double last_score = -kInfinity;
  bool changed = false;
  std::vector<int> cuts;
  for (int most = 2;; most *= 3) {
    const int before = count_of(cuts);
    splitter.extend(cuts, most, least_gain);
    if (count_of(cuts) == before) break;
    Dynamics own = choose_dynamics({clean, channel.weight, channels.design, channel.least_variance},
                                   segments_between(cuts, rows), steady);
    // The prior of the cuts, and about a unit for each segment's loudness.
    own.score -= share * count_of(cuts) * (std::log(2.0 * rows / count_of(cuts)) + 2);
    if (own.score < last_score) break;
    last_score = own.score;
    if (own.score <= fit.dynamics.score) continue;
    own.residual.resize(0);
    fit.dynamics = std::move(own);
    changed = true;
  }
  return changed;
}

}  // namespace

bool try_own_changes(const Channels& channels, const Settings& settings, double share,
                     Monitor& monitor, ColumnFits& fits) {
  bool changed = false;
  for (int j = 0; j < channels.informative; ++j) {
    if (!fits[j].dynamics.has_memory()) continue;
    changed = try_own_changes(channels, channels.all[j], settings, share, fits[j]) || changed;
    monitor.tick(100 * channels.design.size());
  }
  return changed;
}

}  // namespace vsbt
