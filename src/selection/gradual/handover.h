// One regime giving way to the next through a logistic gate, and how well that explains the rows.
#ifndef VSBT_SELECTION_GRADUAL_HANDOVER_H_
#define VSBT_SELECTION_GRADUAL_HANDOVER_H_

#include "background/regression_view.h"
#include "regimes/regression/student_shape.h"

namespace vsbt {

// A narrower gate has at most one row in doubt on each side, which a sharp cut describes as well.
constexpr double kLeastWidth = 3;

struct Handover {
  int cut() const { return static_cast<int>(std::lround(centre)); }
  // 2 ln 9 takes the log odds from 10% to 90%.
  double slope() const { return 2 * std::log(9) / width; }
  // The new regime's share of row t.
  double share(int t) const { return 1 / (1 + std::exp((centre - t - 0.5) * slope())); }

  double centre;  // On the scale of cuts.
  double width;
  // Each row lies between the two regimes, as on a ramp. Otherwise it is drawn from one of them,
  // as in the paper.
  bool blends;
  bool pinned = false;  // The centre is a known cut.
  double centre_deviation = 0;
  // It keeps to these rows, so that no row is explained by two handovers.
  int begin = 0;
  int end = std::numeric_limits<int>::max();
};

// The values under each regime of a partition, with the parameters at their posterior means. The
// partition is of the values less `offset`, which may be empty. Both must outlive it.
class RowFits {
 public:
  RowFits(const Partition& partition, const Column& offset);

  const Partition& partition() const { return partition_; }
  const GaussGamma& regime(int segment) const { return regimes_[partition_[segment].regime]; }
  double variance(int segment) const { return 1 / regime(segment).noise_precision(); }
  Eigen::Ref<const Vector> ar(int segment) const {
    return regime(segment).mean.segment(design_.terms().first_lag(), design_.terms().order);
  }

  // The factor on a row's noise precision, without Student's weight. 0 if it is not scored.
  double weight(int t) const {
    const double weight = design_.weight(t);
    return weight > 0 && design_.terms().student ? design_.precision_at(t) : weight;
  }
  double residual(int segment, int t) const;
  // The log density of a squared standardised residual, less a constant.
  double kernel(double squared) const {
    return std::isinf(shape_.df) ? -squared / 2 : shape_.kernel(squared);
  }
  // The log likelihood of the values, less that of the values without the offset.
  double offset_loss() const;

 private:
  const Partition& partition_;
  const Design& design_;
  StudentShape shape_;
  const Column& offset_;
  std::vector<GaussGamma> regimes_;
};

// The place of a handover from segment `first` to segment `last`, instead of all between them.
class Passage {
 public:
  Passage(const RowFits& fits, int first, int last);

  // The rows that the handover touches.
  std::pair<int, int> band(const Handover& handover) const;
  // The widest handover with this centre that is all but complete within the rows it may have.
  double widest(const Handover& handover) const;
  // Whether both regimes return to a level. If not, there is none to hand over.
  bool has_levels() const;
  // The factor on the variance of the centre and of each level, as they are learnt from one
  // another.
  double inflation(const Handover& handover) const;

  // The rise in log likelihood over the partition's own sharp cuts, in every `stride`-th row.
  double gain(const Handover& handover, int stride = 1) const;

  // For each row of the band, the new regime's share given the row's value.
  Column shares(const Handover& handover) const;
  // Adds what must be taken off the values to leave a sharp change at the centre: each row keeps
  // its standardised residual, but has it in the regime of its own side.
  void add_offset(const Handover& handover, Column& offset) const;

 private:
  const RowFits& fits_;
  int first_;
  int last_;
  int begin_;
  int end_;
};

}  // namespace vsbt

#endif  // VSBT_SELECTION_GRADUAL_HANDOVER_H_
