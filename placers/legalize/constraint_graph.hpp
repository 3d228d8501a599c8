// Which blocks stand in each other's way along one axis, and in what order.
#pragma once

#include <vector>

#include "placers/common/problem.hpp"

namespace quoin {

/// Two footprints that would meet if they slid along the axis.
struct Separation {
  int before = 0;
  int after = 0;
  /// The room between them now. Negative where they overlap.
  Coord room = 0;
};

struct ConstraintGraph {
  /// The pairs that moves of at most `reach` could bring together. Of pairs that overlap, only
  /// those that part more easily along this axis; or all, with `every_overlap`.
  ConstraintGraph(const Problem& problem, const Placement& placement, Axis axis, Coord reach,
                  bool every_overlap = false);

  /// How far down the axis each block can go when all go as far as they can. At most 0.
  std::vector<Coord> lowest_shifts() const;
  /// The same, upwards, and no further than `ceilings`.
  std::vector<Coord> highest_shifts(std::vector<Coord> ceilings) const;

  /// Sorted so that every `before` has had all its own predecessors.
  std::vector<Separation> separations;
  /// The shifts that each block's range, the frame and the keepouts allow.
  std::vector<Coord> least_shift;
  std::vector<Coord> most_shift;
};

}  // namespace quoin
