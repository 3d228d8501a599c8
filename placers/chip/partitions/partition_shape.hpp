// How large a partition must be, and which shapes hold its macros.
#pragma once

#include <span>

#include "floorplan/soft_shape.hpp"

namespace quoin {

/// Every shape that it admits has `room`, and holds each set of footprints side by side.
/// It does so still after losing up to `rounding` of its width and height.
SoftShape shape_to_hold(double room, std::span<const std::vector<Size>> footprints, Size rounding);

}  // namespace quoin
