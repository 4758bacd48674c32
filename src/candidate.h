// A model with its best segmentation, and a score that can be compared between models.
#ifndef VSBT_CANDIDATE_H_
#define VSBT_CANDIDATE_H_

#include "partition.h"

namespace vsbt {

struct Candidate {
  Candidate(SharedModel model, Partition partition);

  const Terms& terms() const { return model->design.terms(); }

  SharedModel model;
  Partition partition;
  double score;  // The log joint probability of the segmentation and every observed value.
};

// Fits one series under any terms.
class Fitter {
 public:
  Fitter(std::shared_ptr<const Series> series, const Settings& settings, Monitor& monitor)
      : series_(std::move(series)), settings_(settings), monitor_(monitor) {}

  const Series& series() const { return *series_; }
  const Settings& settings() const { return settings_; }
  Monitor& monitor() const { return monitor_; }

  // From nothing. `cell` is the finest length that the first guess resolves.
  Candidate search(Terms terms, int cell) const;

  // The given segments, or no change if that is better, without a search.
  Candidate score(Terms terms, const Segments& segments) const;

  // Climbs from `start`, in turns with the weights.
  Candidate improve(const Candidate& start) const;

 private:
  SharedModel make_model(Terms terms, Weighting weighting) const;
  SharedModel first_model(Terms terms) const;
  SharedModel reweighed(SharedModel model, const Segments& segments, int times) const;
  bool has_free_weights(Terms terms) const;
  Candidate settle(Candidate candidate) const;

  std::shared_ptr<const Series> series_;
  const Settings& settings_;
  Monitor& monitor_;
};

inline void keep_better(Candidate& best, Candidate other) {
  if (other.score > best.score) best = std::move(other);
}

}  // namespace vsbt

#endif  // VSBT_CANDIDATE_H_
