// Puts nets in the order in which signals reach them.
#pragma once

#include "placers/chip/timing/timed_pins.hpp"

namespace quoin {

struct SignalOrder {
  /// Of the nets in `ends`, and all whose signals or slews they depend on.
  SignalOrder(const Design& design, const TimedPins& pins,
              const std::vector<const InstanceArc*>& arcs, const std::vector<int>& ends);

  /// Each follows those that drive it through logic, and where it can those that do otherwise.
  std::vector<int> nets;
  /// The arcs that are left out to open combinational loops. They do not depend on the order in
  /// which a file lists its nets.
  std::vector<const InstanceArc*> loop_arcs;
};

}  // namespace quoin
