// Mixtures of several columns that are more nearly independent than the columns are, so that each
// can be fitted alone.
#ifndef VSBT_BACKGROUND_JOINT_MIXING_H_
#define VSBT_BACKGROUND_JOINT_MIXING_H_

#include "background/joint/factors.h"

namespace vsbt {

struct Mixing {
  // Takes the common factors out of the noise: of `value` less `expected`, each row's prediction
  // from the rows before it. Returns false, and changes nothing, if there are none.
  bool whiten(Monitor& monitor);
  // Turns what the values still have in common, such as a drift or a season, into columns of its
  // own, and leaves the others as nearly as they were as can be. The same result.
  bool gather(Monitor& monitor);

  // The values of one, with NaN where missing.
  Column column(int place) const;

  Cells value;  // As expected where missing.
  Cells expected;
  Cells present;  // 1 or 0.
  Cells unmixed;  // What was taken off each column, and stays with it. Or empty.
  Cells map;     // What each column of the user's (across) adds to each of these. Empty if unmixed.
  Column noise;  // Of each column of the user's, on the scale of the map.
  int factors = 0;
  double log_constant = 0;  // The Jacobian, less what the factors cost.

 private:
  Cells centred() const;
  void start_map();
  void reflect(const Vector& normal);
  int least_steady() const;
};

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_JOINT_MIXING_H_
