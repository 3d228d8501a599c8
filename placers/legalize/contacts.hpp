// What the relative constraints ask of the footprints, as contacts between single edges.
#pragma once

#include "placers/common/problem.hpp"

namespace quoin {

/// The axis along which two boxes are furthest apart, or overlap least.
Axis parting_axis(const auto& a, const auto& b) {
  return gap(a, b, Axis::x) > gap(a, b, Axis::y) ? Axis::x : Axis::y;
}

struct Contacts {
  struct WithWall {
    int block;
    Axis axis;
    bool is_high;
  };
  /// The two share a stretch of edge.
  struct WithBlock {
    int one;
    int other;
  };

  /// Those of `placement` that are no further than `reach` from being made.
  Contacts(const Problem& problem, const Placement& placement, Coord reach);

  std::vector<WithWall> with_walls;
  std::vector<WithBlock> with_blocks;
  /// Whether the high wall is the frame's own. Otherwise it follows the blocks.
  BasicPoint<bool> is_wall_fixed;
};

}  // namespace quoin
