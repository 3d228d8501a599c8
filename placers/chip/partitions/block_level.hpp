// A chip as a circuit of soft blocks: one for each partition, and a last one for the glue.
#pragma once

#include "floorplan/netlist/partition.hpp"
#include "placers/chip/partitions/partition_shape.hpp"
#include "placers/common/problem.hpp"

namespace quoin {

struct BlockLevel {
  Design design;
  Constraints constraints;
  /// By block.
  std::vector<PartitionShapes> shapes;
};

/// `rules` name partitions by their place in the list. `utilization` is the share of a partition's
/// area outside its macros that its cells fill. Without one, they fill `density_share` of the
/// flow's cell density, or more if there is no room for that.
BlockLevel block_level(const Problem& chip, std::span<const Partition> partitions,
                       std::span<const Rule> rules, std::optional<double> utilization,
                       double density_share);

/// How much more area the core needs for the blocks to pack with ease, as a factor.
double core_shortage(const BlockLevel& level, Coord channel);

/// For each partition, the first of those that must have its shape.
std::vector<int> shape_leaders(std::span<const Partition> partitions, std::span<const Rule> rules);

/// What a partition keeps free around it: the widest halo of the chip's macros, and a useful
/// channel.
Coord partition_halo(const Problem& chip);

/// Gives each partition its box, moved to the nearest rows and sites, and holds its macros and
/// cells to it. Other macros keep `channel` away.
void fence_partitions(const Design& chip, std::span<const PlacedBlock> planned,
                      std::span<const int> leaders, Coord channel, std::span<Partition> partitions,
                      Constraints& constraints);

}  // namespace quoin
