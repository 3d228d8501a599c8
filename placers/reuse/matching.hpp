// Knows blocks again that have been renamed since an earlier placement.
#pragma once

#include "floorplan/netlist/earlier_placement.hpp"

namespace quoin {

/// For each of the strays, the block that it has become, or -1. The two have one master, or else
/// one size; among those, connections decide, and then names.
std::vector<int> renamed_blocks(const Design& design, const EarlierPlacement& earlier);

}  // namespace quoin
