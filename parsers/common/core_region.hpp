// The core of a chip is the region of its rows, which need not be a rectangle.
#pragma once

#include "constraints/rules/constraints.hpp"

namespace quoin {

/// Adds a blockage for the parts of the outline that have no rows. Gaps narrower than a row do not
/// count, and neither do those that were cut for the macros in `given`: those places are returned.
std::vector<Rect> block_gaps_in_rows(const Design& design, const Placement& given,
                                     const Origin& origin, Constraints& constraints);

}  // namespace quoin
