// Other accounts of the last change than the one that was accepted. An alarm comes too early to
// tell a step from a ramp, or to know the new noise, so these go on being weighed. Whatever one of
// them explains is no new change.
#ifndef VSBT_WATCH_RIVALS_H_
#define VSBT_WATCH_RIVALS_H_

#include <algorithm>
#include <utility>
#include <vector>

#include "watch/track.h"

namespace vsbt {

class Rivals {
 public:
  // `score` is the log odds against the normal track.
  void add(const Track& track, double score) {
    if (score > kNegligibleLog) rivals_.push_back({track, score});
  }
  void clear() { rivals_.clear(); }
  void advance(const Scene& scene) {
    for (Rival& rival : rivals_) rival.track.advance(scene);
  }

  // Returns the row's density under all the accounts, given that under the normal track.
  double see(const Scene& scene, double density) {
    double odds = 1;
    double mixed = density;
    for (Rival& rival : rivals_) {
      const double seen = rival.track.see(scene).density;
      const double own = std::isfinite(seen) ? seen : 0;
      const double weight = exp_or_zero(std::min(rival.score, 0.0));
      odds += weight;
      mixed += weight * own;
      rival.score += std::log(own / density);
    }
    return mixed / odds;
  }

  // Makes the likeliest of them all the normal track.
  void revise(Track& normal) {
    for (Rival& rival : rivals_) {
      if (!(rival.score > 0)) continue;
      const double credit = std::exchange(rival.score, 0);
      std::swap(normal, rival.track);
      for (Rival& other : rivals_) other.score -= credit;
    }
    const auto is_lost = [](const Rival& rival) { return !(rival.score >= kNegligibleLog); };
    rivals_.erase(std::remove_if(rivals_.begin(), rivals_.end(), is_lost), rivals_.end());
  }

  // There is one for each kind, and two that loosen the accepted one.
  void keep(Archive& archive, const Track& blank) {
    archive.varying(rivals_, Rival{blank, 0}, kChangeKinds + 2);
  }

 private:
  struct Rival {
    void keep(Archive& archive) { archive(track, score); }

    Track track;
    double score;
  };

  std::vector<Rival> rivals_;
};

}  // namespace vsbt

#endif  // VSBT_WATCH_RIVALS_H_
