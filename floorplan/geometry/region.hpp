// Boolean operations on rectilinear shapes, by Boost.Polygon. Results are disjoint rectangles.
#pragma once

#include <span>
#include <vector>

#include "floorplan/geometry/geometry.hpp"

namespace quoin {

/// The area that any of `parts` covers.
std::vector<Rect> united(std::span<const Rect> parts);

/// The part of `whole` that none of `parts` covers.
std::vector<Rect> uncovered(const Rect& whole, std::span<const Rect> parts);

/// The stretches of a row that no cut reaches into, from left to right.
std::vector<Rect> pieces_of_row(const Rect& row, std::span<const Rect> cuts);

/// The shape without its parts that are narrower than `width` either way.
std::vector<Rect> without_slivers(std::span<const Rect> parts, Coord width);

/// The pieces of a shape that touch along edges, each as disjoint rectangles.
std::vector<std::vector<Rect>> connected_pieces(std::span<const Rect> parts);

/// Every rectangle in the shape that cannot grow inside it. These may overlap.
std::vector<Rect> maximal_rectangles(std::span<const Rect> parts);

/// The inside of a polygon whose edges are all horizontal or vertical.
std::vector<Rect> inside_polygon(std::span<const Point> corners);

/// The corners around the outside of a shape of one piece.
std::vector<Point> corners_of(std::span<const Rect> parts);

Rect hull(std::span<const Rect> rects);
Area total_area(std::span<const Rect> disjoint);

}  // namespace quoin
