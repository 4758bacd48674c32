// The tree and its variational factors, as a fit reports them.
#ifndef VSBT_TREE_TREE_REPORT_H_
#define VSBT_TREE_TREE_REPORT_H_

#include "tree/map_tree.h"

namespace vsbt {

Record describe(const Variational& fit);
Record describe(const std::vector<MapNode>& nodes);

}  // namespace vsbt

#endif  // VSBT_TREE_TREE_REPORT_H_
