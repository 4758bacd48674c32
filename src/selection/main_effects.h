// The finished table of effects. A main change is measured between what lasts on its two sides, and
// not between the two segments that happen to touch it.
#ifndef VSBT_SELECTION_MAIN_EFFECTS_H_
#define VSBT_SELECTION_MAIN_EFFECTS_H_

#include "base/input.h"
#include "importance/outline.h"
#include "posterior/effects.h"

namespace vsbt {

// `effects` are those between neighbouring segments, and `report` describes the fit. The table
// also says whether each row `is_restated`, and whether it then `is_average` of the values.
Record finished_effects(const Effects& effects, const Segments& segments, const Outline& outline,
                        const Input& input, Record& report);

}  // namespace vsbt

#endif  // VSBT_SELECTION_MAIN_EFFECTS_H_
