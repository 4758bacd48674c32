// What the user fixed. Whatever is empty is chosen from the data.
#ifndef VSBT_BASE_SETTINGS_H_
#define VSBT_BASE_SETTINGS_H_

#include <optional>
#include <string>
#include <vector>

#include "base/numerics.h"

namespace vsbt {

// The Gauss-gamma prior, on the scale of the engine's series and in the design's column order.
struct RegimePrior {
  bool is_given() const { return mean.size() + precision.size() > 0 || shape || rate; }
  Vector mean;                  // mu
  Matrix precision;             // Lambda
  std::optional<double> shape;  // a
  std::optional<double> rate;   // b
};

// The prior of the tree. Each member has one entry for all, or one per inner node in heap order
// (per regime, for the concentration).
struct TreePrior {
  std::vector<double> split_probability;        // g_s
  std::vector<Eigen::Vector2d> gate_mean;       // eta_s
  std::vector<Eigen::Matrix2d> gate_precision;  // L_s
  std::vector<double> concentration;            // alpha
};

template <typename Value>
const Value& entry_for(const std::vector<Value>& values, int index) {
  return values[values.size() == 1 ? 0 : index];
}

enum class Start { kSearch, kGreedy, kGiven };

struct Settings {
  std::optional<int> order;
  std::optional<bool> trend;
  std::optional<bool> student;
  std::optional<bool> mixture;
  std::optional<bool> wander;
  std::optional<bool> curves;      // Whether a wandering baseline is a smooth curve.
  std::optional<bool> bends;       // Whether the baseline is made of joined lines.
  std::optional<bool> error_lags;  // Whether the lags leave out what the regressors do.
  std::optional<bool> switching;   // Whether a few regimes take turns as a Markov chain.
  std::optional<int> switching_regimes;
  bool gradual = false;
  // The families that may be tried. One alone was asked for, or is all that the values allow.
  std::vector<std::string> families;
  bool keeps_values = false;  // Any but "continuous" is tried only for a hint.
                              // The aspects that regimes share. The rest may change.
  std::vector<std::string> shared;
  std::vector<double> periods;
  bool keep_periods = false;     // The user asked for them, so the evidence may not drop them.
  bool guess_periods = false;    // The series has no calendar.
  bool find_periods = false;     // The season was left to the evidence.
  std::vector<int> known;        // Cuts that are imposed, in order.
  bool only_known = false;       // There are no others.
  std::optional<int> n_changes;  // Exactly so many, the known ones included.
  // For a refit with `only_known`: the rank and the width that each known cut had. Or empty.
  std::vector<int> known_ranks;
  std::vector<double> known_widths;
  std::vector<int> known_regimes;  // And the regime of each segment, from 0. Or empty.
  // And the role of each segment and the grade of each cut, named as in a report. Or empty.
  std::vector<std::string> known_roles;
  std::vector<std::string> known_grades;
  // Cuts that cost next to nothing, because other columns have paid for them. In order.
  std::vector<int> invited;

  // Of how many columns this is one, as a logarithm. What is sought in each must stand out among
  // all.
  double log_columns = 0;
  int min_length = 1;
  int end_length = 1;  // The same for the first and the last segment.
  // Shared coefficients that are not estimated: the level is 0, and a first lag has the weight 1.
  bool zero_level = false;
  bool unit_root = false;
  int max_depth = 0;
  int max_regimes = 0;
  RegimePrior regime_prior;
  TreePrior tree_prior;
  Start start = Start::kSearch;
  std::vector<int> start_cuts;
  int band = 0;         // Rows on each side of a split that are routed softly.
  double cut_cost = 1;  // The factor on the prior cost of each cut: see skew.h.
  int max_iterations = 0;
  double tolerance = 0;

  bool offers(const std::string& family) const {
    return std::find(families.begin(), families.end(), family) != families.end();
  }
  bool varies(const std::string& aspect) const {
    return std::find(shared.begin(), shared.end(), aspect) == shared.end();
  }
  bool has_known_regimes() const { return only_known && known_regimes.size() == known.size() + 1; }
  int max_segments() const { return 1 << std::min(max_depth, 30); }
};

}  // namespace vsbt

#endif  // VSBT_BASE_SETTINGS_H_
