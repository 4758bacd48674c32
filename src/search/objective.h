// What the search maximises: one family on one series, and the prior of its segmentations.
#ifndef VSBT_SEARCH_OBJECTIVE_H_
#define VSBT_SEARCH_OBJECTIVE_H_

#include <memory>
#include <vector>

#include "base/settings.h"
#include "regimes/family.h"
#include "search/structure_prior.h"

namespace vsbt {

// The log prior of a known cut: more than the rows beside it could gain from moving it.
constexpr double kKnownLogPrior = 1e7;

struct Objective {
  Objective(std::shared_ptr<const Family> regimes, const Settings& settings, Monitor& monitor);

  int rows() const { return table.source().rows(); }
  const Ties& ties() const { return table.source().ties; }
  // What a cut gains by its position alone.
  double log_prior_at(int cut) const { return cut_priors.empty() ? 0 : find_log_prior(cut); }

  bool is_known(int cut) const { return log_prior_at(cut) >= kKnownLogPrior; }
  // The nearest that a cut may come to the start, or to the end, of a segment.
  int lowest_cut(int begin) const {
    return ties().edge_after(begin + (begin == 0 ? settings.end_length : settings.min_length));
  }
  int highest_cut(int end) const {
    return end - (end == rows() ? settings.end_length : settings.min_length);
  }

  const Settings settings;
  Monitor& monitor;
  const std::shared_ptr<const Family> shared_family;
  const Family& family;
  const StatisticsTable& table;
  const StructurePrior structure;
  const Statistics no_rows;
  const std::vector<CutPrior> cut_priors;

 private:
  double find_log_prior(int cut) const;
};

using SharedObjective = std::shared_ptr<const Objective>;

}  // namespace vsbt

#endif  // VSBT_SEARCH_OBJECTIVE_H_
