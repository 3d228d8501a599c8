// First-choice clustering (Karypis and Kumar 1999), which prefers cells of the same module.
#pragma once

#include "floorplan/netlist/module_tree.hpp"
#include "placers/chip/global/level.hpp"

namespace quoin {

/// The next coarser level, with half to a third of the clusters. Nets that come to join the same
/// points are merged. `hierarchy` may be null.
Level coarsened(const Level& fine, const ModuleTree* hierarchy);

}  // namespace quoin
