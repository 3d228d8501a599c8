// Electrostatic placement (ePlace: Lu et al. 2015). Bodies repel like charges while a smooth
// wirelength pulls them together, and Nesterov's method follows the balance as the charge grows.
// Fillers take up the spare room, so the rest may stay packed.
#pragma once

#include "placers/analytic/cloud.hpp"
#include "placers/search/budget.hpp"

namespace quoin {

enum class Start {
  /// The bodies lie in a heap.
  heaped,
  /// They are already spread, and should only adjust.
  spread,
};

/// Runs until the bodies hardly overlap, or the budget expires. Returns the nominal work done.
double spread(const Problem& problem, Cloud& cloud, Start start, const Budget& budget,
              Random& random);

/// The blocks in their first shape and orientation, in the middle of their ranges.
Placement heaped_blocks(const Problem& problem);

/// The blocks of a design without cells, spread from a heap. They still overlap a little.
Placement analytical_start(const Problem& problem, Budget budget);

}  // namespace quoin
