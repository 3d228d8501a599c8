// Orders the signal pads for their nets. Pads of one size trade slots, by one assignment problem.
#pragma once

#include "floorplan/metrics/wirelength.hpp"
#include "placers/chip/global/multilevel_netlist.hpp"
#include "placers/chip/pads/pad_slots.hpp"

namespace quoin {

class PadAssigner {
 public:
  /// Throws Infeasible if there are loose pads, and their ring has no room or cannot be closed.
  PadAssigner(const Problem& problem, const MultilevelNetlist& netlist);

  /// Moves the loose pads of `layout`, and returns their places in the netlist's order.
  std::vector<PlacedBlock> assign(Layout& layout) const;
  /// The nominal seconds of one call.
  double work() const;

 private:
  struct PadNet {
    /// Around its pins that are on no loose pad.
    Bounds others;
    double weight;
  };

  PlacedBlock placed(int pad, int slot) const;
  double added_length(std::span<const PadNet> nets, int pad, int slot) const;

  const Problem& problem_;
  const MultilevelNetlist& netlist_;
  /// By pad: the slot that it has at first, and all that it may take.
  std::vector<PadSlot> slots_;
  std::vector<std::vector<int>> choices_;
  /// The pads of each ordered rule that may move.
  std::vector<std::vector<int>> orders_;
  /// By level: the nets that have a loose pad.
  std::vector<std::vector<int>> nets_;
};

}  // namespace quoin
