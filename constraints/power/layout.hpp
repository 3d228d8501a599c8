// Where the rules of a power grid put its rings, straps and rails, before anything is in their way.
#pragma once

#include <span>

#include "floorplan/chip/chip.hpp"

namespace quoin::power {

/// What a grid is laid over.
struct GridArea {
  /// Offsets count from here.
  Rect box;
  /// Where straps end, by StrapEnd.
  std::array<Rect, 3> ends;
};

/// The core with the halves of its first and last rail.
inline Rect with_outer_rails(const PowerGrid& grid, const Rect& core) {
  const Coord half = grid.rails.empty() ? 0 : grid.rails.back().width / 2;
  return grown(core, {0, half, 0, half});
}

std::vector<PowerWire> ring_wires(const RingRule& ring, const Rect& around);
std::vector<PowerWire> strap_wires(const StrapRule& rule, const GridArea& area, const Chip& chip);
/// Along the edges of the rows, in one piece wherever rows adjoin.
std::vector<PowerWire> rail_wires(const StrapRule& rule, const GridArea& area,
                                  std::span<const PowerRow> rows);

/// Adds what is left of a row between the cuts, in whole sites.
void add_row_pieces(const PowerRow& row, std::span<const Rect> cuts, Coord site_width,
                    std::vector<PowerRow>& pieces);

/// The same rectangle, but from `low` to `high` along `axis`.
inline Rect spanning(const Rect& box, Axis axis, Coord low, Coord high) {
  return axis == Axis::x ? Rect{low, box.bottom, high, box.top}
                         : Rect{box.left, low, box.right, high};
}

/// What is left of `box` along `axis` where none of the cuts lies beside or on it.
std::vector<Rect> stretches_between(const Rect& box, Axis axis, std::vector<Rect> cuts);

}  // namespace quoin::power
