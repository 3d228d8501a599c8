// Lines many macros of one shape up on one lattice, which starts from the core's edges.
#pragma once

#include "placers/chip/macros/macro_legalizer.hpp"
#include "placers/common/random.hpp"

namespace quoin {

/// Moves each goal to a slot of its own nearby, preferring slots beside each other and the core's
/// edge by `tidiness.attraction`. Goals stay as they are if the lattice is too small for them.
void snap_to_lattice(const Problem& problem, const PinChannels& channels, const Tidiness& tidiness,
                     std::span<Member> goals, Random& random);

}  // namespace quoin
