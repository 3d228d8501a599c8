// A chip as a circuit of soft blocks: one for each partition, and a last one for the glue.
#pragma once

#include "floorplan/partition.hpp"
#include "placers/common/problem.hpp"

namespace quoin {

struct BlockLevel {
  Design design;
  Constraints constraints;
};

/// `rules` name partitions by their place in the list. `utilization` is the share of a partition's
/// area outside its macros that its cells fill. Without one, they get the room that there is.
BlockLevel block_level(const Problem& chip, std::span<const Partition> partitions,
                       std::span<const Rule> rules, std::optional<double> utilization);

/// How much more area the core needs for the blocks to pack with ease, as a factor.
double core_shortage(const BlockLevel& level);

/// Gives each partition its place, moved to the nearest rows and sites, and holds its macros and
/// cells to it.
void fence_partitions(const Design& chip, const Placement& blocks, std::span<Partition> partitions,
                      Constraints& constraints);

}  // namespace quoin
