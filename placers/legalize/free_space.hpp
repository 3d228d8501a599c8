// Finds the nearest place where one more box may go.
#pragma once

#include <optional>
#include <span>

#include "floorplan/technology/tracks.hpp"

namespace quoin {

struct FreeSpace {
  /// Boxes keep a channel's distance from these, or touch them.
  std::vector<Rect> neighbours;
  /// These only must not be overlapped.
  std::vector<Rect> keepouts;
  /// The same as a neighbour, from the inside.
  Rect walls = Rect::everywhere();
  Coord min_channel = 0;
  /// A narrower gap counts as closed.
  Size closed_below{1, 1};

  /// Whether every open gap from `box` to a neighbour or wall is wide enough.
  bool keeps_channels(const Rect& box) const;

  /// The corner in `range` that is nearest to `wanted`, and on `grid` once `shift` is added.
  std::optional<Point> nearest(Size size, Point wanted, const Rect& range, Coord grid,
                               Point shift) const;

  /// The same, if it is nearer than `reach`. `obstacles` are all within that, sorted by bottom.
  std::optional<Point> nearest_among(std::span<const Rect> obstacles, Coord reach, Size size,
                                     Point wanted, const Rect& range, Coord grid,
                                     Point shift) const;
};

}  // namespace quoin
