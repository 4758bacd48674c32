#include "selection/gradual/handover.h"

namespace vsbt {
namespace {

// This many widths from the centre, the far regime's share is under 1 in 50,000.
constexpr double kBandWidths = 2.5;
// And here it is about 1 in 700. With less of each regime in sight, a handover is just a trend, or
// a stretch of a staircase.
constexpr double kRoomWidths = 1.5;
// With AR coefficients that sum to more, a shock lasts longer than ten rows, and looks like a ramp.
constexpr double kMostPersistence = 0.9;

double blend(double before, double after, double share) {
  return before + share * (after - before);
}

}  // namespace

RowFits::RowFits(const Partition& partition, const Column& offset)
    : partition_(partition),
      design_(regression_of(partition.objective()).design),
      shape_{design_.weighting().df, 1, design_.weighting().outlier_share, 0, 0},
      offset_(offset),
      regimes_(regressions_in(partition)) {}

double RowFits::residual(int segment, int t) const {
  const Vector& mean = regime(segment).mean;
  double residual = design_.residual(t, mean);
  if (offset_.size() == 0) return residual;
  for (int lag = 0; lag < design_.terms().order; ++lag)
    residual -= mean[design_.terms().first_lag() + lag] * offset_[t - 1 - lag];
  return residual + offset_[t];
}

double RowFits::offset_loss() const {
  double sum = 0;
  for (int i = 0; i < partition_.size(); ++i) {
    for (int t = partition_[i].begin; t < partition_[i].end; ++t) {
      if (weight(t) == 0) continue;
      const double with = residual(i, t);
      const double without = design_.residual(t, regime(i).mean);
      if (with == without) continue;
      const double precision = weight(t) / variance(i);
      sum += kernel(precision * square(with)) - kernel(precision * square(without));
    }
  }
  return sum;
}

Passage::Passage(const RowFits& fits, int first, int last)
    : fits_(fits),
      first_(first),
      last_(last),
      begin_(fits.partition()[first].begin),
      end_(fits.partition()[last].end) {}

std::pair<int, int> Passage::band(const Handover& handover) const {
  const double reach = kBandWidths * handover.width;
  const double begin = std::max(begin_, handover.begin);
  const double end = std::max<double>(std::min(end_, handover.end), begin);
  return {static_cast<int>(std::clamp(handover.centre - reach, begin, end)),
          static_cast<int>(std::clamp(handover.centre + reach + 1, begin, end))};
}

double Passage::widest(const Handover& handover) const {
  const double room = std::min(handover.centre - std::max(begin_, handover.begin),
                               std::min(end_, handover.end) - handover.centre);
  return room < fits_.partition().objective().settings.min_length ? 0 : room / kRoomWidths;
}

bool Passage::has_levels() const {
  return std::max(fits_.ar(first_).sum(), fits_.ar(last_).sum()) < kMostPersistence;
}

// On a ramp, 6 / slope rows' worth of what is known about the levels goes to place the centre.
double Passage::inflation(const Handover& handover) const {
  return 1 / std::max(1 - 6 / (handover.slope() * (end_ - begin_)), 0.25);
}

double Passage::gain(const Handover& handover, int stride) const {
  const Partition& partition = fits_.partition();
  const auto [band_begin, band_end] = band(handover);
  const int begin = std::min(band_begin, partition[first_].end);
  const int end = std::max(band_end, partition[last_].begin);
  const double before = fits_.variance(first_);
  const double after = fits_.variance(last_);
  const double log_narrower = std::log(before / after) / 2;
  const double growth = std::exp(handover.slope() * stride);
  double odds = 0;
  double sum = 0;
  LogProduct variances;
  LogProduct mixtures;
  for (int t = begin, own = first_; t < end; t += stride) {
    while (t >= partition[own].end) ++own;
    const bool soft = t >= band_begin && t < band_end;
    if (soft)
      odds = odds > 0 ? odds * growth : std::exp((t + 0.5 - handover.centre) * handover.slope());
    const double share = soft ? odds / (1 + odds) : static_cast<double>(t >= band_end);
    const double weight = fits_.weight(t);
    if (weight == 0) continue;
    const double from = fits_.residual(first_, t);
    const double to = fits_.residual(last_, t);
    const double present = own == first_ ? from : own == last_ ? to : fits_.residual(own, t);
    sum -= fits_.kernel(weight * square(present) / fits_.variance(own));
    if (handover.blends || !soft) {
      const double variance = blend(before, after, share);
      sum += fits_.kernel(weight * square(blend(from, to, share)) / variance);
      variances.multiply(fits_.variance(own) / variance);
      continue;
    }
    const double stay = fits_.kernel(weight * square(from) / before);
    const double lean = fits_.kernel(weight * square(to) / after) + log_narrower - stay;
    const double lesser = exp_or_zero(-std::abs(lean));
    sum += stay + std::max(lean, 0.0);
    mixtures.multiply(lean > 0 ? blend(lesser, 1, share) : blend(1, lesser, share));
    variances.multiply(fits_.variance(own) / before);
  }
  partition.objective().monitor.tick(std::int64_t{30} * (end - begin) / stride);
  return sum + variances.log() / 2 + mixtures.log();
}

// The paper's update of q(u), for one gate.
Column Passage::shares(const Handover& handover) const {
  const auto [begin, end] = band(handover);
  Column shares(end - begin);
  for (int t = begin; t < end; ++t) {
    const auto log_density = [this, t](int side) {
      const double precision = fits_.weight(t) / fits_.variance(side);
      return fits_.kernel(precision * square(fits_.residual(side, t))) + std::log(precision) / 2;
    };
    double log_odds = (t + 0.5 - handover.centre) * handover.slope();
    if (!handover.blends && fits_.weight(t) > 0)
      log_odds += log_density(last_) - log_density(first_);
    shares[t - begin] = 1 / (1 + std::exp(-log_odds));
  }
  return shares;
}

void Passage::add_offset(const Handover& handover, Column& offset) const {
  const auto [begin, end] = band(handover);
  const Column share = shares(handover);
  const double before = std::sqrt(fits_.variance(first_));
  const double after = std::sqrt(fits_.variance(last_));
  Column standard = Column::Zero(end - begin);
  Column regime_variance = standard;
  double lost = 0;
  for (int i = 0, t = begin; t < end; ++i, ++t) {
    if (fits_.weight(t) == 0) continue;
    const double from = fits_.residual(first_, t);
    const double to = fits_.residual(last_, t);
    if (handover.blends) {
      standard[i] =
          blend(from, to, share[i]) / std::sqrt(blend(square(before), square(after), share[i]));
      continue;
    }
    standard[i] = blend(from / before, to / after, share[i]);
    lost += share[i] * (1 - share[i]) * square(from / before - to / after);
    regime_variance[i] = handover.share(t) * (1 - handover.share(t));
  }
  // Averaging over a row's regime takes variance from its residual, which is given back.
  const double spread = (regime_variance * standard.square()).sum();
  if (spread > 0) standard *= (1 + regime_variance * lost / spread).sqrt();

  // Later rows carry on, through their lags, what was taken off.
  Column taken = Column::Zero(end_ - begin);
  for (int i = 0, t = begin; t < end_; ++i, ++t) {
    const int side = t < handover.cut() ? first_ : last_;
    const auto ar = fits_.ar(side);
    if (t >= end && ar.size() == 0) break;
    for (int lag = 1; lag <= std::min(count_of(ar), i); ++lag)
      taken[i] += ar[lag - 1] * taken[i - lag];
    if (t < end && fits_.weight(t) > 0)
      taken[i] += fits_.residual(side, t) - standard[i] * (side == first_ ? before : after);
    if (std::abs(taken[i]) < 1e-12 * after) taken[i] = 0;
  }
  offset.segment(begin, taken.size()) += taken;
}

}  // namespace vsbt
