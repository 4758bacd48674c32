// The prior of a segmentation with sharp gates: where the cuts are, and which regimes recur.
//
// Cuts fall independently at a rate that is itself unknown, Beta(1, positions). That gives even
// odds on no change, and each further change costs less, so the rate is learnt from the series.
// Labels follow the Chinese restaurant process (the paper's Dirichlet prior without a limit on K),
// given that neighbours differ. Where regimes seldom come back, its concentration is learnt too.
#ifndef VSBT_SEARCH_STRUCTURE_PRIOR_H_
#define VSBT_SEARCH_STRUCTURE_PRIOR_H_

#include <array>
#include <vector>

#include "base/settings.h"

namespace vsbt {

// All that the prior depends on.
struct LabelCounts {
  int segments = 0;
  int regimes = 0;
  double squared_uses = 0;    // The sum over regimes of (number of segments)^2.
  double log_factorials = 0;  // The sum over regimes of ln (number of segments - 1)!.
};

class StructurePrior {
 public:
  StructurePrior(int rows, const Settings& settings);

  // Records that a regime has `after` segments where it had `before`.
  void change_uses(LabelCounts& counts, int before, int after) const;

  double log_probability(const LabelCounts& counts) const;

  // The log prior odds of one more cut at a given position, before its label is drawn.
  double log_cut_odds(int segments) const;

  // What gives an invited cut even odds, if half of them are taken.
  double invitation() const { return std::max(-log_cut_odds(invited_ / 2 + 1), 0.0); }
  // The log probability that a new segment takes a regime that has `uses` segments (0: a new one).
  double log_label(const LabelCounts& counts, int uses) const;

 private:
  void extend_tables(int segments) const;
  double log_labels(const LabelCounts& counts) const;

  double positions_;
  double concentration_;
  double log_concentration_;
  double log_split_odds_;
  double cut_cost_;
  int known_;  // Cuts whose position costs nothing.
  int invited_;
  int max_segments_;
  int max_regimes_;
  // A move tries many labels with the same few numbers of segments and regimes.
  struct Fitted {
    int segments = 0;
    int regimes = 0;
    double concentration = 0;
    double log_weight = 0;
  };
  const Fitted& fitted_to(const LabelCounts& counts) const;
  mutable std::array<Fitted, 16> fitted_{};
  // All by a number of segments.
  mutable std::vector<double> log_factorial_;
  mutable std::vector<double> log_cuts_;
  mutable std::vector<double> log_rising_;  // ln alpha (alpha + 1) ...
};

}  // namespace vsbt

#endif  // VSBT_SEARCH_STRUCTURE_PRIOR_H_
