// Finds the pairs of rectangles that overlap.
#pragma once

#include <span>
#include <utility>
#include <vector>

#include "floorplan/geometry/geometry.hpp"

namespace quoin {

/// Up to `most` pairs of indices, the smaller index first, in order.
/// Takes O(n log n) time when nothing overlaps.
std::vector<std::pair<int, int>> overlapping_pairs(std::span<const Rect> rects, std::size_t most);

/// A quicker proof that nothing overlaps, for rectangles from x = 0 to `width` in the order of a
/// sweep: each lies above all the earlier ones in its columns. False proves nothing.
bool stack_cleanly(std::span<const Rect> rects, Coord width);

}  // namespace quoin
