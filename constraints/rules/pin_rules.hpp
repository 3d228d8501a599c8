// Where on the die's edge the I/O pins of a chip may go.
#pragma once

#include "constraints/rules/relative.hpp"
#include "floorplan/support/error.hpp"
#include "floorplan/support/ids.hpp"

namespace quoin {

/// A stretch of one side of the die.
struct EdgeSpan {
  Sides side = left_side;
  Coord from = -unbounded;
  Coord to = unbounded;

  /// The axis that it runs along.
  Axis along() const { return side == left_side || side == right_side ? Axis::y : Axis::x; }
  bool contains(Sides on, Coord at) const { return on == side && from <= at && at <= to; }
};

/// The terminals lie in the span. With none listed, no terminal does.
struct PinRule {
  EdgeSpan span;
  std::vector<TerminalId> terminals;
  /// In the order listed, from left to right or from the bottom up.
  bool is_ordered = false;
  Origin origin;
  LayerId layer;
  /// Neighbours are this far apart, or as little more as the tracks allow.
  Coord pitch = 0;
  /// Evenly over the whole span.
  bool is_spread = false;

  /// Whether its pins are laid out together, and not one by one.
  bool is_row() const { return layer || pitch > 0 || is_spread; }
};

/// The terminals lie side by side, on any side.
struct PinGroup {
  std::vector<TerminalId> terminals;
  /// In the order listed, from left to right or from the bottom up.
  bool is_ordered = false;
  Origin origin;
};

/// Each of `first` lies straight across the die from the one of `second` in its place.
struct MirroredPins {
  std::vector<TerminalId> first;
  std::vector<TerminalId> second;
  Origin origin;
};

}  // namespace quoin
