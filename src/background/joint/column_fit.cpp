#include "background/joint/column_fit.h"

#include <utility>

#include "background/season/season.h"

namespace vsbt {
namespace {

// A correlation between neighbours that one short column may not show, but many together do.
constexpr double kFaintCorrelation = 0.3;
// With no calendar, a column's period is the best of this many: see period_guess.h.
constexpr double kGuessedPeriods = 4;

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

// From a first estimate of the season, which may be null.
ColumnFit fit_column(const Channels& channels, const Channel& channel, SharedPart season,
                     const Segments& segments, const Settings& settings,
                     std::optional<double> speed, Monitor& monitor) {
  ColumnFit fit;
  fit.season = std::move(season);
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
                                   segments, settings, speed);
    monitor.tick(100 * channels.design.size());
    if (!fit.season && (!has_regressors || (pass > 0 && fit.spikes.empty()))) break;
  }
  fit.dynamics.residual.resize(0);
  return fit;
}

// Among many columns, some gain from a term by chance. So how many have it is unknown, as for
// changes, and each pays the log odds against having it that the number of holders implies.
double price_of_term(const Column& gain) {
  const int columns = count_of(gain);
  double price = 0;
  for (int last = -1;;) {
    const int holders = static_cast<int>((gain > price).count());
    if (holders == last || 2 * holders >= columns) return price;
    price = std::log((columns - holders) / std::max<double>(holders, 1));
    last = holders;
  }
}

// Columns that gain less than the price of a term are fitted again without it.
template <typename Gain, typename Refit>
void thin_out(int columns, const Gain& gain_of, const Refit& without, ColumnFits& fits) {
  Column gain(columns);
  for (int j = 0; j < columns; ++j) gain[j] = gain_of(fits[j]);
  const double price = price_of_term(gain);
  for (int j = 0; j < columns; ++j) {
    if (gain[j] > price) {
      fits[j].dynamics.cost += price;
      fits[j].dynamics.score -= price;
    } else if (gain[j] > 0) {
      fits[j] = without(j);
    }
  }
}

// Positive for any column that has one. The gains of its waves were measured against the noise that
// they leave, which flatters them in a short column.
double gain_of_season(const ColumnFit& fit, int rows, bool is_guessed) {
  if (!fit.season) return 0;
  double gain = 0;
  for (const Harmonic& wave : static_cast<const Season&>(*fit.season).kept()) gain += wave.gain;
  const double cost = fit.season->cost() + (is_guessed ? std::log(kGuessedPeriods) : 0);
  return std::max(rows * std::log1p(2 * gain / rows) / 2 - cost, 1e-9);
}

// `fit(j, season)` fits column j from that first estimate of its season.
template <typename Fit>
ColumnFits fit_each(const Channels& channels, const Settings& settings, const Fit& fit) {
  ColumnFits fits;
  for (int j = 0; j < channels.size(); ++j) fits.push_back(fit(j, channels.all[j].season));
  const auto gain = [&](const ColumnFit& own) {
    return gain_of_season(own, channels.rows(), settings.guess_periods);
  };
  const auto without = [&](int j) { return fit(j, nullptr); };
  if (!settings.keep_periods) thin_out(channels.informative, gain, without, fits);
  return fits;
}

// A faint persistence in every column would add up to false changes, so they may share a lag.
void share_faint_lag(int rows, const Settings& settings, ColumnFits& fits) {
  if (settings.order.value_or(settings.only_known ? 0 : 1) == 0) return;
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
                       const ColumnFits& earlier, Monitor& monitor) {
  Settings wandering = settings;
  wandering.wander = true;
  ColumnFits fits = fit_each(channels, settings, [&](int j, const SharedPart& season) {
    const bool wanders = !earlier.empty() && earlier[j].dynamics.wanders();
    return fit_column(channels, channels.all[j], season, segments, wanders ? wandering : settings,
                      {}, monitor);
  });
  Settings simpler = settings;
  const auto simplify = [&](double Dynamics::*rival) {
    const auto gain = [rival](const ColumnFit& fit) {
      return fit.dynamics.score - fit.dynamics.*rival;
    };
    const auto refit = [&](int j) {
      const Channel& channel = channels.all[j];
      return fit_column(channels, channel, fits[j].season ? channel.season : nullptr, segments,
                        simpler, {}, monitor);
    };
    thin_out(channels.informative, gain, refit, fits);
  };
  simpler.wander = false;
  if (!settings.wander) simplify(&Dynamics::steady_score);
  simpler.order = 0;
  simpler.trend = false;
  if (!settings.wander && !settings.order && !settings.trend) simplify(&Dynamics::plain_score);
  share_faint_lag(channels.rows(), settings, fits);
  return fits;
}

ColumnFits refit_columns(const Channels& channels, const Segments& segments,
                         const Settings& settings, const ColumnFits& pattern, Monitor& monitor) {
  Settings held = settings;
  ColumnFits fits = fit_each(channels, settings, [&](int j, const SharedPart& season) {
    const Dynamics& like = pattern[j].dynamics;
    const int order = like.lags.cost > 0 ? count_of(like.lags.ar) : 0;
    held.order = settings.only_known ? order : settings.order.value_or(order);
    held.trend = settings.trend.value_or(like.trend);
    return fit_column(channels, channels.all[j], season, segments, held, like.smoothing, monitor);
  });
  share_faint_lag(channels.rows(), settings, fits);
  return fits;
}

}  // namespace vsbt
