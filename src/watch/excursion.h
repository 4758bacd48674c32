// The two states that a burst lies between. The normal track soon follows a burst down again, or
// takes it for noise, and would then see no end to it. So these two do not learn.
#ifndef VSBT_WATCH_EXCURSION_H_
#define VSBT_WATCH_EXCURSION_H_

#include "watch/track.h"

namespace vsbt {

struct Excursion {
  void advance(const Scene& scene) {
    for (Bearing* bearing : {&home, &away}) bearing->advance(scene, scene.row.elapsed);
  }
  // Takes the normal as where the burst is, but not as where it is going. Unless that has been
  // told, it must still be half as far from home as what was.
  void follow(const ColumnPlan& plan, const Bearing& normal, bool is_told) {
    const double distance = std::abs(normal.level(plan) - home.level(plan));
    if (is_told) reach = distance;
    if (distance < reach / 2) return;
    away = normal;
    if (plan.drift.has_ar_state()) return;
    away.state.slope = home.state.slope;
    away.state.covariance = away.state.slope_variance = 0;
  }
  void keep(Archive& archive) { archive(home, away, reach); }

  Bearing home;  // The normal before it.
  Bearing away;  // The normal, when the rows last spoke against a return.
  double reach = 0;
};

}  // namespace vsbt

#endif  // VSBT_WATCH_EXCURSION_H_
