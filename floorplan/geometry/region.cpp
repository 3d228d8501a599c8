#include "floorplan/geometry/region.hpp"

#include <boost/polygon/polygon.hpp>

namespace quoin {
namespace {

namespace polygon = boost::polygon;
using Shape = polygon::polygon_90_set_data<long long>;
using Box = polygon::rectangle_data<long long>;

Shape shape_of(std::span<const Rect> parts) {
  Shape shape;
  for (const Rect& part : parts) {
    if (part.has_area()) shape.insert(Box(part.left, part.bottom, part.right, part.top));
  }
  return shape;
}

std::vector<Rect> rects_of(const std::vector<Box>& boxes) {
  std::vector<Rect> rects;
  rects.reserve(boxes.size());
  for (const Box& box : boxes) rects.push_back({xl(box), yl(box), xh(box), yh(box)});
  return rects;
}

std::vector<Rect> rects_of(const Shape& shape) {
  std::vector<Box> boxes;
  shape.get_rectangles(boxes);
  return rects_of(boxes);
}

}  // namespace

std::vector<Rect> united(std::span<const Rect> parts) {
  return rects_of(shape_of(parts));
}

std::vector<Rect> without_slivers(std::span<const Rect> parts, Coord width) {
  Shape shape = shape_of(parts);
  const auto by = static_cast<unsigned long long>(std::max<Coord>(width - 1, 0));
  shape.shrink(0, by, 0, by);
  shape.bloat(0, by, 0, by);
  return rects_of(shape);
}

std::vector<std::vector<Rect>> connected_pieces(std::span<const Rect> parts) {
  std::vector<polygon::polygon_90_with_holes_data<long long>> polygons;
  shape_of(parts).get(polygons);
  std::vector<std::vector<Rect>> pieces;
  for (const auto& one : polygons) {
    Shape shape;
    shape.insert(one);
    pieces.push_back(rects_of(shape));
  }
  return pieces;
}

std::vector<Rect> uncovered(const Rect& whole, std::span<const Rect> parts) {
  if (!whole.has_area()) return {};
  Shape shape;
  shape.insert(Box(whole.left, whole.bottom, whole.right, whole.top));
  for (const Rect& part : parts) {
    if (overlap(part, whole))
      shape.insert(Box(part.left, part.bottom, part.right, part.top), /*is_hole=*/true);
  }
  return rects_of(shape);
}

std::vector<Rect> pieces_of_row(const Rect& row, std::span<const Rect> cuts) {
  std::vector<Rect> through;
  for (const Rect& cut : cuts) {
    if (overlap(cut, row)) through.push_back({cut.left, row.bottom, cut.right, row.top});
  }
  std::vector<Rect> pieces = uncovered(row, through);
  std::ranges::sort(pieces, {}, &Rect::left);
  return pieces;
}

std::vector<Rect> maximal_rectangles(std::span<const Rect> parts) {
  std::vector<Box> boxes;
  polygon::get_max_rectangles(boxes, shape_of(parts));
  return rects_of(boxes);
}

// Each horizontal edge spans a rectangle down to the floor, which the edges that run the other way
// take away again. This needs no cleaning of repeated or collinear corners.
std::vector<Rect> inside_polygon(std::span<const Point> corners) {
  const Coord floor = std::ranges::min(corners, {}, &Point::y).y;
  for (const bool clockwise : {true, false}) {
    Shape shape;
    for (std::size_t index = 0; index < corners.size(); ++index) {
      const Point from = corners[index];
      const Point to = corners[(index + 1) % corners.size()];
      if (from.x != to.x && from.y > floor)
        shape.insert(Box(from.x, floor, to.x, from.y), (from.x < to.x) != clockwise);
    }
    if (std::vector<Rect> rects = rects_of(shape); !rects.empty()) return rects;
  }
  return {};
}

std::vector<Point> corners_of(std::span<const Rect> parts) {
  std::vector<polygon::polygon_90_with_holes_data<long long>> polygons;
  shape_of(parts).get(polygons);
  std::vector<Point> corners;
  if (polygons.empty()) return corners;
  for (const auto& corner : polygons[0]) corners.push_back({corner.x(), corner.y()});
  return corners;
}

Rect hull(std::span<const Rect> rects) {
  Rect all = rects.empty() ? Rect{} : rects[0];
  for (const Rect& rect : rects) all = hull(all, rect);
  return all;
}

Area total_area(std::span<const Rect> disjoint) {
  Area total = 0;
  for (const Rect& rect : disjoint) total += rect.area();
  return total;
}

}  // namespace quoin
