// The outline of a block, given as corner points.
#pragma once

#include <span>

#include <fmt/format.h>

#include "parsers/common/reading.hpp"

namespace quoin {

struct Polygon {
  Rect box;
  /// As Block has it.
  std::vector<Rect> outline;
};

/// The shape of block `name`, whose corners are `words`: x, y, x, y and so on. Unless they go round
/// a rectilinear shape, it is their bounding box, with a warning.
inline Polygon read_polygon(const Source& source, std::string_view name,
                            std::span<const std::string_view> words, Reading& reading) {
  if (words.size() < 8 || words.size() % 2 != 0) {
    source.fail(words.empty() ? name : words.back(),
                fmt::format("{} needs an x and a y for each of four or more corners", quote(name)));
  }
  std::vector<Rect> corners;
  for (std::size_t at = 0; at < words.size(); at += 2) {
    corners.push_back(Rect::at({reading.coordinate(source, words[at], "a corner's x"),
                                reading.coordinate(source, words[at + 1], "a corner's y")},
                               {}));
  }
  Rect box = corners[0];
  for (const Rect& corner : corners) box = hull(box, corner);
  if (box.size().longer() > max_coord) {
    source.fail(words[0], fmt::format("{} is larger than the limit of {}", quote(name),
                                      reading.units().text(max_coord)));
  }
  // Corners that run from 0 down to a negative number are how these formats spell a negative size.
  if ((box.left < 0 && box.right == 0) || (box.bottom < 0 && box.top == 0)) {
    source.fail(words[0],
                fmt::format("{} has a negative size: its corners run from 0 down to {}",
                            quote(name), reading.units().text(std::min(box.left, box.bottom))));
  }
  const auto has_corner = [&](Coord x, Coord y) {
    return std::ranges::count(corners, Rect{x, y, x, y}) > 0;
  };
  if (corners.size() == 4 && has_corner(box.left, box.bottom) && has_corner(box.left, box.top) &&
      has_corner(box.right, box.bottom) && has_corner(box.right, box.top))
    return {box};

  constexpr std::size_t most_corners = 1000;
  std::vector<Point> points;
  bool is_rectilinear = corners.size() <= most_corners;
  for (Rect before = corners.back(); const Rect& corner : corners) {
    is_rectilinear = is_rectilinear && (before.left == corner.left || before.top == corner.top);
    points.push_back(corner.low() - box.low());
    before = corner;
  }
  std::vector<Rect> parts = is_rectilinear ? inside_polygon(points) : std::vector<Rect>();
  if (!parts.empty() && hull(parts).size() == box.size() && connected_pieces(parts).size() == 1)
    return {box, parts.size() > 1 ? std::move(parts) : std::vector<Rect>()};
  reading.warn(
      source.origin_of(words[0]),
      fmt::format(
          "{} is not a rectilinear shape of up to {} corners, so it takes its bounding box, {}",
          quote(name), most_corners, reading.units().text(box.size())));
  return {box};
}

}  // namespace quoin
