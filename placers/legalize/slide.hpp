// Moves all blocks along one axis at once, to the best positions that keep their order.
// Where blocks overlap they are parted first, as far as that is possible.
#pragma once

#include "placers/common/problem.hpp"
#include "placers/wirelength/flat_netlist.hpp"

namespace quoin {

/// To the least wirelength. No block moves further than `reach`, which keeps large programs small.
void slide_to_wires(const Problem& problem, const FlatNetlist& netlist, Axis axis, Coord reach,
                    Placement& placement);

/// To the least summed distance from `home`. `every_overlap` is as for ConstraintGraph.
void slide_home(const Problem& problem, const Placement& home, Axis axis, Coord reach,
                bool every_overlap, Placement& placement);

}  // namespace quoin
