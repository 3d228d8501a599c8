// The densest packings: a race between BoxSearches. It knows outlines, strips, halos and
// orientations, and no other rule.
#pragma once

#include "placers/common/problem.hpp"
#include "placers/packing/pieces/filling.hpp"

namespace quoin {

bool skyline_can_take(const Problem& problem);

/// Fills an outline or a bin. With the area objective it then goes on to ever smaller boxes, and
/// looks only at those that cost less than `bound`.
Outcome pack_by_skyline(const Problem& problem, Budget budget,
                        double bound = std::numeric_limits<double>::infinity());

/// One search on one box, as a BoxPacker.
Filling fill_by_skyline(const BoxTask& task, const Budget& budget);

}  // namespace quoin
