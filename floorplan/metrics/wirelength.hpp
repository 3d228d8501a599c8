// Half-perimeter wirelength, written plainly. Reports use this; searches have their own kernels.
#pragma once

#include <limits>
#include <optional>

#include "floorplan/netlist/placement.hpp"

namespace quoin {

/// The bounding box of some points.
struct Bounds {
  static constexpr double infinity = std::numeric_limits<double>::infinity();
  RealPoint low{infinity, infinity};
  RealPoint high{-infinity, -infinity};

  void add(RealPoint point) {
    low = {std::min(low.x, point.x), std::min(low.y, point.y)};
    high = {std::max(high.x, point.x), std::max(high.y, point.y)};
  }
  bool empty() const { return low.x > high.x; }
  RealPoint center() const { return {(low.x + high.x) / 2, (low.y + high.y) / 2}; }
  double half_perimeter() const { return empty() ? 0 : (high.x - low.x) + (high.y - low.y); }
};

/// A pin's offset from the centre once `block` has `shape`: pins of a soft block stretch with it.
RealPoint stretched(RealPoint offset, const Block& block, Size shape);

std::optional<RealPoint> terminal_position(const Design& design, const Placement& placement,
                                           TerminalId terminal);

/// Nothing when the pin's owner has no position.
std::optional<RealPoint> pin_position(const Design& design, const Placement& placement,
                                      const Pin& pin);

Bounds net_bounds(const Design& design, const Placement& placement, const Net& net);

/// The weighted sum over all nets, in database units.
double hpwl(const Design& design, const Placement& placement);
/// With each tree of buffers as one net.
double unbuffered_hpwl(const Design& design, const Placement& placement);

}  // namespace quoin
