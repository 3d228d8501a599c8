// The ring of I/O cells around a whole chip. Its sides are numbered left, bottom, right, top.
#pragma once

#include <array>
#include <span>
#include <utility>

#include "floorplan/technology/library.hpp"

namespace quoin {

inline constexpr std::array ring_side_names{"left", "bottom", "right", "top"};

/// The axis that a side runs along.
constexpr Axis along_side(int side) {
  return side % 2 == 0 ? Axis::y : Axis::x;
}

struct Pad {
  CellId cell;
  /// The design gives it no place.
  bool is_loose = false;
  /// It carries no signal.
  bool is_supply = false;
  /// Its master is meant to bring a supply onto the chip.
  bool is_power_pad = false;
  /// Its pins that are known to be on a supply.
  std::vector<SupplyConnection> supplies;
};

/// A port of the chip, which lies on a pin of a pad.
struct PadPort {
  TerminalId terminal;
  CellId pad;
  /// From the pad's lower left in orientation N.
  LayerRect shape;
  /// Nothing else is on its net, so that is not routed.
  bool is_alone = false;
};

/// What made the die as large as it is.
enum class DieLimit : std::uint8_t { given, core, ring };

struct PadRing {
  /// The corners lie in its corners, and all other cells against its edges.
  Rect outer;
  /// Neither corners nor fillers.
  std::vector<Pad> pads;
  /// The corners and fillers that the design has itself: with places, and without.
  std::vector<CellId> given_pieces;
  std::vector<CellId> loose_pieces;
  /// By terminal.
  std::vector<PadPort> ports;

  /// From the LEFs, which may have neither. The widest filler comes first.
  MasterId corner;
  std::vector<MasterId> fillers;
  SiteId site;
  /// Of the lower left corner as it stands, and how that is.
  Size corner_size;
  Orient corner_orient = Orient::N;
  /// Of a pad on the bottom side: N, or FS if its core side is drawn at the bottom.
  Orient bottom_orient = Orient::N;
  /// Of the deepest pad or corner.
  Coord depth = 0;
  /// Pads lie multiples of this from the corners: the narrowest filler's width.
  Coord step = 1;

  /// Whether Quoin is to place pads, and so to close the ring.
  bool is_open() const { return std::ranges::any_of(pads, &Pad::is_loose); }
  /// Null for any other cell or terminal.
  const Pad* pad(CellId cell) const;
  Pad* pad(CellId cell) { return const_cast<Pad*>(std::as_const(*this).pad(cell)); }
  const PadPort* port(TerminalId terminal) const;

  /// Where a side begins and ends, between its corners.
  Coord start(int side) const;
  Coord end(int side) const;
  Orient orient(int side) const;
  /// Of a pad or filler of this size in orientation N, whose low end is `at` along the side.
  Rect box(int side, Coord at, Size size) const;
  /// The side whose edge a box lies against, between the corners.
  std::optional<int> side_of(const Rect& box) const;
  /// Corners are numbered lower left, lower right, upper left, upper right.
  Rect corner_box(int number) const;
  Orient orient_of_corner(int number) const;
  /// Makes `outer` the largest that lies `offset` inside the die and can be closed.
  void fit_into(const Rect& die, Coord offset);
};

}  // namespace quoin
