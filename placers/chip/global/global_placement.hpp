// Global placement over all levels: the coarsest first, and each finer one from the last.
#pragma once

#include <functional>

#include "placers/chip/global/nesterov_placer.hpp"
#include "placers/common/budget.hpp"

namespace quoin {

/// What one thread of a search carries through its steps.
struct Worker {
  Worker(const Budget& limit, std::uint64_t seed) : budget(limit), random(seed) {}

  const Budget& budget;
  Random random;
  /// In nominal seconds so far.
  double work = 0;
};

/// Called after each iteration, to change net weights or pins.
using IterationHook = std::function<void(NesterovPlacer&)>;

/// Runs at the layout's level until the nodes have spread, or the budget expires.
Layout spread(const Problem& problem, const MultilevelNetlist& netlist, Layout layout,
              const SpreadOptions& options, Worker& worker, const IterationHook& hook = {});

/// These move each cluster, or each free macro, by up to `share` of the core's side.
void scatter_clusters(const Problem& problem, const MultilevelNetlist& netlist, double share,
                      Layout& layout, Random& random);
void scatter_macros(const Problem& problem, const MultilevelNetlist& netlist, double share,
                    Layout& layout, Random& random);

/// The blocks in their first shape and orientation, in the middle of their ranges.
Placement centered_blocks(const Problem& problem);

}  // namespace quoin
