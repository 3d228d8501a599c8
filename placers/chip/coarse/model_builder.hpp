// Makes the coarse model of a layout at the coarsest level.
#pragma once

#include "placers/chip/coarse/coarse_model.hpp"
#include "placers/chip/coarse/grouping.hpp"
#include "placers/chip/routing/pin_channels.hpp"

namespace quoin {

/// What moves. All else stays where the layout has it.
struct ModelScope {
  Rect window;
  std::vector<int> hard_macros;
  Groups groups;
  /// Channels before pins are this many times as wide as they must be.
  double channel_factor = 1;
};

class ModelBuilder {
 public:
  ModelBuilder(const Problem& problem, const MultilevelNetlist& netlist,
               const PinChannels& channels);

  const Grouper& grouper() const { return grouper_; }
  CoarseModel built(const Layout& layout, const ModelScope& scope, Worker& worker) const;

 private:
  class Assembly;

  const Problem& problem_;
  const MultilevelNetlist& netlist_;
  const PinChannels& channels_;
  Grouper grouper_;
  EdgeDistance edge_distance_;
  /// By point before the macro pins: whether it is an I/O pin that may go anywhere.
  std::vector<bool> is_loose_;
  /// By macro: its pins that some net pulls on, as the netlist numbers them.
  std::vector<std::vector<int>> pins_of_;
};

}  // namespace quoin
