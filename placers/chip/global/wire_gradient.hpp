// The gradient of the weighted-average wirelength (Hsu, Chang and Balabanov 2011), four nets at a
// time. Unlike the paper, exp(-t) is (1 - t/16)^16, which is quick and the same on every processor.
#pragma once

#include "placers/chip/global/level.hpp"

namespace quoin {

/// Beyond this many smoothing lengths from a net's edge, a pin counts as that far.
inline constexpr float farthest_pin = 14;

/// Adds the pull of chunks `part`, `part` + `parts` and so on. `weights` are as
/// NetBatches::arranged() gives them.
void add_wire_gradient(const NetBatches& batches, std::span<const float> weights, int part,
                       int parts, float smoothing, std::span<const Vector2> at,
                       std::span<Vector2> gradient);

}  // namespace quoin
