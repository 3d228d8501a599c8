// Two ways to decode a sequence pair, written to be read rather than to be fast.
#pragma once

#include "placers/blocks/sequence_pair/sequence_pair.hpp"

namespace quoin::testing {

/// SEMINORM-SP as the paper prints it, over a std::set. Like the paper it gives up, returning no
/// blocks, once the bounding box has more area than `limit`.
Placement plain_seminorm(std::span<const Slot> slots, double limit = 1e30);

/// The classic decoding (Murata et al. 1996): longest paths in the two constraint graphs.
Placement constraint_graph_packing(std::span<const Slot> slots);

}  // namespace quoin::testing
