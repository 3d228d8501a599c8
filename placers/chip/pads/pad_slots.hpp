// A first place for each pad: within its rules, and otherwise evenly spaced, with the supplies
// spread round the ring. Signal pads may then trade places.
#pragma once

#include <variant>

#include "constraints/rules/constraints.hpp"

namespace quoin {

struct PadSlot {
  CellId pad;
  int side = 0;
  /// Its low end along the side.
  Coord at = 0;
};

/// How much too short a side is, or with none the whole ring.
struct RingShortfall {
  std::optional<int> side;
  Coord length = 0;
  /// Of a rule that is concerned, if any.
  Origin origin;
};

/// For the loose pads. `ring` may be the design's own on another die, and `given` has the places
/// of the others. Throws Infeasible if rules contradict each other.
std::variant<std::vector<PadSlot>, RingShortfall> pad_slots(const Design& design,
                                                            const PadRing& ring,
                                                            const Constraints& constraints,
                                                            const Placement& given);

/// The same on the design's own ring. Throws Infeasible, saying by how much, if that has no room
/// or cannot be closed.
std::vector<PadSlot> required_pad_slots(const Design& design, const Constraints& constraints,
                                        const Placement& given);

}  // namespace quoin
