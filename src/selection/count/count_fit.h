// Regimes of counts that differ only in their rate. However sparse the counts, their evidence is
// then exact, so they are searched in their conjugate family. A trend, regressors and a season that
// they share are fitted to the working values.
#ifndef VSBT_SELECTION_COUNT_COUNT_FIT_H_
#define VSBT_SELECTION_COUNT_COUNT_FIT_H_

#include "background/count/bend.h"
#include "background/count/link.h"
#include "background/season/season.h"
#include "regimes/count/tally.h"
#include "selection/candidate.h"
#include "selection/regression/backfit.h"
#include "switching/steps.h"

namespace vsbt {

class CountFit {
 public:
  // Searches from nothing, with no trend. `series` is from series_for_link().
  CountFit(const Task& task, std::shared_ptr<const Series> series,
           const std::shared_ptr<const Counts>& counts, const Periods& periods);

  // False if a long series with many segments shows no slope within its regimes.
  bool may_have_trend() const;
  // The same with a trend. It may take the place of all the cuts or of none, and no small step
  // leads from one to the other, so both are tried.
  CountFit with_trend() const;

  // The same with its trend a power law. Nothing if a slight bend gains nothing.
  std::optional<CountFit> with_bend() const;
  // Fits the background to `segments`, and scores them.
  void hold(const Segments& segments);
  void pool_by(const Matrix& membership) { pool_steps(*partition_, membership); }

  // The log joint probability of the values, the terms and the segments.
  double score() const { return score_; }
  const Partition& partition() const { return *partition_; }
  Record terms() const;
  bool has_trend() const { return trend_; }
  // Whether the regimes' rates are all there is.
  bool is_plain() const { return !trend_ && !season_ && series_->regressors.cols() == 0; }
  std::vector<double> periods() const { return background().periods(); }
  // Whether it has a season that is all but a wave of two rows.
  bool alternates() const;
  // The regression on the working values with these segments, under these settings or its own.
  RegressionFit linked(const Segments& segments, const Settings& settings) const;
  RegressionFit linked(const Segments& segments) const { return linked(segments, sharing_); }
  // The same at its own segments, as the start of models whose scores compare with this one's.
  RegressionFit linked_rival(const Settings& settings) const;

 private:
  bool is_thorough() const;
  // At which its rounds stop.
  double least_rise() const;
  Background background() const;
  void search();
  void settle(const Segments& segments);
  double score_if_bent(double log_ratio, const Segments& segments);
  void fit_bend(double direction, const Segments& segments);
  void fit_background(const Segments& segments);
  void build(const Segments& segments);

  Monitor* monitor_;
  Settings settings_;
  Settings sharing_;  // With all but the level shared.
  std::shared_ptr<const Series> series_;
  std::shared_ptr<const Link> link_;
  std::shared_ptr<const Season> season_;
  SharedPart bend_;
  bool trend_ = false;
  Links links_;
  double background_cost_ = 0;
  std::shared_ptr<const CountFamily> family_;
  SharedObjective objective_;
  std::optional<Partition> partition_;
  double score_ = -kInfinity;
};

}  // namespace vsbt

#endif  // VSBT_SELECTION_COUNT_COUNT_FIT_H_
