// The places on the die's edge where an I/O pin may go.
#pragma once

#include "placers/common/problem.hpp"

namespace quoin {

/// Neighbouring slots of one side. A pin rule allows either all of them or none.
struct SlotRun {
  Sides side;
  LayerId layer;
  /// Rising along the side.
  std::vector<Point> slots;

  Axis along() const { return EdgeSpan{side}.along(); }
};

/// The slots of one side and layer that are free, `tracks_apart` from each other.
SlotRun slots_of_side(const Problem& problem, Sides side, LayerId layer, Coord tracks_apart);

/// The distance between the layer's tracks.
Coord track_step(const Problem& problem, LayerId layer, Axis axis);

/// The free slots, on tracks, in runs of about 1 / `run_count` of them. They are two tracks apart
/// if that gives `pin_count` of them, and otherwise one.
std::vector<SlotRun> free_pin_slots(const Problem& problem, int pin_count, int run_count);

/// A rising slot for each pin, as near as may be to the one that it wants.
std::vector<int> lined_up(const std::vector<double>& wanted, int slot_count);

}  // namespace quoin
