// The plain twins of the global placer's kernels, in double precision.
#pragma once

#include "placers/chip/global/level.hpp"

namespace quoin::testing {

std::vector<RealPoint> plain_wire_gradient(const PointNets& nets, std::span<const Vector2> at,
                                           double smoothing);

/// The share of a unit square around `at` that lies in a bin.
double plain_share(Vector2 at, int column, int row);

}  // namespace quoin::testing
