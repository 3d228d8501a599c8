// Electrostatic placement (ePlace: Lu et al. 2015). Nodes repel like charges while a smooth
// wirelength pulls them together, and Nesterov's method follows the balance as the charge grows.
// Fillers take up the spare room, so the rest may stay packed.
#pragma once

#include "placers/chip/global/node_netlist.hpp"
#include "placers/common/budget.hpp"

namespace quoin {

enum class Start {
  /// The nodes have no positions yet.
  unplaced,
  /// They are already spread, and should only adjust.
  spread,
};

/// Runs until the nodes hardly overlap, or the budget expires. Returns the nominal work done.
double spread(const Problem& problem, NodeNetlist& netlist, Start start, const Budget& budget,
              Random& random);

/// The blocks in their first shape and orientation, in the middle of their ranges.
Placement centered_blocks(const Problem& problem);

/// The blocks of a design without cells, spread from the middle. They still overlap a little.
Placement analytical_start(const Problem& problem, Budget budget);

}  // namespace quoin
