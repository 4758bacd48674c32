#include "background/joint/innovations.h"

#include <utility>

#include "background/season/period_guess.h"
#include "regimes/joint/sparsity.h"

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

Innovations::Innovations(const Channels& channels, ColumnFits fits, const Segments& segments)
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
    remove_jumps();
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

void Innovations::remove_jumps() {
  std::vector<Track> tracks;
  int informative = 0;
  for (int j = 0; j < channels.size(); ++j) {
    const Dynamics& dynamics = fits[j].dynamics;
    if (!dynamics.wanders() && dynamics.lags.cost == 0) continue;
    tracks.push_back({j, fits[j].filter(channels.all[j]),
                      rows.value.row(j).transpose() - by_row(means.row(j), segments)});
    for (const Spike& spike : fits[j].spikes) tracks.back().error[spike.row] -= spike.excess;
    informative += static_cast<int>(j < channels.informative);
  }
  for (int k = 1; k < count_of(segments); ++k) {
    const Segment& segment = segments[k];
    Jumps here{segment.begin, std::vector<Jump>(channels.size()), Column::Zero(channels.size()), 0,
               Cells(channels.informative, 0)};
    std::vector<Column> transients;
    Column gain(tracks.size());
    Column log_odds(tracks.size());
    for (int i = 0; i < count_of(tracks); ++i) {
      const Track& track = tracks[i];
      const Dynamics& dynamics = fits[track.channel].dynamics;
      const double noise = dynamics.variance * dynamics.loudness[segment.regime];
      transients.push_back(track.filter.transient(here.cut));
      const Jump& jump = here.estimates[track.channel] = estimate_jump(
          transients[i], track.error, track.filter.precision(), here.cut, segment.end);
      gain[i] = jump.clarity(noise) / 2;
      log_odds[i] = gain[i] - jump.cost(noise);
    }
    const Movers movers = weigh_movers(log_odds.head(informative));
    for (int i = 0; i < count_of(tracks); ++i) {
      if (i < informative ? movers.probability[i] <= 0.5 : log_odds[i] <= 0) continue;
      const int j = tracks[i].channel;
      here.taken[j] = here.estimates[j].size;
      const Column part = here.taken[j] * transients[i];
      tracks[i].error.segment(here.cut, part.size()) -= part;
      rows.value.row(j).segment(here.cut, part.size()) -= part.transpose();
      if (i >= informative) continue;
      here.cost += gain[i];
      const Eigen::Index length = std::min<Eigen::Index>(part.size(), segment.length());
      if (length > here.removed.cols())
        here.removed.conservativeResizeLike(Cells::Zero(channels.informative, length));
      here.removed.row(j).head(length) = part.head(length);
    }
    if (here.removed.size() > 0) here.cost -= movers.log_odds;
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

// One backward pass gives the gain of a jump at every row. The transient is taken as geometric.
std::vector<int> propose_jumps(const Innovations& innovations) {
  const Segments& segments = innovations.segments;
  const int rows = innovations.channels.rows();
  const int columns = innovations.channels.informative;
  // About what naming a column and a size costs.
  const double price = std::log(columns) + 1.5;
  Column gain = Column::Zero(rows);
  for (int j = 0; j < columns; ++j) {
    const Dynamics& dynamics = innovations.fits[j].dynamics;
    if (!dynamics.wanders() && !dynamics.persists()) continue;
    const Column error =
        innovations.rows.value.row(j).transpose() - by_row(innovations.means.row(j), segments);
    Column weight = innovations.precision.row(j).transpose() / by_row(dynamics.loudness, segments);
    for (const Spike& spike : innovations.fits[j].spikes) weight[spike.row] *= spike.weight;
    const double noise = std::max(robust_variance(error.square() * weight),
                                  innovations.channels.all[j].least_variance);
    const double kept = dynamics.wanders() ? 1 - dynamics.smoothing : 0;
    double sum = 0;
    double information = 0;
    for (int t = rows - 1; t > 0; --t) {
      if (weight[t] == 0) continue;
      sum = weight[t] * error[t] + kept * sum;
      information = weight[t] + square(kept) * information;
      gain[t] += std::max(square(sum) / (2 * noise * information) - price, 0.0);
    }
  }
  // The best row of each run that could pay for most of a cut.
  const double least = std::log(static_cast<double>(rows) / count_of(segments));
  std::vector<int> cuts;
  for (int t = 1; t < rows; ++t) {
    if (gain[t] <= least) continue;
    int best = t;
    for (; t < rows && gain[t] > least / 2; ++t) best = gain[t] > gain[best] ? t : best;
    cuts.push_back(best);
  }
  // A jump that was not allowed for has widened the noise and the drift, and so hides itself.
  int best = 0;
  if (cuts.empty() && gain.maxCoeff(&best) > 1) cuts.push_back(best);
  return cuts;
}

}  // namespace vsbt
