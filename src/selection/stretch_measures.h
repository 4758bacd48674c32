// What one column of a fit is like over several segments, in the units of its contrasts.
#ifndef VSBT_SELECTION_STRETCH_MEASURES_H_
#define VSBT_SELECTION_STRETCH_MEASURES_H_

#include "base/input.h"
#include "base/record.h"
#include "importance/batch_means.h"
#include "importance/outline.h"
#include "search/partition.h"

namespace vsbt {

class StretchMeasures {
 public:
  // `report` is the column's description: its "terms", its "scale" and its "fitted" rows.
  StretchMeasures(const Input& input, int column, Record& report, const Segments& segments,
                  const Outline& outline);

  bool is_counted() const { return family_ == "count" || family_ == "binomial"; }
  bool has_student_noise() const { return has_student_noise_; }

  // The mean of the values, and the logarithm of their deviation. What passes is left out.
  BatchEstimate average(SegmentRun run) const;
  BatchEstimate log_spread(SegmentRun run) const;
  // How far each row is from its prediction, over `unit`. Glitches are left out.
  std::vector<double> error_sizes(SegmentRun run, double unit = 1) const;

 private:
  double standardised(double given) const;
  std::vector<double> lasting_values(SegmentRun run) const;

  const Input& input_;
  int column_;
  const Segments& segments_;
  const Outline& outline_;
  const Column& fitted_;
  Scale scale_;
  std::string family_;
  bool has_student_noise_;
};

// The logarithm of the root mean square.
BatchEstimate log_deviation(const std::vector<double>& errors);

}  // namespace vsbt

#endif  // VSBT_SELECTION_STRETCH_MEASURES_H_
