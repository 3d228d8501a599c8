// Macros of one footprint, which can take each other's places.
#pragma once

#include "placers/common/problem.hpp"

namespace quoin {

using Macros = std::vector<int>;

/// The free blocks by footprint, those with most area in all first.
std::vector<Macros> identical_macros(const Problem& problem, const Placement& placement);

/// The block with its footprint at `corner`, if its rules let it be there.
std::optional<PlacedBlock> placed_at(const Problem& problem, int block, PlacedBlock placed,
                                     Point corner);

/// Exchanges identical macros among the places that they have, and mirrors them, for shorter wires.
void reassign_places(const Problem& problem, Placement& placement);

}  // namespace quoin
