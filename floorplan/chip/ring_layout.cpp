#include "floorplan/chip/ring_layout.hpp"

#include <map>

namespace quoin {
namespace {

/// A ring that needs more stays open.
constexpr std::size_t most_ring_pieces = 200'000;

}  // namespace

std::array<std::vector<CellId>, 4> pads_by_side(const Design& design, const Placement& placement) {
  std::array<std::vector<CellId>, 4> sides;
  const PadRing* ring = ring_of(design);
  if (ring == nullptr) return sides;
  for (const Pad& pad : ring->pads) {
    const PlacedBlock placed = place_of(pad.cell, placement);
    if (const auto side = ring->side_of(placed.box); side && placed.placed)
      sides[*side].push_back(pad.cell);
  }
  for (int side = 0; side < 4; ++side)
    std::ranges::stable_sort(sides[side], {}, [&](CellId pad) {
      return placement.cells[pad].box.low()[along_side(side)];
    });
  return sides;
}

std::vector<RingGap> ring_gaps(const Design& design, const Placement& placement,
                               std::span<const RingPiece> more) {
  const PadRing& ring = *ring_of(design);
  std::array<std::vector<std::pair<Coord, Coord>>, 4> taken;
  const auto take = [&](const PlacedBlock& placed) {
    if (const auto side = ring.side_of(placed.box); side && placed.placed)
      taken[*side].emplace_back(placed.box.low()[along_side(*side)],
                                placed.box.high()[along_side(*side)]);
  };
  for (const Pad& pad : ring.pads) take(place_of(pad.cell, placement));
  for (const CellId cell : ring.given_pieces) take(place_of(cell, placement));
  for (const RingPiece& piece : more) take(piece.placed);
  std::vector<RingGap> gaps;
  for (int side = 0; side < 4; ++side) {
    std::ranges::sort(taken[side]);
    taken[side].emplace_back(ring.end(side), ring.end(side));
    for (Coord at = ring.start(side); const auto& [from, to] : taken[side]) {
      if (from > at) gaps.push_back({side, at, from});
      at = std::max(at, to);
    }
  }
  return gaps;
}

std::vector<RingPiece> closing_pieces(const Design& design, const Placement& placement) {
  const auto is_placed = [&](const Pad& pad) { return place_of(pad.cell, placement).placed; };
  if (!has_open_ring(design) || !std::ranges::all_of(ring_of(design)->pads, is_placed)) return {};
  const PadRing& ring = *ring_of(design);
  std::vector<RingPiece> pieces;
  for (int number = 0; ring.corner && number < 4; ++number) {
    const auto is_there = [&](CellId cell) {
      return place_of(cell, placement).box == ring.corner_box(number);
    };
    if (std::ranges::none_of(ring.given_pieces, is_there))
      pieces.push_back({ring.corner, {ring.corner_box(number), ring.orient_of_corner(number)}});
  }
  for (auto [side, from, to] : ring_gaps(design, placement, {})) {
    for (const MasterId filler : ring.fillers) {
      const Size size = design.chip->library.masters[filler].size;
      for (; from + size.width <= to && pieces.size() < most_ring_pieces; from += size.width)
        pieces.push_back({filler, {ring.box(side, from, size), ring.orient(side)}});
    }
  }
  std::multimap<MasterId, CellId> unused;
  for (const CellId cell : ring.loose_pieces) unused.emplace(design.cells[cell].master, cell);
  for (RingPiece& piece : pieces) {
    if (unused.contains(piece.master))
      piece.cell = unused.extract(unused.lower_bound(piece.master)).mapped();
  }
  return pieces;
}

std::vector<std::pair<const PadPort*, LayerRect>> placed_ports(const Design& design,
                                                               const Placement& placement) {
  std::vector<std::pair<const PadPort*, LayerRect>> found;
  if (ring_of(design) == nullptr) return found;
  for (const PadPort& port : ring_of(design)->ports) {
    const PlacedBlock pad = place_of(port.pad, placement);
    if (pad.placed && !design.terminals[port.terminal].position)
      found.push_back({&port, {port.shape.layer, pad.from_own(port.shape.box)}});
  }
  return found;
}

}  // namespace quoin
