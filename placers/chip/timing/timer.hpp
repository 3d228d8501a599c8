// Static timing of setup for a rough placement, with ideal clocks.
#pragma once

#include "floorplan/netlist/placement.hpp"
#include "placers/chip/timing/delays.hpp"

namespace quoin {

/// Times are in nanoseconds, and pins go by their place in Design::pins.
struct TimingEstimate {
  struct Path {
    float slack;
    /// From the launch to the end: the driver of each net, and then the last pin.
    std::vector<int> pins;
    /// With each of those: when the signal is there, and how much of the last step was wire.
    std::vector<float> arrivals;
    std::vector<float> wire_delays;

    float required() const { return arrivals.back() + slack; }
  };
  /// For the worse edge. `remaining` is the delay from there to the end that requires most.
  struct Node {
    float arrival = unreached;
    float required = unconstrained;
    float remaining = 0;
  };
  /// The least slack, which may be positive; 0 if nothing is constrained.
  double wns = 0;
  double tns = 0;
  int latch_count = 0;
  /// With Detail::report. Each constrained end with its slack, and the paths to the worst.
  std::vector<std::pair<int, float>> end_slacks;
  std::vector<Path> worst_paths;
  /// From Detail::nets on. The least slack of a path through each net, or infinity.
  std::vector<float> net_slacks;
  /// With Detail::nodes.
  std::vector<Node> nodes;
  Delays delays;
};

enum class Detail { totals, nets, nodes, report };

/// It never changes, so all threads share one.
class Timer {
 public:
  Timer(const Design& design, const TimingData& timing);

  const TimingGraph& graph() const { return graph_; }
  /// The shortest period of a clock, as a scale for slack.
  float period() const { return graph_.period > 0 ? graph_.period : 1; }

  TimingEstimate analyze(const Wiring& wiring, Detail detail) const;
  /// The nominal seconds of that.
  double work() const;

 private:
  const Design& design_;
  TimingGraph graph_;
  DelayModel delay_model_;
};

/// A pin with no place stands in the middle of the rest of its net.
Wiring wiring_of(const Design& design, const Placement& placement,
                 Buffering buffering = Buffering::done);

}  // namespace quoin
