// Soft blocks: an area to be given any shape within a range of aspect ratios.
#pragma once

#include <cmath>

#include "floorplan/geometry/geometry.hpp"

namespace quoin {

class SoftShape {
 public:
  /// Aspect ratios are width over height.
  SoftShape(Area area, double min_aspect, double max_aspect);

  Area area() const { return area_; }
  double min_aspect() const { return min_aspect_; }
  double max_aspect() const { return max_aspect_; }

  /// True when the range looks the same after a quarter turn, give or take rounding.
  bool is_symmetric() const { return std::abs(min_aspect_ * max_aspect_ - 1) < 0.02; }

  /// True when `size` has the whole area and an aspect ratio in range.
  bool admits(Size size) const;

  /// The lowest admitted shape of about this width.
  Size with_width(Coord width) const {
    width = std::clamp(width, min_width_, max_width_);
    return {width, std::max(rounded_up(area_, width), least_height(width))};
  }
  /// The narrowest admitted shape of about this height.
  Size with_height(Coord height) const {
    return with_width(rounded_up(area_, std::max<Coord>(height, 1)));
  }
  Size with(Axis axis, Coord length) const {
    return axis == Axis::x ? with_width(length) : with_height(length);
  }
  Size squarest() const;

  friend bool operator==(const SoftShape&, const SoftShape&) = default;

 private:
  static Coord rounded_up(Area area, Coord side) { return (area + side - 1) / side; }
  Coord least_height(Coord width) const {
    return static_cast<Coord>(static_cast<double>(width) / max_aspect_ + (1 - 1e-6));
  }

  Area area_;
  double min_aspect_;
  double max_aspect_;
  Coord min_width_;
  Coord max_width_;
};

}  // namespace quoin
