// Puts a pin on a partition's edge for each net that crosses it.
#pragma once

#include "constraints/violation.hpp"
#include "floorplan/partition.hpp"
#include "placers/common/problem.hpp"

namespace quoin {

/// Each is on a track, on the way from its net's pins inside to those outside. Returns a warning
/// for each partition that has too few tracks.
std::vector<Violation> place_partition_pins(const Problem& problem, const Placement& placement,
                                            std::span<Partition> partitions);

}  // namespace quoin
