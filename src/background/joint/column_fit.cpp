#include "background/joint/column_fit.h"

#include <utility>

namespace vsbt {
namespace {

// A correlation between neighbours that one short column may not show, but many together do.
constexpr double kFaintCorrelation = 0.3;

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

// Among many columns, some gain from a term by chance. So how many have it is unknown, as for
// changes. Those that gain too little over `rival` are fitted again under the `simpler` settings.
void thin_out(double Dynamics::*rival, const Settings& simpler, const Channels& channels,
              const Segments& segments, Monitor& monitor, ColumnFits& fits) {
  const int columns = channels.informative;
  Column gain(columns);
  for (int j = 0; j < columns; ++j) gain[j] = fits[j].dynamics.score - fits[j].dynamics.*rival;
  const double holders = static_cast<double>((gain > 0).count());
  if (2 * holders >= columns) return;
  const double price = std::log((columns - holders) / std::max(holders, 1.0));
  for (int j = 0; j < columns; ++j) {
    if (gain[j] > price) {
      fits[j].dynamics.cost += price;
      fits[j].dynamics.score -= price;
    } else if (gain[j] > 0) {
      fits[j] = fit_column(channels, channels.all[j], segments, simpler, monitor);
    }
  }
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
  ColumnFits fits;
  for (int j = 0; j < channels.size(); ++j) {
    const bool wanders = !earlier.empty() && earlier[j].dynamics.wanders();
    fits.push_back(
        fit_column(channels, channels.all[j], segments, wanders ? wandering : settings, monitor));
  }
  Settings simpler = settings;
  simpler.wander = false;
  if (!settings.wander)
    thin_out(&Dynamics::steady_score, simpler, channels, segments, monitor, fits);
  if (!settings.wander && !settings.order && !settings.trend) {
    simpler.order = 0;
    simpler.trend = false;
    thin_out(&Dynamics::plain_score, simpler, channels, segments, monitor, fits);
  }
  if (settings.order.value_or(settings.only_known ? 0 : 1) > 0)
    share_faint_lag(channels.rows(), fits);
  return fits;
}

}  // namespace vsbt
