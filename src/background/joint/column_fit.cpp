#include "background/joint/column_fit.h"

#include <queue>
#include <tuple>
#include <utility>

#include "background/season/period_guess.h"

namespace vsbt {
namespace {

// In deviations. Gaussian noise strays this far from a running median once in thousands of rows.
constexpr double kSpikeDistance = 4;
// A median of five leaves a stretch of three, the shortest segment, as it is.
constexpr int kMedianRows = 5;
constexpr int kNoiseRows = 25;
// A correlation between neighbours that one short column may not show, but many together do.
constexpr double kFaintCorrelation = 0.3;

// The median of `width` entries about entry i.
double median_near(const std::vector<double>& entries, int i, int width) {
  const int begin = std::clamp(i - width / 2, 0, std::max(count_of(entries) - width, 0));
  std::vector<double> near(entries.begin() + begin,
                           entries.begin() + std::min(begin + width, count_of(entries)));
  return median_of(near);
}

std::vector<Spike> find_spikes(const Column& value, const Column& weight) {
  std::vector<int> rows;
  std::vector<double> values;
  std::vector<double> moves;
  for (int t = 0; t < value.size(); ++t) {
    if (weight[t] == 0) continue;
    if (!values.empty()) moves.push_back(square(value[t] - values.back()));
    rows.push_back(t);
    values.push_back(value[t]);
  }
  std::vector<Spike> spikes;
  if (count_of(values) < kMedianRows) return spikes;
  const double usual = robust_variance(Eigen::Map<Column>(moves.data(), count_of(moves))) / 2;
  const double limit = square(kSpikeDistance);
  for (int i = 0; i < count_of(values); ++i) {
    const double move =
        std::max(moves[std::max(i - 1, 0)], moves[std::min(i, count_of(moves) - 1)]);
    if (move < limit * usual) continue;
    const double excess = values[i] - median_near(values, i, kMedianRows);
    if (square(excess) < limit * usual) continue;
    const double local = std::max(median_near(moves, i, kNoiseRows) / (2 * kMedianSquare), usual);
    if (square(excess) > limit * local)
      spikes.push_back({rows[i], excess, kSpikeDistance * local / square(excess)});
  }
  return spikes;
}

Column without_spikes(Column values, const std::vector<Spike>& spikes) {
  for (const Spike& spike : spikes) values[spike.row] -= spike.excess;
  return values;
}

SharedPart refit_season(const Channels& channels, const Channel& channel, const ColumnFit& fit,
                        const Segments& segments, Monitor& monitor) {
  const Dynamics& dynamics = fit.dynamics;
  const ColumnFilter lags(channel.weight, 0, dynamics.lags.ar);
  Residuals residuals;
  residuals.stretches = {{0, channels.rows(), dynamics.lags.ar}};
  residuals.value = dynamics.residual - lags.predictions(dynamics.residual);
  residuals.precision =
      fit.filter(channel).precision() / (dynamics.variance * by_row(dynamics.loudness, segments));
  residuals.smoothing = dynamics.smoothing;
  const SharedPart season = fit.season->refit(channel.series(channels.input), residuals, monitor);
  return season->cost() > 0 ? season : nullptr;
}

ColumnFit fit_column(const Channels& channels, const Channel& channel, const Segments& segments,
                     const Settings& settings, Monitor& monitor) {
  ColumnFit fit;
  fit.season = channel.season;
  const bool has_regressors = channels.design.cols() > 1;
  // A season or a regressor may explain what looks like a spike, so they are fitted in turn.
  for (int pass = 0; pass < 3; ++pass) {
    const bool had_season = fit.season != nullptr;
    if (pass > 0 && had_season)
      fit.season = refit_season(channels, channel, fit, segments, monitor);
    const Column value = channel.value - fit.seasonal(channels, channel);
    if (settings.student.value_or(true) && (pass > 0 || !has_regressors)) {
      fit.spikes = find_spikes(
          has_regressors ? Column(value - (channels.design * fit.dynamics.slopes).array()) : value,
          channel.weight);
    }
    const Column clean = without_spikes(value, fit.spikes);
    fit.dynamics = choose_dynamics({clean, channel.weight, channels.design, channel.least_variance},
                                   segments, settings);
    monitor.tick(100 * channels.design.size());
    if (!fit.season && (!has_regressors || (pass > 0 && fit.spikes.empty()))) break;
  }
  fit.dynamics.residual.resize(0);
  return fit;
}

// A faint persistence in every column would add up to false changes, so they may share a lag.
void share_faint_lag(int rows, ColumnFits& fits) {
  double sum = 0;
  int count = 0;
  for (const ColumnFit& fit : fits) {
    const double correlation = fit.dynamics.lags.first_correlation;
    if (fit.dynamics.wanders() || std::abs(correlation) > kFaintCorrelation) continue;
    sum += correlation;
    ++count;
  }
  if (count < 2 || sum <= 0 || rows * square(sum) / count < std::log(4.0 * rows)) return;
  for (ColumnFit& fit : fits) {
    Vector& ar = fit.dynamics.lags.ar;
    if (!fit.dynamics.wanders() && ar.size() == 0) ar = Vector::Constant(1, sum / count);
  }
}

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
                     ColumnFit& fit) {
  const int rows = channels.rows();
  const Column clean = without_spikes(channel.value - fit.seasonal(channels, channel), fit.spikes);
  const Eigen::Index regressors = channels.design.cols() - 1;
  Splitter splitter(
      clean - (channels.design.leftCols(regressors) * fit.dynamics.slopes.head(regressors)).array(),
      channel.weight, settings.min_length);
  Settings steady = settings;
  steady.wander = false;
  const double least_gain = 2 * std::log(rows) * fit.dynamics.variance;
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
    own.score -= count_of(cuts) * (std::log(2.0 * rows / count_of(cuts)) + 2);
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

Column ColumnFit::seasonal(const Channels& channels, const Channel& channel) const {
  const Column offset = season ? season->offset(channel.series(channels.input)) : Column();
  return offset.size() > 0 ? offset : Column::Zero(channels.rows());
}

Column ColumnFit::adjusted(const Channels& channels, const Channel& channel) const {
  return without_spikes(
      channel.value - seasonal(channels, channel) - (channels.design * dynamics.slopes).array(),
      spikes);
}

ColumnFits fit_columns(const Channels& channels, const Segments& segments, const Settings& settings,
                       Monitor& monitor) {
  ColumnFits fits;
  for (const Channel& channel : channels.all)
    fits.push_back(fit_column(channels, channel, segments, settings, monitor));
  if (settings.order.value_or(settings.only_known ? 0 : 1) > 0)
    share_faint_lag(channels.rows(), fits);
  return fits;
}

bool try_own_changes(const Channels& channels, const Settings& settings, Monitor& monitor,
                     ColumnFits& fits) {
  bool changed = false;
  for (int j = 0; j < channels.informative; ++j) {
    const Dynamics& dynamics = fits[j].dynamics;
    if (!dynamics.wanders() && !dynamics.trend && dynamics.lags.cost == 0) continue;
    changed = try_own_changes(channels, channels.all[j], settings, fits[j]) || changed;
    monitor.tick(100 * channels.design.size());
  }
  return changed;
}

}  // namespace vsbt
