// A few neighbouring segments lifted out of a partition, to score other ways of filling their
// rows. Every move of the search and every probability is such a comparison.
#ifndef VSBT_SEARCH_WINDOW_H_
#define VSBT_SEARCH_WINDOW_H_

#include <array>
#include <initializer_list>

#include "search/partition.h"

namespace vsbt {

class Window {
 public:
  // Segments first to last: at most three.
  Window(const Partition& partition, int first, int last);

  const Partition& partition() const { return partition_; }
  const Objective& objective() const { return partition_.objective(); }
  int begin() const { return partition_[first_].begin; }
  int end() const { return partition_[last_].end; }
  const Statistics& statistics() const { return statistics_; }

  // The regimes of the segments just outside, or a label that matches none.
  int regime_before() const;
  int regime_after() const;

  // Whether the regime has segments outside the window.
  bool recurs(int regime) const { return outside(regime).uses > 0; }

  // The labels worth trying for rows with these statistics: nearby regimes that recur, and a new
  // one.
  std::vector<int> labels_for(const Statistics& rows, int most = LevelIndex::kRivals) const;

  // A filling's gain in score over the present one is the gain of its labels, in order, plus the
  // gain of each regime's rows.
  double gain_of_labels(std::initializer_list<int> labels) const;
  double gain_of_rows(int regime, const Statistics& rows) const {
    if (row_count(rows) < 0.5) return kImpossible;
    if (const Statistics* tangent = follows_tangents_ ? partition_.tangent(regime) : nullptr)
      return tangent->dot(rows);
    const Pool& pool = outside(regime);
    return objective().family.evidence(pool.statistics, rows) - pool.evidence;
  }

  double gain_of_whole(int regime) const {
    return gain_of_labels({regime}) + gain_of_rows(regime, statistics_);
  }

 private:
  const Pool& outside(int regime) const {
    if (regime < 0) return unused_;
    for (int i = 0; i < lifted_count_; ++i) {
      if (lifted_regime_[i] == regime) return lifted_[i];
    }
    return partition_.pools()[regime];
  }

  const Partition& partition_;
  int first_;
  int last_;
  Statistics statistics_;
  Pool unused_;
  int lifted_count_ = 0;
  std::array<int, 3> lifted_regime_{};
  std::array<Pool, 3> lifted_;  // What is left of the window's regimes outside it.
  LabelCounts counts_;          // Of the segments outside.
  double lifted_score_;
  // A dot product stands in for an evidence, if that is right for the rows that were lifted.
  bool follows_tangents_ = false;
};

// The gain of filling a window with two regimes, as a function of the cut between them.
class CutGain {
 public:
  CutGain(const Window& window, int left, int right)
      : window_(window),
        left_(left),
        right_(right),
        labels_gain_(window.gain_of_labels({left, right})),
        rows_(window.statistics()) {}

  int lowest() const { return window_.objective().lowest_cut(window_.begin()); }
  int highest() const { return window_.objective().highest_cut(window_.end()); }

  double operator()(int cut) const {
    window_.objective().table.fill(window_.begin(), cut, rows_);
    const double left_gain = window_.gain_of_rows(left_, rows_);
    rows_ = window_.statistics() - rows_;
    return labels_gain_ + window_.objective().log_prior_at(cut) + left_gain +
           window_.gain_of_rows(right_, rows_);
  }

  Segments pieces(int cut) const {
    return {{window_.begin(), cut, left_}, {cut, window_.end(), right_}};
  }

 private:
  const Window& window_;
  int left_;
  int right_;
  double labels_gain_;
  mutable Statistics rows_;
};

}  // namespace vsbt

#endif  // VSBT_SEARCH_WINDOW_H_
