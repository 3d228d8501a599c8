// Half-perimeter wirelength, written plainly. Reports use this; searches have their own kernels.
#pragma once

#include <limits>
#include <optional>

#include "floorplan/placement.hpp"

namespace quoin {

/// The bounding box of some spots.
struct Bounds {
  static constexpr double infinity = std::numeric_limits<double>::infinity();
  Spot low{infinity, infinity};
  Spot high{-infinity, -infinity};

  void add(Spot spot) {
    low = {std::min(low.x, spot.x), std::min(low.y, spot.y)};
    high = {std::max(high.x, spot.x), std::max(high.y, spot.y)};
  }
  bool empty() const { return low.x > high.x; }
  Spot center() const { return {(low.x + high.x) / 2, (low.y + high.y) / 2}; }
  double half_perimeter() const { return empty() ? 0 : (high.x - low.x) + (high.y - low.y); }
};

/// A pin's offset from the centre once `block` has `shape`: pins of a soft block stretch with it.
Spot stretched(Spot offset, const Block& block, Size shape);

/// Nothing when the pin's owner has no position.
std::optional<Spot> pin_position(const Design& design, const Placement& placement, const Pin& pin);

Bounds net_bounds(const Design& design, const Placement& placement, const Net& net);

/// The weighted sum over all nets, in database units.
double hpwl(const Design& design, const Placement& placement);

}  // namespace quoin
