// Finishing touches that keep a legal placement legal.
#pragma once

#include "placers/common/budget.hpp"
#include "placers/common/problem.hpp"
#include "placers/wirelength/flat_netlist.hpp"

namespace quoin {

/// Spreads the whitespace where it shortens the wires most, and mirrors blocks where that helps,
/// until neither gains or the budget expires. Never longer than `placement`.
Placement refined(const Problem& problem, Placement placement, const Budget& budget);

/// Mirrors each block in place to its best orientation. True if any changed.
bool flip_blocks(const Problem& problem, const FlatNetlist& netlist, Placement& placement);

/// Shrinks the bounding box, or pulls it into the outline, by letting the soft blocks that hold one
/// side out spread into their slack along the other.
Placement shaped_by_slack(const Problem& problem, Placement placement, const Budget& budget);

}  // namespace quoin
