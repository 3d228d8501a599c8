// What static timing needs that no placement changes: the nets in the order of the signals, the
// arcs into each, and where paths start and end.
#pragma once

#include "placers/chip/timing/timed_pins.hpp"

namespace quoin {

struct TimingGraph {
  /// A net that carries data, with all that drives it.
  struct Stage {
    int net = 0;
    /// The first of its drivers.
    int driver = 0;
    int first_arc = 0;
    int arc_count = 0;
    RiseFall<float> pin_load{};
    /// Beyond this load the driver will get buffers.
    float most_load = std::numeric_limits<float>::infinity();
    float input_slew = 0;
    const DrivingCell* driving_cell = nullptr;
  };
  struct Arc {
    const TimingArc* library;
    int from_pin;
    /// -1 for a launch by a clock.
    int from_stage = -1;
    /// For a launch: its group, the clock's slew, and for a latch the end whose lateness it passes
    /// on.
    int group = -1;
    float clock_slew = 0;
    int latch_end = -1;
  };
  struct PortStart {
    int stage;
    int group;
    float delay;
  };
  struct End {
    int pin;
    int stage;
    /// Null for a port, which has a delay instead.
    const TimingArc* check = nullptr;
    float port_delay = 0;
    /// None for a port that only a maximum delay constrains.
    ClockEdge capture;
    /// For a latch: for how long before the capturing edge it is open.
    float open_time = 0;
  };

  TimingGraph(const Design& design, const TimingData& timing);

  /// Paths that start together and fall under the same exceptions are a group.
  int group_count = 0;
  /// Each after all that drive it.
  std::vector<Stage> stages;
  std::vector<Arc> arcs;
  std::vector<PortStart> port_starts;
  /// Those of one pin follow each other.
  std::vector<End> ends;
  /// By group and end: the time from launch to capture, which is infinite for a false path.
  std::vector<std::vector<float>> allowed;
  std::vector<bool> is_clock_net;
  /// The arcs that were left out to open combinational loops, and the first one's pin.
  int loop_count = 0;
  int first_loop_pin = -1;
  int latch_count = 0;
  /// There were too many groups, so some exceptions with -from were passed over.
  bool has_dropped_exceptions = false;
};

}  // namespace quoin
