// A link that wanders about its segment's level, as an autoregression that is seen only through the
// counts. The filter carries two moments from row to row, and takes in each row by the conjugate
// update that has those moments (West, Harrison and Migon's dynamic generalised linear model). Each
// row's prediction is a proper distribution, so their product is a probability of the values.
#ifndef VSBT_BACKGROUND_COUNT_RATE_FILTER_H_
#define VSBT_BACKGROUND_COUNT_RATE_FILTER_H_

#include "base/monitor.h"
#include "regimes/count/counts.h"

namespace vsbt {

// departure = memory departure + move, and move = momentum move + innovation.
struct Drift {
  double momentum() const { return smooth ? memory : 0; }
  double move_variance() const { return step / (1 - square(momentum())); }
  double variance() const {
    const double both = memory * momentum();
    return move_variance() * (1 + both) / ((1 - both) * (1 - square(memory)));
  }
  // A rate that comes back within twenty rows is noise about its level, not a moving baseline.
  bool moves_baseline() const { return smooth || memory > 0.95; }

  double memory = 0;      // Below 1.
  double step = 0;        // The variance of the innovations.
  double dispersion = 0;  // What the rows have beside it.
  bool smooth = false;    // A rise tends to go on, as in an epidemic.
};

// The segment's level, the link's departure from it, the last move of that, and the level of the
// segment before.
enum RatePart { kLevel, kDeparture, kMove, kLastLevel };

struct RateBelief {
  double link() const { return mean[kLevel] + mean[kDeparture]; }
  double link_variance() const { return covariance.topLeftCorner<2, 2>().sum(); }

  Eigen::Vector4d mean = Eigen::Vector4d::Zero();
  Eigen::Matrix4d covariance = Eigen::Matrix4d::Zero();
};

// The link of each row, net of its offset.
struct RateTrace {
  explicit RateTrace(int rows) : predicted(rows), expected(rows), filtered(rows), pull(rows) {}
  // Also given the later rows up to `end`, by Rauch, Tung and Striebel's backward pass.
  Column smoothed(int begin, int end) const;

  Column predicted;  // From the rows before.
  Column expected;   // The same for the mean rate.
  Column filtered;   // With the row itself.
  Column pull;       // The slope of the last row's link in this one's.
};

class RateFilter {
 public:
  // `centre` is the overall level.
  RateFilter(const Counts& counts, const Column& offset, double centre, const Drift& drift,
             Monitor& monitor)
      : counts_(counts), offset_(offset), centre_(centre), drift_(drift), monitor_(monitor) {}

  RateBelief start() const;
  // Takes in rows [begin, end), the first of which may follow a cut, and returns their log
  // probability.
  double run(RateBelief& belief, int begin, int end, bool after_cut,
             RateTrace* trace = nullptr) const;

  // The link of the mean rate, less the mean of the link.
  double lean(double link, double variance) const;

 private:
  double log_mass(int t, double link, double variance) const;
  double open_segment(RateBelief& belief, int begin, int end) const;
  double advance(RateBelief& belief) const;
  void take_in(RateBelief& belief, int t) const;

  const Counts& counts_;
  const Column& offset_;
  double centre_;
  Drift drift_;
  Monitor& monitor_;
};

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_COUNT_RATE_FILTER_H_
