// Where the pads of a ring may go, and the numbers by which a package knows them.
#pragma once

#include <map>
#include <optional>

#include "constraints/rules/pin_rules.hpp"
#include "floorplan/netlist/placement.hpp"

namespace quoin {

/// As the ring numbers them.
inline constexpr std::array ring_sides{left_side, bottom_side, right_side, top_side};

/// Pads are counted counter-clockwise from the top of the left side, so downwards on the left and
/// leftwards on the top.
constexpr bool is_counted_backwards(int side) {
  return side == 0 || side == 3;
}

/// The pads lie wholly in the span, and maybe in the order listed, as for pins.
struct PadRule {
  /// Its side is `no_side` if any will do.
  EdgeSpan span;
  std::vector<CellId> pads;
  bool is_ordered = false;
  Origin origin;
  /// No other pad lies between them.
  bool is_together = false;
  /// Their low edge across the side, if a pin-out gives it.
  std::optional<Coord> across;

  /// As the ring numbers them.
  std::optional<int> side() const;
};

/// What holds for the ring as a whole, and what a package or an earlier floorplan has settled.
struct PinOut {
  /// The least distance between the middles of neighbours.
  Coord pitch = 0;
  /// Each pad keeps its number, unless those before it need that one.
  std::map<CellId, int> numbers;
  /// Where kept pads would best have their low ends along their sides. Rules keep their order.
  std::map<CellId, Coord> homes;
};

struct NumberedPad {
  int number;
  int side;
  CellId cell;
};

/// The pads on the ring's sides, in the order in which they are counted.
std::vector<NumberedPad> numbered_pads(const Design& design, const PinOut& pin_out,
                                       const Placement& placement);

}  // namespace quoin
