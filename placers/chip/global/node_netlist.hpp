// Blocks, cells and terminals as nodes joined by nets: what analytical placement moves.
#pragma once

#include <span>
#include <vector>

#include "placers/common/problem.hpp"
#include "placers/common/random.hpp"
#include "placers/wirelength/flat_netlist.hpp"

namespace quoin {

struct NodeNetlist {
  struct Node {
    RealPoint center;
    /// A block's footprint, or the room that a cell needs at the target density.
    RealPoint size;
    bool movable = false;
  };
  using Pin = FlatNetlist::Pin;

  /// Cells start where `placement` has them, if it does. Nets as large as a clock's are left out:
  /// they span the chip wherever anything goes.
  NodeNetlist(const Problem& problem, const Placement& placement);

  int net_count() const { return wires.net_count(); }
  std::span<const Pin> pins_of(int net) const { return wires.pins_of(wires.nets()[net]); }
  float weight_of(int net) const { return static_cast<float>(wires.nets()[net].weight); }
  /// A block whose orientation is still open has its pins at its centre.
  RealPoint offset_of(const Pin& pin) const {
    const RealPoint offset{pin.offset.x, pin.offset.y};
    if (pin.node >= std::ssize(orients)) return offset;
    const std::optional<Orient>& orient = orients[pin.node];
    return orient ? oriented(offset, *orient) : RealPoint{};
  }
  double hpwl() const;

  void set_blocks(const Problem& problem, const Placement& placement, bool movable);
  /// The blocks of `shapes`, moved to where their nodes are.
  Placement blocks_at_nodes(Placement shapes) const;

  /// Merges tightly connected cells until about `cell_count` are left.
  void coarsen(int cell_count, Random& random);

  /// The blocks come first.
  std::vector<Node> nodes;
  std::vector<std::optional<Orient>> orients;
  FlatNetlist wires;
  /// For each cell of the design, the node that it is or is part of.
  IdVector<CellId, int> node_of_cell;
};

/// The design's blocks, with all else that they connect to held still as terminals.
Design blocks_among(const Design& design, const NodeNetlist& netlist);

}  // namespace quoin
