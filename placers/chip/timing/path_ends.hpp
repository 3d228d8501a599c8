// Where paths end, and how much time each is allowed.
#pragma once

#include "placers/chip/timing/clock_network.hpp"

namespace quoin {

inline constexpr float unreached = -std::numeric_limits<float>::infinity();
inline constexpr float unconstrained = std::numeric_limits<float>::infinity();

/// A setup check, an output delay or a clock gate's enable, for one capturing edge.
struct PathEnd {
  int pin = 0;
  /// With no clock, only a maximum delay constrains it.
  ClockArrival capture;
  /// Null where `margins` stand for it.
  const InstanceArc* check = nullptr;
  /// `unreached` for an edge that is not checked.
  RiseFall<float> margins{};
  bool is_port = false;
  /// A latch's `capture` opens it, and it shuts this much later.
  std::optional<float> open_time;

  /// The one that a check is against.
  ClockEdge closing() const { return open_time ? capture.clock.opposite() : capture.clock; }
  bool is_clock_gate() const { return check == nullptr && !is_port; }
};

/// Those of one pin follow each other.
std::vector<PathEnd> find_path_ends(const Design& design, const TimingConstraints& sdc,
                                    const TimedPins& pins, const ClockNetwork& clocks,
                                    bool has_max_delays);

/// How a path starts, as far as its end cares.
struct Launch {
  ClockEdge clock;
  /// What a maximum delay that ignores latency takes off.
  float latency = 0;
  /// The clock itself is the data.
  bool is_clock = false;

  // NOLINTNEXTLINE(modernize-use-nullptr): it mistakes the generated comparison with 0
  friend auto operator<=>(const Launch&, const Launch&) = default;
};

/// Times count from the launching clock's ideal edge.
struct Deadline {
  /// Of the capture, or of a latch's opening.
  float time = unconstrained;
  /// Set where this is no check, but a latch passes the data on: the ideal edge that opens it.
  std::optional<float> opening;
  /// Neither the end's margin nor its open time counts.
  bool is_final = false;
};

/// `exception` may be null.
Deadline deadline_of(const TimingConstraints& sdc, const ClockNetwork& clocks, const Launch& launch,
                     const PathEnd& end, const PathException* exception, bool is_passage);

}  // namespace quoin
