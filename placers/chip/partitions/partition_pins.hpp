// Puts the ports of partitions on their edges, and makes copies follow their originals.
#pragma once

#include "floorplan/netlist/partition.hpp"
#include "placers/common/problem.hpp"

namespace quoin {

/// Mirrors each copy as suits its nets, and gives its macros the places of its original's. True if
/// any macro has moved.
bool follow_originals(const Problem& problem, const LevelNetlist& above,
                      std::span<Partition> partitions, Placement& placement);

/// Each is on a track of its original, on the way from its net's pins inside to those outside, for
/// all copies together. Nets with a greater weight, by their place in the design, choose first;
/// none may be given. Returns a warning for each partition that has too few tracks.
std::vector<Violation> place_partition_pins(const Problem& problem, const Placement& placement,
                                            const LevelNetlist& above,
                                            std::span<const float> net_weights,
                                            std::span<Partition> partitions);

/// How many pins a unit of a partition's edge holds with ease, on its worse sides.
double pins_per_edge_length(const Chip& chip);

}  // namespace quoin
