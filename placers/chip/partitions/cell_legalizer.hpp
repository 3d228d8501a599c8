// Puts the standard cells on sites inside their fences. OpenROAD's detailed placer gives up on a
// whole group if one of its cells has no free site nearby, so rough places are not enough.
#pragma once

#include "placers/common/problem.hpp"

namespace quoin {

/// Moves each cell, the widest first, to the nearest free sites of its fence, or with none outside
/// all fences. A cell that is taller than a row, or that finds no room, stays where it is.
void legalize_cells(const Problem& problem, Placement& placement);

}  // namespace quoin
