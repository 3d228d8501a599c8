// Puts standard cells on free sites, where global placement leaves them only roughly in place.
#pragma once

#include "placers/common/problem.hpp"

namespace quoin {

/// Moves each cell, the widest first, to the nearest free sites of its fence, or with none outside
/// all fences. A cell that is taller than a row, or that finds no room, stays where it is.
/// OpenROAD's detailed placer gives up on a whole fence if one of its cells has no site nearby.
void legalize_cells(const Problem& problem, Placement& placement);

/// Moves only the cells that lie on macros. Global placement tolerates some overflow, and spends it
/// on those that gain most by lying there. A flow's detailed placer takes that gain back.
void evict_cells_from_macros(const Problem& problem, Placement& placement);

}  // namespace quoin
