// What follows from the places of a ring's pads: their order, the gaps, and what fills those.
#pragma once

#include "floorplan/netlist/placement.hpp"

namespace quoin {

/// Null for a design with no pads.
inline const PadRing* ring_of(const Design& design) {
  return design.chip && design.chip->ring ? &*design.chip->ring : nullptr;
}

inline bool has_open_ring(const Design& design) {
  return ring_of(design) != nullptr && ring_of(design)->is_open();
}

/// Pads that the design places need be a ring only if it has corners or fillers too.
inline bool has_whole_ring(const Design& design) {
  return has_open_ring(design) ||
         (ring_of(design) != nullptr && !ring_of(design)->given_pieces.empty());
}

inline PlacedBlock place_of(CellId cell, const Placement& placement) {
  return placement.cells.empty() ? PlacedBlock::nowhere() : placement.cells[cell];
}

/// The pads that lie on each side, from its low end.
std::array<std::vector<CellId>, 4> pads_by_side(const Design& design, const Placement& placement);

struct RingGap {
  int side;
  Coord from;
  Coord to;
};

/// What the pads, the design's own fillers and `more` leave open between the corners.
std::vector<RingGap> ring_gaps(const Design& design, const Placement& placement,
                               std::span<const RingPiece> more);

/// The corners and fillers that close an open ring, as far as they can. None until all its pads
/// have places.
std::vector<RingPiece> closing_pieces(const Design& design, const Placement& placement);

/// The ports that the design leaves unplaced and whose pads have places, with their metal.
std::vector<std::pair<const PadPort*, LayerRect>> placed_ports(const Design& design,
                                                               const Placement& placement);

}  // namespace quoin
