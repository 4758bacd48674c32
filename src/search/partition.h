// A segmentation with shared regimes, and its log joint probability with the data: the model's
// limit as the gates become sharp, with every parameter integrated out.
#ifndef VSBT_SEARCH_PARTITION_H_
#define VSBT_SEARCH_PARTITION_H_

#include <vector>

#include "base/sizes.h"
#include "search/level_index.h"
#include "search/objective.h"

namespace vsbt {

struct Segment {
  int begin;
  int end;
  int regime;

  int length() const { return end - begin; }
  bool operator==(const Segment& other) const {
    return begin == other.begin && end == other.end && regime == other.regime;
  }
};

using Segments = std::vector<Segment>;

// Labels for regimes that do not exist yet.
constexpr int kNewRegime = -1;
constexpr int kSecondNewRegime = -2;

// The segments between sorted cuts, each with a regime of its own.
Segments segments_between(const std::vector<int>& cuts, int rows);

std::vector<int> cuts_of(const Segments& segments);

// One more than the highest label.
int count_regimes(const Segments& segments);

// All the rows of one regime.
struct Pool {
  Statistics statistics;
  double evidence = 0;
  int uses = 0;
};

class Partition {
 public:
  // Moves cuts out of ties, joins neighbours that share a regime, and numbers regimes by first
  // appearance.
  Partition(const Objective& objective, const Segments& segments);

  const Objective& objective() const { return *objective_; }
  const Segments& segments() const { return segments_; }
  const Segment& operator[](int index) const { return segments_[index]; }
  int size() const { return count_of(segments_); }
  bool is_thorough() const { return affords_thorough(objective_->rows(), size()); }
  const std::vector<Pool>& pools() const { return pools_; }
  const LabelCounts& counts() const { return counts_; }
  const LevelIndex& levels() const { return levels_; }
  // For a regime with very many segments, the gradient of its evidence in its statistics as they
  // were when the partition was made. Otherwise null.
  const Statistics* tangent(int regime) const {
    const bool has = regime >= 0 && regime < count_of(tangents_) && tangents_[regime].size() > 0;
    return has ? &tangents_[regime] : nullptr;
  }
  double log_prior() const { return log_prior_; }
  double score() const;

  Regimes posteriors() const;

  // Gives each regime these statistics, as where rows belong to regimes only in part. Its
  // posteriors then follow them, and its score means nothing.
  void set_pools(const std::vector<Statistics>& statistics);
  bool has_set_pools() const { return has_set_pools_; }

  // Puts `pieces` in the place of segments first to last, which cover the same rows.
  void replace(int first, int last, Segments pieces);

 private:
  void count_segment(const Segment& segment, int sign);

  const Objective* objective_;
  Segments segments_;
  std::vector<Pool> pools_;
  std::vector<Statistics> tangents_;
  LabelCounts counts_;
  LevelIndex levels_;
  double log_prior_;
  bool has_set_pools_ = false;
};

}  // namespace vsbt

#endif  // VSBT_SEARCH_PARTITION_H_
