// What an SDC file asks of a design. Times are in nanoseconds and capacitances in picofarads. Pins
// go by their place in Design::pins, which has those of the I/O pins too.
#pragma once

#include <optional>

#include "floorplan/timing/timing_library.hpp"

namespace quoin {

/// One edge of a clock, by its place in the SDC's list.
struct ClockEdge {
  int clock = -1;
  int edge = 0;

  explicit operator bool() const { return clock >= 0; }
  ClockEdge opposite() const { return {clock, 1 - edge}; }
  // NOLINTNEXTLINE(modernize-use-nullptr): it mistakes the generated comparison with 0
  friend auto operator<=>(const ClockEdge&, const ClockEdge&) = default;
};

using EdgeValues = RiseFall<std::optional<float>>;

/// A clock is taken as late where it launches, and as early where it captures.
struct EarlyLate {
  EdgeValues early;
  EdgeValues late;
};

struct Waveform {
  /// 0 for a generated clock that has no master.
  float period = 0;
  RiseFall<float> edges{};
};

struct ClockGeneration {
  /// With no master, it is the clock that reaches the pin.
  int master = -1;
  int master_pin = -1;
  int divisor = 0;
  int multiplier = 0;
  /// As a share.
  std::optional<float> duty_cycle;
  /// Instead of those: three of the master's edges, counted from 0, each with a shift.
  std::vector<std::pair<int, float>> edges;
  bool inverts = false;
};

struct SdcClock {
  /// Empty once other clocks have taken all its sources.
  std::string name;
  Waveform waveform;
  std::optional<ClockGeneration> generation;
  /// None for a virtual clock.
  std::vector<int> sources;
  EarlyLate slew;
  float uncertainty = 0;
};

/// A clock and a pin. Either may be -1, for any.
using ClockPlace = std::pair<int, int>;

struct PortDelay {
  /// With none, only a maximum delay constrains the port's paths.
  ClockEdge clock;
  EdgeValues delays;
  bool includes_source_latency = false;
  bool includes_network_latency = false;
};

/// What a path starts at, passes or ends at.
struct PathPoint {
  enum class Kind : std::uint8_t { any, clocks, pins, instances };

  Kind kind = Kind::any;
  /// Sorted. Instances are there by their pins.
  std::vector<int> members;
  /// Of the signal at a pin, or of a clock.
  RiseFall<bool> edges{true, true};
};

struct PathException {
  /// A later kind outranks an earlier one.
  enum class Kind : std::uint8_t { multicycle, max_delay, false_path };

  Kind kind = Kind::false_path;
  PathPoint from;
  std::vector<PathPoint> throughs;
  PathPoint to;
  /// Of the signal at the path's end.
  RiseFall<bool> end_edges{true, true};
  /// The cycles or the delay.
  float amount = 0;
  /// The cycles are the launching clock's, not the capturing one's.
  bool counts_launches = false;
  bool is_only_for_setup = false;
  bool ignores_latency = false;
};

/// What drives an input port from outside.
struct DrivingCell {
  TimingArc arc;
  TimingPin output;
  /// By the edge at its output.
  RiseFall<float> input_slews{};
};

struct PortLoad {
  RiseFall<float> pins{};
  RiseFall<float> wire{};
};

/// It stands for the net's wires.
struct NetLoad {
  float load = 0;
  bool includes_pins = false;
};

/// Factors on late delays.
struct Derates {
  float cells = 1;
  float wires = 1;
  float checks = 1;
};

struct TimingConstraints {
  std::vector<SdcClock> clocks;
  std::map<ClockPlace, EarlyLate> latencies;
  std::map<ClockPlace, EarlyLate> source_latencies;
  std::map<int, float> pin_uncertainties;
  /// From a launch to a capture.
  std::map<std::pair<ClockEdge, ClockEdge>, float> clock_uncertainties;
  /// No path runs between the groups of one entry. A lone group stands against all other clocks.
  std::vector<std::vector<std::vector<int>>> clock_groups;
  std::map<int, std::vector<PortDelay>> input_delays;
  std::map<int, std::vector<PortDelay>> output_delays;
  std::vector<PathException> exceptions;
  std::map<int, bool> constants;
  std::map<int, PortLoad> port_loads;
  /// By the net's place in the design.
  std::map<int, NetLoad> net_loads;
  std::map<int, RiseFall<float>> input_slews;
  std::map<int, DrivingCell> driving_cells;
  Derates derates;
  /// For a clock that is used as data.
  Derates clock_derates;
};

struct TimingData {
  TimingLibrary library;
  TimingConstraints constraints;
};

}  // namespace quoin
