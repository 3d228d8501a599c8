// How large a partition must be, and which shapes hold its macros.
#pragma once

#include <span>

#include "floorplan/soft_shape.hpp"

namespace quoin {

/// Every shape that it admits has `cell_room` besides the footprints, and holds those side by side.
/// It does so still after losing up to `rounding` of its width and height.
SoftShape shape_to_hold(double cell_room, std::span<const Size> footprints, Size rounding);

}  // namespace quoin
