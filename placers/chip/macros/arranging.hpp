// Picks the search that suits a chip, and falls back on the block placers where it finds no fit.
#pragma once

#include "placers/chip/macros/arrangement_search.hpp"
#include "placers/chip/macros/macro_placement.hpp"

namespace quoin {

class MacroArranger {
 public:
  MacroArranger(const Estimator& estimator, const BlockPlacer& place_blocks, bool always_delegate)
      : estimator_(estimator), place_blocks_(place_blocks), always_delegate_(always_delegate) {}

  /// Turns that may not work are the last resort.
  Finalists arrange(const Problem& problem, const Budget& budget);

  /// Names the placer that was used last, and has what a block placer proved.
  Outcome outcome{.placer = "analytic"};

 private:
  Finalists delegate(const Problem& problem, const Budget& budget);
  /// A block placer that must find a fit gets `clock_share` of the time that is left by then.
  Finalists search(const Problem& problem, Budget budget, double clock_share);

  const Estimator& estimator_;
  const BlockPlacer& place_blocks_;
  bool always_delegate_;
};

}  // namespace quoin
