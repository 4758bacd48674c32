// Fits one series under given terms: the cuts, the weights of the rows and the jumps, in turn.
#ifndef VSBT_FITTER_H_
#define VSBT_FITTER_H_

#include "candidate.h"

namespace vsbt {

// Up to this length every kind of model is searched in full.
constexpr int kShortSeries = 4096;

class Fitter {
 public:
  Fitter(std::shared_ptr<const Series> series, const Settings& settings, Monitor& monitor);

  const Series& series() const { return *series_; }
  const Settings& settings() const { return settings_; }
  Monitor& monitor() const { return monitor_; }

  // From nothing. `cell` is the finest length that the first guess resolves.
  Candidate search(Terms terms, int cell) const;

  // The segments and jumps of `other`, or no change if that is better, without a search.
  Candidate carry_over(Terms terms, const Candidate& other) const;

  // The same terms, segments and jumps, from a fit of another series: one less another season.
  Candidate refit(const Candidate& other) const;

  // Climbs from `start`.
  Candidate improve(const Candidate& start) const;

 private:
  std::shared_ptr<const Series> series_with(const std::vector<Jump>& jumps, int order) const;
  SharedModel model_for(Terms terms, const std::vector<Jump>& jumps,
                        const Segments& segments) const;
  Candidate drop_idle_jumps(Candidate candidate) const;
  Candidate try_jumps(Candidate candidate) const;

  std::shared_ptr<const Series> series_;
  const Settings& settings_;
  Monitor& monitor_;
  std::vector<int> abrupt_moves_;
};

// Replaces each placeholder (see jumps.h) and the segment after it by one segment that starts with
// a jump. The score stays, since the same regime on both sides of the jump would score no less.
void drop_placeholders(Candidate& candidate);

}  // namespace vsbt

#endif  // VSBT_FITTER_H_
