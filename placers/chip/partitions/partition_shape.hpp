// How large a partition must be, and which shapes hold its macros.
#pragma once

#include <vector>

#include "floorplan/geometry/soft_shape.hpp"

namespace quoin {

class PartitionShapes {
 public:
  /// Each shape has `room`, and holds each set of footprints side by side. It does so still after
  /// losing up to `rim` of its width and height.
  PartitionShapes(double room, std::vector<std::vector<Size>> footprints, Size rim);

  /// A range of them with one area.
  SoftShape soft() const;
  /// The smallest with about this width over height, or else the nearest that fits in `most`.
  Size near(double aspect, Size most) const;

 private:
  bool holds_macros(Size outer) const;
  bool has_room(Size outer) const;

  double room_;
  /// The tallest first.
  std::vector<std::vector<Size>> footprints_;
  Size rim_;
};

}  // namespace quoin
