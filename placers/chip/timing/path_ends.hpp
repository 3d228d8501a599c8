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
  /// By how much the clock's source may be later than early. A capture by that clock shares it.
  float source_spread = 0;

  // NOLINTNEXTLINE(modernize-use-nullptr): it mistakes the generated comparison with 0
  friend auto operator<=>(const Launch&, const Launch&) = default;
};

/// From the launching clock's ideal edge to the capturing one's, before any exception.
float cycle_time(const ClockNetwork& clocks, ClockEdge launch, const PathEnd& end);

/// From the launching clock's ideal edge to the capture. `exception` may be null.
float allowed_time(const TimingConstraints& sdc, const ClockNetwork& clocks, const Launch& launch,
                   const PathEnd& end, const PathException* exception);

}  // namespace quoin
