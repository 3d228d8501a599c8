// A chip with partitions as several chips: the inside of each, and the level above, in which they
// are macros.
#pragma once

#include "floorplan/netlist/partition.hpp"
#include "placers/chip/routing/router.hpp"

namespace quoin {

/// In the whole chip's coordinates.
struct LevelCircuit {
  Design design;
  Constraints constraints;
  Placement placement;

  Problem problem(const Settings& chip) const;
};

/// What others need to know of a partition. Until its pins have places, they lie all over it.
Master abstract_of(const Chip& chip, const Partition& partition);

/// The partitions are its last blocks, as their boxes say. `rules` name them by their place in the
/// list. Cells and terminals keep their ids.
LevelCircuit level_above(const Problem& chip, const Placement& placement,
                         std::span<const Partition> partitions, const LevelNetlist& netlist,
                         std::span<const Rule> rules = {});

/// Its terminals are the partition's pins.
LevelCircuit level_inside(const Problem& chip, const Placement& placement,
                          const Partition& partition);

/// Each level on its own layers, summed.
RoutingEstimate estimate_routing_by_level(const Problem& chip, const Placement& placement,
                                          std::span<const Partition> partitions,
                                          const LevelNetlist& above);

/// Whether the rule says the same of each block, whatever the others do.
bool binds_each_alone(const Rule& rule);

}  // namespace quoin
