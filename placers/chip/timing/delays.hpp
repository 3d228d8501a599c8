// The delay of each arc and the margin of each end, for wires that run as given: table delays, the
// worst slew at each net, Elmore delays, and the buffers that a flow gives heavy loads and long
// wires.
#pragma once

#include "floorplan/netlist/buffer_trees.hpp"
#include "placers/chip/global/level.hpp"
#include "placers/chip/timing/timing_graph.hpp"

namespace quoin {

/// Where the wires run, in database units.
struct Wiring {
  /// By pin. Empty to take wires as zero, with no buffers.
  std::vector<Vector2> at;
  /// What each sink adds, for places that are only those of clusters.
  float length_per_sink = 0;
  /// With `to_come`, the netlist's own buffers take no time, and each tree is timed as one net.
  Buffering buffering = Buffering::done;
  /// A clock tree will delay the registers but not the ports, so outputs lose the time that inputs
  /// gain.
  bool awaits_clock_trees = false;
};

struct Delays {
  /// By arc, and by the edges at its input and output. They include the wire to its input.
  std::vector<RiseFall<RiseFall<float>>> arcs;
  /// By end, without the wire to it. `unreached` for an edge that is not checked.
  std::vector<RiseFall<float>> margins;
  /// By pin.
  std::vector<float> wires;
  /// By stage, at its driver.
  std::vector<RiseFall<float>> slews;
};

class DelayModel {
 public:
  DelayModel(const Design& design, const TimingData& timing);

  Delays delays_of(const TimingGraph& graph, const Wiring& wiring) const;
  float gate_delay() const { return gate_delay_; }

 private:
  class Calculation;

  const Design& design_;
  const TimingConstraints& sdc_;
  BufferTrees trees_;
  /// For a database unit of wire, in kiloohms and picofarads.
  float resistance_ = 0;
  float capacitance_ = 0;
  /// Of the fastest gate when it drives four of its like, as a buffer's stage would.
  float gate_delay_ = 0;
  float gate_input_ = 0;
  /// What stands for the Elmore delay of a database unit of wire, once it has repeaters.
  float repeated_elmore_ = std::numeric_limits<float>::infinity();
};

}  // namespace quoin
