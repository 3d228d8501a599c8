// A design's pins as Liberty describes them, with the constants and clocks that reach each net.
#pragma once

#include "floorplan/design.hpp"
#include "floorplan/timing_constraints.hpp"

namespace quoin {

/// One edge of a clock, by its place in the SDC's list.
struct ClockEdge {
  int clock = -1;
  bool is_falling = false;

  explicit operator bool() const { return clock >= 0; }
  ClockEdge flipped_if(bool flips) const { return {clock, is_falling != flips}; }
  // NOLINTNEXTLINE(modernize-use-nullptr): it mistakes the generated comparison with 0
  friend auto operator<=>(const ClockEdge&, const ClockEdge&) = default;
};

/// A library's arc on one instance. Pins go by their place in Design::pins.
struct InstanceArc {
  int from;
  int to;
  const TimingArc* arc;
  bool is_of_latch;
};

struct TimedPins {
  TimedPins(const Design& design, const TimingData& timing);

  /// By pin. A port, and a pin that Liberty does not have, has no library pin.
  std::vector<const TimingPin*> library_pins;
  std::vector<int> net_of_pin;
  /// Those between connected pins that no constant or false path blocks.
  std::vector<InstanceArc> arcs;
  /// By net: the edge of a clock at which it rises. Where clocks meet, the first one wins.
  std::vector<ClockEdge> clocks;
};

}  // namespace quoin
