// Conditions that searches can only work towards, because they depend on several blocks at once
// or leave a choice. A new rule that can be put in these terms needs no change to any placer.
#pragma once

#include <variant>
#include <vector>

#include "floorplan/geometry/geometry.hpp"

namespace quoin {

/// A set of the frame's sides.
enum Sides : unsigned { no_side = 0, left_side = 1, right_side = 2, bottom_side = 4, top_side = 8 };

constexpr Sides low_side(Axis axis) {
  return axis == Axis::x ? left_side : bottom_side;
}
constexpr Sides high_side(Axis axis) {
  return axis == Axis::x ? right_side : top_side;
}

/// A place on a block along one axis. Its value is the number of half sizes from the low edge.
enum class Mark { low, center, high };

/// Twice the mark's coordinate, which keeps centres whole.
constexpr Coord doubled(const Rect& box, Axis axis, Mark mark) {
  return 2 * box.low()[axis] + static_cast<int>(mark) * box.size()[axis];
}

/// How far one footprint must go to share a stretch of edge with another.
constexpr Coord way_to_touch(const Rect& a, const Rect& b) {
  const auto [nearer, further] = std::minmax({gap(a, b, Axis::x), gap(a, b, Axis::y)});
  return std::max<Coord>(further, 0) + std::max<Coord>(nearer + 1, 0);
}

namespace relative {

/// The same mark of all blocks is on one line.
struct Level {
  Axis axis;
  Mark mark;
};
/// The blocks go in twos, and the midpoints of all twos are on one line. A block may be its own
/// twin.
struct Mirror {
  Axis axis;
};
/// No two centres are further apart, by Manhattan distance.
struct Near {
  Coord distance;
};
/// The two blocks have at least this gap between them, along one axis or the other.
struct Far {
  Coord distance;

  constexpr Coord shortfall(const Rect& a, const Rect& b) const {
    return std::max<Coord>(0, distance - std::max(gap(a, b, Axis::x), gap(a, b, Axis::y)));
  }
};
/// The footprints make one piece.
struct Joined {};
struct SameSize {};
/// The blocks fill rows from the lower left, each line close after the one before.
struct Array {
  int columns;
};
/// The one block's footprint touches all these sides of the frame, or with none given, any side.
struct OnEdge {
  unsigned sides;
};

}  // namespace relative

struct RelativeConstraint {
  std::variant<relative::Level, relative::Mirror, relative::Near, relative::Far, relative::Joined,
               relative::SameSize, relative::OnEdge, relative::Array>
      kind;
  std::vector<int> blocks;
  bool soft = false;
};

}  // namespace quoin
