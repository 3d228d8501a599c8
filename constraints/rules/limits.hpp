// The rules boiled down to what searches understand. Placers read these and never the rules.
#pragma once

#include <optional>
#include <vector>

#include "constraints/rules/relative.hpp"
#include "floorplan/netlist/placement.hpp"

namespace quoin {

struct Constraints;

/// What one block may do, whatever the others do.
struct BlockBounds {
  OrientSet orients = OrientSet::all();
  /// Where the lower left corner may be, edges included.
  Rect corner = Rect::everywhere();
  /// What the whole block must stay inside.
  Rect region = Rect::everywhere();
  /// Kept free around the block. As in orientation N: it turns with the block.
  Margins halo;
  /// Likewise what cells must keep out of.
  Margins cell_halo;
  /// Set when a soft block is held to one shape.
  std::optional<Size> shape;
  /// The design itself fixes it, so it stays even outside the frame or on another such block.
  bool is_given = false;
  /// The sides of the frame that the footprint must touch, where the frame has them.
  unsigned sides = no_side;
  /// This side of its own, as EdgePlace counts them, must look toward the middle of the frame.
  std::optional<int> inward_side;

  /// The block with its halo.
  Rect footprint(const PlacedBlock& block) const {
    return grown(block.box, oriented(halo, block.orient));
  }
  /// Where the lower left corner may be when the footprint must stay inside `frame`.
  Rect corner_range(Size placed_size, Orient orient, const Rect& frame) const;
  bool is_confined() const {
    return corner != Rect::everywhere() || region != Rect::everywhere() || sides != no_side ||
           inward_side;
  }
  bool is_pinned() const { return corner.low() == corner.high(); }
  /// Of a pinned block that has this size in orientation N, unless it is held to a shape.
  PlacedBlock pinned_place(Size size) const {
    return {Rect::at(corner.low(), oriented(shape.value_or(size), orients[0])), orients[0]};
  }
};

/// A place that blocks must stay out of.
struct Keepout {
  Rect box;
  /// By block. Empty when it binds all of them.
  std::vector<bool> binds;
  bool admits_cells = false;

  bool is_closed_to_cells() const { return binds.empty() && !admits_cells; }
  bool applies_to(int block) const { return binds.empty() || binds[block]; }
};

struct PlacementBounds {
  std::vector<BlockBounds> blocks;
  std::vector<Keepout> keepouts;
  std::vector<RelativeConstraint> relative_constraints;

  bool confines_blocks() const;
  bool has_halos() const;
  /// True if nothing confines blocks but pins, and keepouts that bind them all.
  bool has_only_obstacles() const;
};

/// Gathers the hard rules, and the relative constraints of the soft ones.
PlacementBounds limits_of(const Design& design, const Constraints& constraints);

}  // namespace quoin
