// The room that macros and blockages leave for the standard cells.
#pragma once

#include "constraints/check/checker.hpp"

namespace quoin {

/// A macro with what cells must leave free around it.
Rect closed_to_cells(const Design& design, const BlockBounds& limits, const PlacedBlock& placed);

/// The part of the core that is open to cells, as disjoint rectangles.
std::vector<Rect> open_to_cells(const Design& design, const Constraints& constraints,
                                const Placement& placement);

/// Its area before the macros are placed: those that may move are taken to close none of it twice.
double area_open_to_cells(const Design& design, const PlacementBounds& limits, const Rect& core);

/// Of the cells that are not fixed, with the flow's padding.
double padded_cell_area(const Design& design);

/// A violation if the cells cannot fit, and a warning if they cannot at the flow's density.
void check_cell_room(const Design& design, const Constraints& constraints,
                     const Placement& placement, Verdict& verdict);

}  // namespace quoin
