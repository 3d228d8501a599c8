// Splits a net into connections of two pins.
#pragma once

#include "placers/chip/global/level.hpp"

namespace quoin {

struct Connection {
  Vector2 from;
  Vector2 to;
};

/// Appends a short rectilinear spanning tree, and may reorder `pins`. Returns the share of its
/// length that a Steiner tree is expected to need.
float add_spanning_tree(std::span<Vector2> pins, std::vector<Connection>& tree);

}  // namespace quoin
