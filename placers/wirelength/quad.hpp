// A point as (x, y, -x, -y). The bounding box of points is then their lane-wise maximum, and its
// half-perimeter is the sum of the four lanes.
#pragma once

#include <array>

#include "floorplan/metrics/wirelength.hpp"

namespace quoin {

struct alignas(16) Quad {
  std::array<float, 4> lanes{};

  static Quad of(const Bounds& box) {
    return {{static_cast<float>(box.high.x), static_cast<float>(box.high.y),
             static_cast<float>(-box.low.x), static_cast<float>(-box.low.y)}};
  }
  static Quad of(RealPoint point) { return of(Bounds{point, point}); }
  double sum() const { return double{lanes[0]} + lanes[1] + lanes[2] + lanes[3]; }
};

}  // namespace quoin
