// Improves macros for their own nets, with all else held still: mirror images, and exchanges of
// macros that have one shape.
#pragma once

#include <functional>

#include "floorplan/metrics/wirelength.hpp"
#include "placers/chip/global/multilevel_netlist.hpp"

namespace quoin {

class MacroWires {
 public:
  /// Whether a macro may take a place, beyond what its own limits say.
  using Filter = std::function<bool(int macro, const PlacedBlock&)>;

  MacroWires(const Problem& problem, const MultilevelNetlist& netlist, const Layout& layout);

  double length(int macro, const PlacedBlock& placed) const;
  /// The best mirror image of a macro that keeps its footprint.
  PlacedBlock best_mirrored(int macro, const PlacedBlock& placed, const Filter& filter = {}) const;
  /// Gives the macros of each shape the best of each other's places. Those under a rule that
  /// relates them to others stay.
  void reassign(std::vector<PlacedBlock>& macros, const Filter& filter = {}) const;

  /// The nominal seconds of making it, and of reassign().
  double work() const;

 private:
  struct Wire {
    /// The macro's own pins from its centre in orientation N, and all other pins.
    Bounds own;
    Bounds others;
    double weight;
  };
  bool may_take(int macro, const PlacedBlock& placed) const;
  void reassign_among(const std::vector<int>& group, std::vector<PlacedBlock>& macros,
                      const Filter& filter) const;

  const Problem& problem_;
  std::vector<std::vector<Wire>> wires_;
  std::size_t net_count_;
};

/// The free macros by size as placed, those with most area in all first.
std::vector<std::vector<int>> macros_by_shape(const Problem& problem,
                                              std::span<const PlacedBlock> macros);

}  // namespace quoin
