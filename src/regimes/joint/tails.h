// The tails of the noise of several columns: Gaussian, Student in each cell (glitches), or Student
// with one scale for a whole row (a turbulent day in a market).
#ifndef VSBT_REGIMES_JOINT_TAILS_H_
#define VSBT_REGIMES_JOINT_TAILS_H_

#include <optional>

#include "regimes/joint/joint_rows.h"
#include "regimes/regression/student_shape.h"

namespace vsbt {

class Tails {
 public:
  Tails() = default;
  // The best for these squared standardised residuals, which are negative where missing.
  // A column may have wild values only where `may_be_wild` says so.
  Tails(const Cells& squares, const std::vector<bool>& may_be_wild, std::optional<bool> student,
        Monitor& monitor);

  bool heavy() const { return !shapes_.empty(); }
  bool by_row() const { return by_row_; }
  double df(int column) const { return heavy() ? shapes_[column].df : kInfinity; }
  double least_df() const;
  double log_prior() const { return log_prior_; }

  // Of one row of such squares, with the scale taken as known.
  double log_density(const Column& squares) const;
  // Turns one row of squares into weights. Returns what its log density exceeds that of Gaussian
  // noise with those weights by, but for their own logarithms.
  double weigh(Eigen::Ref<Column> squares) const;

 private:
  double row_log_density(double sum, double count) const;
  double cell_log_density(int column, double squared, double& weight) const;

  std::vector<StudentShape> shapes_;  // For each column. Empty for Gaussian noise.
  std::vector<double> peaks_;         // Their log densities at 0, with scale 1.
  bool by_row_ = false;
  double log_prior_ = 0;
};

}  // namespace vsbt

#endif  // VSBT_REGIMES_JOINT_TAILS_H_
