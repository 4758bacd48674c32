// A step that takes a while has a beginning and an end, as when an eye or a machine's arm goes from
// one place to the next. In one column those rows could be the tail of an outlier. If several
// columns move fast together, they are a state of their own, however brief.
#ifndef VSBT_IMPORTANCE_PASSAGES_H_
#define VSBT_IMPORTANCE_PASSAGES_H_

#include "importance/outline.h"
#include "importance/witnesses.h"

namespace vsbt {

// No two of them touch.
std::vector<SegmentRun> find_passages(const Segments& segments, const RawSeries& raw,
                                      const Witnesses& witnesses);

}  // namespace vsbt

#endif  // VSBT_IMPORTANCE_PASSAGES_H_
