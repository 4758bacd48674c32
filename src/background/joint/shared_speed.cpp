#include "background/joint/shared_speed.h"

#include "background/joint/whitener.h"

namespace vsbt {
namespace {

// A column that shares less than a quarter of its variance sees its own drift well enough.
constexpr double kMostUniqueness = 0.75;
// The likelihood is flat enough that speeds half a step off lose little.
constexpr double kSpeedRatio = 1.5;

// The Gaussian log likelihood of the errors at one speed, at their own covariance.
double score_speed(double speed, const std::vector<const Channel*>& members,
                   const std::vector<Column>& values, const Segments& segments, Monitor& monitor) {
  Cells errors(members.size(), segments.back().end);
  Cells precision(errors.rows(), errors.cols());
  Column least_variance(errors.rows());
  for (int i = 0; i < count_of(members); ++i) {
    const ColumnFilter filter(members[i]->weight, speed, {});
    Column error = filter.departures(values[i]);
    for (int k = 1; k < count_of(segments); ++k) {
      const int cut = segments[k].begin;
      const Column transient = filter.transient(cut);
      error.segment(cut, transient.size()) -=
          estimate_jump(transient, error, filter.precision(), cut, segments[k].end).size *
          transient;
    }
    errors.row(i) = error;
    precision.row(i) = filter.precision();
    least_variance[i] = members[i]->least_variance;
  }
  monitor.tick(20 * errors.size());
  const Whitener whitener(errors, precision, least_variance, monitor);
  const double log_jacobian = whitener.whiten(errors) - whitener.factors().cost();
  const Column counts = (precision > 0).cast<double>().rowwise().sum();
  const Column variance =
      (errors.square() * precision).rowwise().sum() / counts.max(1) * whitener.noise().square();
  LogProduct precisions;
  for (Eigen::Index i = 0; i < precision.size(); ++i) {
    if (precision(i) > 0) precisions.multiply(precision(i));
  }
  return log_jacobian +
         (precisions.log() - (counts * variance.max(least_variance).log()).sum()) / 2;
}

}  // namespace

ColumnFits at_shared_speed(const Channels& channels, ColumnFits fits, const Factors& factors,
                           const Segments& segments, Monitor& monitor) {
  std::vector<const Channel*> members;
  std::vector<Column> values;
  std::vector<bool> is_member(channels.size());
  for (int j = 0; j < channels.informative; ++j) {
    if (factors.uniqueness()[j] > kMostUniqueness) continue;
    members.push_back(&channels.all[j]);
    values.push_back(fits[j].adjusted(channels, channels.all[j]));
    is_member[channels.all[j].column] = true;
  }
  if (members.size() < 2) return {};
  // Down from a pure random walk, until the likelihood falls.
  const double slowest = slowest_speed(channels.rows(), segments);
  double speed = 1;
  for (double best = score_speed(speed, members, values, segments, monitor);;) {
    const double score = score_speed(speed / kSpeedRatio, members, values, segments, monitor);
    if (!(score > best)) break;
    best = score;
    speed /= kSpeedRatio;
    if (speed < slowest) return {};
  }
  for (int j = 0; j < channels.size(); ++j) {
    const Channel& channel = channels.all[j];
    if (!is_member[channel.twin >= 0 ? channel.twin : channel.column]) continue;
    fits[j].dynamics.smoothing = speed;
    fits[j].dynamics.lags = {};
  }
  return fits;
}

}  // namespace vsbt
