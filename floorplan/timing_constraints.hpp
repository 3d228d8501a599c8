// What an SDC file asks of a design. Times are in nanoseconds and capacitances in picofarads.
#pragma once

#include <optional>

#include "floorplan/timing_library.hpp"

namespace quoin {

/// Pins go by their place in Design::pins, which has those of the I/O pins too.
struct SdcClock {
  std::string name;
  float period = 0;
  RiseFall<float> edges{};
  float source_latency = 0;
  float latency = 0;
  float uncertainty = 0;
  float slew = 0;
  /// None for a virtual clock.
  std::vector<int> sources;
};

struct PortDelay {
  int pin = 0;
  int clock = 0;
  bool on_falling_clock = false;
  float delay = 0;
};

/// One end of the paths that an exception is about. Both lists are sorted.
struct PathEnds {
  bool is_any = true;
  std::vector<int> clocks;
  std::vector<int> pins;
};

struct PathException {
  PathEnds from;
  PathEnds to;
  /// For setup. 0, with no `max_delay`, makes the paths false.
  int cycles = 0;
  /// The cycles are the launching clock's, not the capturing one's.
  bool counts_launches = false;
  /// It stands for the time between the clocks' edges.
  std::optional<float> max_delay;
  bool ignores_latency = false;

  bool is_false() const { return cycles == 0 && !max_delay; }
};

/// What drives an input port from outside.
struct DrivingCell {
  TimingArc arc;
  TimingPin output;
  RiseFall<float> input_slews{};
};

/// Factors on the delays of data, and on setup times.
struct Derates {
  float cells = 1;
  float wires = 1;
  float checks = 1;
};

struct TimingConstraints {
  std::vector<SdcClock> clocks;
  std::vector<PortDelay> input_delays;
  std::vector<PortDelay> output_delays;
  std::vector<PathException> exceptions;
  /// All paths through these are false.
  std::vector<int> cut_pins;
  std::map<int, bool> constants;
  std::map<int, float> port_loads;
  std::map<int, float> input_slews;
  std::map<int, DrivingCell> driving_cells;
  Derates derates;
};

struct TimingData {
  TimingLibrary library;
  TimingConstraints constraints;
};

}  // namespace quoin
