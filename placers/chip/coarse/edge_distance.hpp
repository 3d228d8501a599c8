// How long the wire to an I/O pin will be that is yet to be placed, from each place in the core.
#pragma once

#include "placers/chip/global/multilevel_netlist.hpp"

namespace quoin {

class EdgeDistance {
 public:
  EdgeDistance(const Problem& problem, int pin_count);

  /// Both are in database units.
  float from(Vector2 place) const {
    const auto knot_before = [&](Axis axis) {
      const float at = std::clamp((place[axis] - origin_[axis]) * per_unit_[axis], 0.0F, last_knot);
      return std::pair(static_cast<int>(at), at - static_cast<float>(static_cast<int>(at)));
    };
    const auto [column, x] = knot_before(Axis::x);
    const auto [row, y] = knot_before(Axis::y);
    const auto along = [x = x, column = column](const Row& knots) {
      return knots[column] + x * (knots[column + 1] - knots[column]);
    };
    return along(rows_[row]) * (1 - y) + along(rows_[row + 1]) * y;
  }

 private:
  static constexpr int steps = 24;
  static constexpr float last_knot = steps - 1e-3F;
  using Row = std::array<float, steps + 1>;

  Vector2 origin_;
  Vector2 per_unit_;
  std::array<Row, steps + 1> rows_{};
};

}  // namespace quoin
