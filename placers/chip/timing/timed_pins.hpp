// A design's pins as Liberty describes them, with the arcs that its constants leave open.
#pragma once

#include "floorplan/netlist/design.hpp"
#include "floorplan/timing/timing_constraints.hpp"

namespace quoin {

/// A library's arc on one instance. Pins go by their place in Design::pins.
struct InstanceArc {
  /// -1 for a launch or a check whose clock pin is open.
  int from;
  int to;
  const TimingCell* cell;
  const TimingArc* arc;
  /// These two are the library's, as far as constants leave them.
  ArcKind kind;
  EdgePairs edges;

  /// Whether a signal passes it with no clock.
  bool is_logic() const { return kind == ArcKind::combinational || kind == ArcKind::three_state; }
};

struct TimedPins {
  TimedPins(const Design& design, const TimingData& timing);

  /// By pin. A port, and a pin that Liberty does not have, has no library pin.
  std::vector<const TimingPin*> library_pins;
  std::vector<int> net_of_pin;
  /// Those of one instance follow each other.
  std::vector<InstanceArc> arcs;
  /// By instance, macros first, for those that have any: which pins of its cell are constant.
  std::map<int, std::vector<bool>> constant_pins;
};

}  // namespace quoin
