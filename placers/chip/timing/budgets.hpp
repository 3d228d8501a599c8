// Shares the slack of paths among their parts, by the delay of each.
#pragma once

#include <set>

#include "placers/chip/timing/timer.hpp"

namespace quoin {

/// For the constrained paths through one net. Times are in nanoseconds.
struct NetBudget {
  /// When its driver must have switched, from the ideal edge of each clock that launches. What
  /// comes before has this long, and what comes after may count on it.
  std::map<ClockEdge, float> times;
  /// The exceptions that some of those paths are under, and those that all of them are.
  std::set<std::pair<int, int>> some_progress;
  std::set<std::pair<int, int>> common_progress;
  /// The exceptions whose paths through the net end in no check.
  std::set<int> unchecked;
};

class Budgets {
 public:
  Budgets(const Timer& timer, const Wiring& wiring);

  NetBudget of(NetId net) const;
  /// From its net's driver to a pin, by its place in Design::pins.
  float wire_delay(int pin) const { return estimate_.delays.wires[pin]; }
  /// At the net's driver, and 0 if nothing times it.
  float slew(NetId net) const;

 private:
  const TimingGraph& graph_;
  TimingEstimate estimate_;
  std::vector<int> stage_of_net_;
};

}  // namespace quoin
