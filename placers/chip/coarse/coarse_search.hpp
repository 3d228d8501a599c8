// Finds where things want to be, by annealing coarse models of a layout at the coarsest level.
#pragma once

#include "placers/chip/coarse/model_builder.hpp"

namespace quoin {

struct CoarseOptions {
  /// From 0, which forgets the layout, to 1, which leaves it.
  double memory = 0;
  double channel_factor = 1;
};

class CoarseSearch {
 public:
  CoarseSearch(const Problem& problem, const MultilevelNetlist& netlist,
               const PinChannels& channels);

  /// Whether one model can hold all macros that may move.
  bool holds_all() const;
  /// New places for all macros, or else for those in some window. They may overlap a little, and
  /// follow no rule between macros.
  std::vector<PlacedBlock> goals(const Layout& layout, const CoarseOptions& options,
                                 Worker& worker) const;
  /// Macros and cells by groups, so that the parts of a large chip lie apart and untangled before
  /// they are spread.
  Layout untangle(Layout layout, Worker& worker) const;

 private:
  ModelScope some_scope(const Layout& layout, Worker& worker) const;

  const Problem& problem_;
  const MultilevelNetlist& netlist_;
  ModelBuilder builder_;
  std::vector<int> free_macros_;
};

}  // namespace quoin
