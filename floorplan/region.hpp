// Boolean operations on rectilinear shapes, by Boost.Polygon. Results are disjoint rectangles.
#pragma once

#include <span>
#include <vector>

#include "floorplan/geometry.hpp"

namespace quoin {

/// The area that any of `parts` covers.
std::vector<Rect> united(std::span<const Rect> parts);

/// The part of `whole` that none of `parts` covers.
std::vector<Rect> uncovered(const Rect& whole, std::span<const Rect> parts);

/// The inside of a polygon whose edges are all horizontal or vertical.
std::vector<Rect> inside_polygon(std::span<const Point> corners);

Rect hull(std::span<const Rect> rects);
Area total_area(std::span<const Rect> disjoint);

}  // namespace quoin
