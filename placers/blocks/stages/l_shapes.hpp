// Soft blocks that bend around a corner, where rectangles do not fit the outline.
#pragma once

#include "placers/common/budget.hpp"
#include "placers/common/problem.hpp"

namespace quoin {

/// Tries rectangles first. Then `place` gets the problem with a few of the blocks that may be
/// L-shaped shrunk to points, and those are cut from the space that is left.
Outcome place_with_l_shapes(const Problem& problem, Budget budget,
                            const std::function<Outcome(const Problem&, Budget)>& place);

}  // namespace quoin
