// Shares small charges among the four nearest bins, and reads their field back the same way.
#pragma once

#include "placers/chip/global/level.hpp"

namespace quoin {

/// Bin (column, row) is at `row` * `stride` + `column`, and has its centre half a bin further.
void scatter_bilinear(std::span<const Vector2> at, std::span<const float> charges, int stride,
                      std::span<float> grid);

void gather_bilinear(std::span<const Vector2> at, std::span<const float> charges, int stride,
                     std::span<const Vector2> grid, std::span<Vector2> result);

}  // namespace quoin
