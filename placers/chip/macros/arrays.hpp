// Lines identical macros up in arrays.
#pragma once

#include "placers/common/problem.hpp"
#include "placers/common/random.hpp"

namespace quoin {

/// Moves each large group of identical macros onto one lattice of slots, as near to where they
/// were as it can, and preferring slots next to each other and to the core's edge.
Placement in_arrays(const Problem& problem, Placement placement, Random& random);

}  // namespace quoin
