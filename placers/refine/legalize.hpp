// Removes overlaps with as little movement as it can.
#pragma once

#include <optional>

#include "placers/problem.hpp"

namespace quoin {

/// Slides the blocks apart, and moves those that then still overlap to the nearest free place.
/// The result may still be illegal, in a tight outline.
Placement legalized(const Problem& problem, const Placement& placement);

/// The corner in `range`, nearest to `wanted`, at which a box of `size` meets no obstacle.
std::optional<Point> nearest_free_corner(Size size, Point wanted, const Rect& range,
                                         std::vector<Rect> obstacles);

}  // namespace quoin
