// Static timing of setup for a rough placement: table delays, ideal clocks, the worst slew at each
// net, Elmore delays, and buffers wherever a driver would be overloaded.
#pragma once

#include "floorplan/placement.hpp"
#include "placers/chip/global/level.hpp"
#include "placers/chip/timing/timing_graph.hpp"

namespace quoin {

/// Times are in nanoseconds, and pins go by their place in Design::pins.
struct TimingEstimate {
  struct Path {
    float slack;
    /// From the launch to the end: the driver of each net, and then the last pin.
    std::vector<int> pins;
  };
  /// The least slack, which may be positive; 0 if nothing is constrained.
  double wns = 0;
  double tns = 0;
  int latch_count = 0;
  /// With Detail::report. Each constrained end with its slack, and the paths to the worst.
  std::vector<std::pair<int, float>> end_slacks;
  std::vector<Path> worst_paths;
  /// With Detail::nets. The least slack of a path through each net, or infinity.
  std::vector<float> net_slacks;
};

enum class Detail { totals, nets, report };

/// Where the wires run, in database units.
struct Wiring {
  /// By pin. Empty to take wires as zero, with no buffers.
  std::vector<Vector2> at;
  /// What each sink adds, for places that are only those of clusters.
  float length_per_sink = 0;
};

/// It never changes, so all threads share one.
class Timer {
 public:
  Timer(const Design& design, const TimingData& timing);

  const TimingGraph& graph() const { return graph_; }
  /// The shortest period of a clock, as a scale for slack.
  float period() const { return period_; }

  TimingEstimate analyze(const Wiring& wiring, Detail detail) const;
  /// The nominal seconds of that.
  double work() const;

 private:
  class Analysis;

  const Design& design_;
  const TimingData& timing_;
  TimingGraph graph_;
  float period_ = 1;
  /// For a database unit of wire, in kiloohms and picofarads.
  float resistance_ = 0;
  float capacitance_ = 0;
  /// Of a gate that drives four of its like, as a buffer's stage would.
  float gate_delay_ = 0;
};

/// A pin with no place stands in the middle of the rest of its net.
Wiring wiring_of(const Design& design, const Placement& placement);

}  // namespace quoin
