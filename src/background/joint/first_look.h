// What the moves between rows say of the noise, whatever the regimes are.
#ifndef VSBT_BACKGROUND_JOINT_FIRST_LOOK_H_
#define VSBT_BACKGROUND_JOINT_FIRST_LOOK_H_

#include "background/joint/innovations.h"

namespace vsbt {

// Of the informative columns, scaled to the noise of one row.
Cells moves_between_rows(const Innovations& innovations);

// For each row, a cap on its weights: below 1 if the moves to it and from it both show it to be
// louder than its neighbours.
Column calm_weights(const Cells& squared_moves);

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_JOINT_FIRST_LOOK_H_
