// Where the blocks, cells and I/O pins of a design are.
#pragma once

#include <vector>

#include "floorplan/geometry/orientation.hpp"
#include "floorplan/netlist/design.hpp"

namespace quoin {

struct PlacedBlock {
  /// As placed: after turning, and for a soft block in its chosen shape.
  Rect box;
  Orient orient = Orient::N;
  bool placed = true;
  int bin = 0;

  static constexpr PlacedBlock nowhere() { return {.placed = false}; }
  /// The size in orientation N.
  constexpr Size shape() const { return oriented(box.size(), orient); }
  /// A rectangle given from the block's lower left in orientation N, where it is now; and back.
  Rect from_own(const Rect& own) const;
  Rect to_own(const Rect& rect) const;
  friend bool operator==(const PlacedBlock&, const PlacedBlock&) = default;
};

struct PlacedTerminal {
  RealPoint position;
  /// Set once it has a shape on a track. Without one, the position is an estimate.
  LayerId layer;
  friend bool operator==(const PlacedTerminal&, const PlacedTerminal&) = default;
};

/// A corner or a filler that closes a pad ring.
struct RingPiece {
  MasterId master;
  PlacedBlock placed;
  /// Set if the design has an instance for it.
  CellId cell;
  friend bool operator==(const RingPiece&, const RingPiece&) = default;
};

struct Placement {
  /// One for each block of the design, in its order.
  std::vector<PlacedBlock> blocks;
  /// The same for the standard cells, as read or as estimated. May be empty.
  IdVector<CellId, PlacedBlock> cells;
  /// With `--bins`, the size of each one used. Boxes are then relative to their own bin.
  std::vector<Size> bins;
  /// The terminals that are not where the design has them. May be empty.
  IdVector<TerminalId, std::optional<PlacedTerminal>> terminals;
  /// By block, the corner of its box that an L-shaped soft block leaves free, from its lower left
  /// in orientation N. May be empty.
  std::vector<Rect> notches;
  /// As a file has them. If unset, they are those that close the ring.
  std::optional<std::vector<RingPiece>> ring_pieces;

  static Placement empty_for(const Design& design) {
    return {std::vector(design.blocks.size(), PlacedBlock::nowhere())};
  }
  bool is_complete() const { return std::ranges::all_of(blocks, &PlacedBlock::placed); }
  bool has_notch(int block) const { return !notches.empty() && notches[block].has_area(); }
  /// As placed.
  Rect notch_of(int block) const { return blocks[block].from_own(notches[block]); }
  /// The least rectangle that holds the origin and every placed block.
  Rect extent() const;
  /// The area of the placed blocks, not counting what rounding added to soft ones.
  Area placed_area(const Design& design) const;

  friend bool operator==(const Placement&, const Placement&) = default;
};

/// The rectangles that a placed block covers: one, unless it has an outline.
std::vector<Rect> outline_of(const Design& design, int block, const PlacedBlock& placed);
/// The same, less any notch.
std::vector<Rect> outline_of(const Design& design, int block, const Placement& placement);

/// The Manhattan distance that the blocks placed in both have moved, summed.
Coord movement(const Placement& from, const Placement& to);

}  // namespace quoin
