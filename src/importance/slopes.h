// Cuts that only follow a smooth course. A model of steps cuts a slow decay or swell into a
// staircase, whose steps are sure and yet could as well lie anywhere else.
#ifndef VSBT_IMPORTANCE_SLOPES_H_
#define VSBT_IMPORTANCE_SLOPES_H_

#include "importance/witnesses.h"

namespace vsbt {

// What a cut adds to the expected log density of rows [begin, end). Unlike the evidence, that is
// about 0 for a needless cut, however many parameters a regime has.
double gain_of_fit(const Objective& objective, int begin, int cut, int end);

// Whether each of `cuts` follows such a course, judged between the cuts beside it. They are rows,
// in order. An imposed cut never does, nor does a step of `plain_step` spreads, or one that
// several columns show to be abrupt.
std::vector<bool> lie_on_slopes(const Partition& partition, const std::vector<int>& cuts,
                                const Witnesses& witnesses, bool is_periodic, double plain_step);

}  // namespace vsbt

#endif  // VSBT_IMPORTANCE_SLOPES_H_
