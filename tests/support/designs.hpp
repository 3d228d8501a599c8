// Made-up designs for tests and benchmarks.
#pragma once

#include "floorplan/netlist/design.hpp"
#include "placers/common/random.hpp"

namespace quoin::testing {

/// Blocks called b0, b1 and so on, with no nets.
Design design_of(const std::vector<Size>& sizes);

Design random_blocks(int count, Coord longest_side, Random& random);

/// Adds nets of two to five pins, a few of them to terminals around a square of side `frame`.
void add_random_nets(Design& design, int count, Coord frame, bool with_offsets, Random& random);

/// Joins each of the first `count` blocks to its neighbours on a grid of so many columns.
void connect_as_mesh(Design& design, int count, int columns);

}  // namespace quoin::testing
