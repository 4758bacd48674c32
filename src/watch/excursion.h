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
  void keep(Archive& archive) { archive(home, away); }

  Bearing home;  // The normal before it.
  Bearing away;  // The normal, when the rows last spoke against a return.
};

}  // namespace vsbt

#endif  // VSBT_WATCH_EXCURSION_H_
