// Makes an earlier placement fit the design as it is now, with the least disturbance.
#pragma once

#include "placers/common/budget.hpp"
#include "placers/common/problem.hpp"

namespace quoin {

/// With each block that has a place in the size that it has now. It grows away from the nearer
/// edges of the frame.
Placement with_present_sizes(const Problem& problem, Placement placement);

/// Finds room for the blocks that have no place, and mends what is then illegal or has no power.
/// The result may still be illegal.
Placement fitted(const Problem& problem, const Placement& kept, const Placement& earlier);

/// The problem's rules, and more that hold these blocks where they are.
Constraints holding(const Problem& problem, const Placement& placement,
                    std::span<const int> blocks);

/// Rules that hold the loose pads where they are, as far as that is on the ring.
std::vector<PadRule> holding_pads(const Design& design, const Placement& placement);

/// The share of their cost that the first few starts of a fresh search would save over these
/// macros. A whole search saves more. 0 for a circuit with no routing layers.
double saving_by_fresh_starts(const Problem& problem, const Placement& macros,
                              const Budget& budget);

}  // namespace quoin
