// What is legal on a chip, but will give trouble later in the flow.
#pragma once

#include "constraints/rules/constraints.hpp"

namespace quoin {

/// The signal pins that lie along one side of a macro, and the channel that they need.
struct PinSide {
  int count = 0;
  /// From the macro's lower left in orientation N: its edge, from the first pin to the last.
  Rect edge;
  /// The width in which half of them can run either way along it, on all signal layers.
  Coord channel = 0;
};

/// Left, bottom, right and top, in orientation N.
std::array<PinSide, 4> pin_sides(const Design& design, int block);

/// An open gap that is narrower is a sliver: too narrow for cells and a pair of power straps.
Coord least_useful_channel(const Design& design);

/// Buried pins, doubtful turns, slivers, geometry off the grid, and rows cut for other places.
std::vector<Violation> chip_warnings(const Design& design, const Constraints& constraints,
                                     const Placement& placement);

}  // namespace quoin
