#include "background/joint/innovations.h"

#include <utility>

#include "background/joint/jump_choice.h"

namespace vsbt {
namespace {

// One column's transients, and what they are fitted to.
struct Track {
  int channel;
  ColumnFilter filter;
  Column error;
};

}  // namespace

Innovations::Innovations(const Channels& channels, ColumnFits fits)
    : channels(channels), fits(std::move(fits)) {
  filter_columns();
}

Innovations::Innovations(const Channels& channels, ColumnFits fits, const Segments& segments,
                         Monitor& monitor)
    : channels(channels),
      fits(std::move(fits)),
      segments(segments),
      means(channels.size(), count_regimes(segments)) {
  filter_columns();
  if (segments.size() > 1) {
    for (int j = 0; j < channels.size(); ++j) {
      const Dynamics& dynamics = this->fits[j].dynamics;
      means.row(j) = dynamics.levels.transpose() * (1 - dynamics.lags.ar.sum());
    }
    remove_jumps(monitor);
  }
  update_means();
}

void Innovations::filter_columns() {
  rows.observed = channels.observed;
  rows.value.resize(channels.size(), channels.rows());
  precision.resizeLike(rows.value);
  for (int j = 0; j < channels.size(); ++j) {
    const Channel& channel = channels.all[j];
    const ColumnFit& fit = fits[j];
    const ColumnFilter filter = fit.filter(channel);
    const Column adjusted = fit.adjusted(channels, channel);
    const bool knows_levels = !segments.empty() && fit.dynamics.lags.ar.size() > 0;
    rows.value.row(j) =
        adjusted - filter.predictions(
                       adjusted, knows_levels ? by_row(fit.dynamics.levels, segments) : Column());
    precision.row(j) = filter.precision();
  }
  rows.weight = precision;
  for (int j = 0; j < channels.size(); ++j) {
    for (const Spike& spike : fits[j].spikes) {
      rows.value(j, spike.row) += spike.excess;
      rows.weight(j, spike.row) *= spike.weight;
    }
  }
}

void Innovations::remove_jumps(Monitor& monitor) {
  std::vector<Track> tracks;
  int informative = 0;
  double kept = 0;
  for (int j = 0; j < channels.size(); ++j) {
    const Dynamics& dynamics = fits[j].dynamics;
    if (!dynamics.wanders() && dynamics.lags.cost == 0) continue;
    tracks.push_back({j, fits[j].filter(channels.all[j]),
                      rows.value.row(j).transpose() - by_row(means.row(j), segments)});
    for (const Spike& spike : fits[j].spikes) tracks.back().error[spike.row] -= spike.excess;
    if (j >= channels.informative) continue;
    ++informative;
    kept += dynamics.kept();
  }
  Factors factors;
  double inflation = 1;
  if (informative > 1) {
    const Cells calm = calm_residuals();
    const Whitener shared = whitener(calm, monitor);
    factors = shared.factors();
    inflation = factor_inflation(calm, shared, kept / informative);
  }
  for (int k = 1; k < count_of(segments); ++k) {
    const Segment& segment = segments[k];
    const std::vector<Jump> none(channels.size());
    Jumps here{segment.begin,
               none,
               none,
               Column::Zero(channels.size()),
               0,
               Cells(channels.informative, 0)};
    std::vector<JumpSign> signs;
    for (const Track& track : tracks) {
      const Dynamics& dynamics = fits[track.channel].dynamics;
      Column transient = track.filter.transient(here.cut);
      const Jump& jump = here.estimates[track.channel] =
          estimate_jump(transient, track.error, track.filter.precision(), here.cut, segment.end);
      signs.push_back({track.channel, jump, dynamics.variance * dynamics.loudness[segment.regime],
                       std::move(transient)});
    }
    const JumpChoice choice =
        choose_jumps({signs.begin(), signs.begin() + informative}, factors, inflation);
    here.cost = choice.cost;
    for (int i = 0; i < count_of(tracks); ++i) {
      const JumpSign& sign = signs[i];
      const int j = sign.channel;
      const Jump& jump = here.sharpened[j] = i < informative ? choice.jumps[i] : sign.jump;
      if (i < informative ? !choice.taken[i]
                          : jump.clarity(sign.noise) / 2 <= jump.cost(sign.noise))
        continue;
      here.taken[j] = jump.size;
      const Column part = here.taken[j] * sign.transient;
      tracks[i].error.segment(here.cut, part.size()) -= part;
      rows.value.row(j).segment(here.cut, part.size()) -= part.transpose();
      if (i >= informative) continue;
      const Eigen::Index length = std::min<Eigen::Index>(part.size(), segment.length());
      if (length > here.removed.cols())
        here.removed.conservativeResizeLike(Cells::Zero(channels.informative, length));
      here.removed.row(j).head(length) = part.head(length);
    }
    jumps.push_back(std::move(here));
  }
}

void Innovations::update_means() {
  means.setZero();
  Cells weights = means;
  for (const Segment& segment : segments) {
    for (int t = segment.begin; t < segment.end; ++t) {
      means.col(segment.regime) += rows.weight.col(t) * rows.value.col(t);
      weights.col(segment.regime) += rows.weight.col(t);
    }
  }
  means /= weights.max(1e-100);
  for (int j = 0; j < channels.size(); ++j) {
    if (fits[j].dynamics.wanders()) means.row(j).setZero();
  }
}

Cells Innovations::residuals() const {
  Cells residual = rows.value;
  for (const Segment& segment : segments)
    residual.middleCols(segment.begin, segment.length()).colwise() -= means.col(segment.regime);
  return residual;
}

Cells Innovations::calm_residuals() const {
  Cells residual = residuals().topRows(channels.informative);
  for (int j = 0; j < channels.informative; ++j) {
    for (const Spike& spike : fits[j].spikes) residual(j, spike.row) -= spike.excess;
  }
  return residual;
}

Whitener Innovations::whitener(const Cells& residual, Monitor& monitor) const {
  return {residual, precision.topRows(channels.informative), channels.least_variances(), monitor};
}

}  // namespace vsbt
