// Finds places and shapes for the partitions of a run.
#pragma once

#include "flows/run/search.hpp"

namespace quoin {

/// Whether Quoin makes the floor, and may still make it larger.
bool may_grow_floor(const FloorOptions& options, const Result& result);

/// The factor by which the area of such a floor must grow to hold the partitions.
double growth_for_partitions(const Request& request, const Result& result);

struct PartitionPlan {
  std::vector<PlacedBlock> boxes;
  /// What other macros keep free around each.
  Coord channel = 0;
  /// Of the rules on partitions. Its findings name no blocks.
  Verdict verdict;
};

/// That of `--from`, if it has the same core and partitions, and these still have room.
std::optional<PartitionPlan> earlier_plan(const Request& request, const Result& result);

/// Legal plans that differ in shapes and channels, the more the higher the effort; or else one that
/// is not legal. `clock_nets` may be null.
std::vector<PartitionPlan> plan_partitions(const Request& request, const Result& result,
                                           const std::vector<bool>* clock_nets,
                                           const Observer& observer, Communicator& ranks);

/// Of a result that was made under a plan. Less is better.
std::tuple<std::size_t, std::ptrdiff_t, double> rank_of_plan(const SearchOptions& options,
                                                             const Result& result);

/// Holds the macros and cells of each partition to its box.
void follow_plan(const PartitionPlan& plan, Result& result);

}  // namespace quoin
