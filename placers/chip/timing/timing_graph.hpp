// What static timing needs that no placement changes: the nets in the order of the signals, the
// arcs into each, and the paths over them from where they start to where they end.
#pragma once

#include "placers/chip/timing/path_ends.hpp"
#include "placers/chip/timing/path_exceptions.hpp"

namespace quoin {

struct TimingGraph {
  /// A net that leads to an end, with all that drives it.
  struct Stage {
    int net = 0;
    /// The first of its drivers.
    int driver = 0;
    int first_arc = 0;
    int arc_count = 0;
    RiseFall<float> pin_load{};
    /// Beyond this load the driver will get buffers.
    float most_load = std::numeric_limits<float>::infinity();
    /// Its driver's delay for each unit of load. 0 for an ideal port.
    float drive_resistance = 0;
    RiseFall<float> input_slews{};
    const DrivingCell* driving_cell = nullptr;
    /// The SDC gives the load of its wires.
    bool has_given_load = false;
  };
  /// Where the slew at an arc's input comes from: a stage, or with -1 an ideal clock.
  struct Input {
    int pin = -1;
    int stage = -1;
    RiseFall<float> clock_slews{};
  };
  struct Arc {
    /// Null for what drives a port or a clock's source.
    const TimingArc* library = nullptr;
    Input from;
  };
  /// Paths that reach a stage from one launch and under the same exceptions share a node there.
  /// A step is an arc between two nodes.
  struct Step {
    int arc = 0;
    /// -1 where paths start: at `start`, or when the latch of `latch_end` lets them through.
    int from = -1;
    int to = 0;
    EdgePairs edges;
    float start = 0;
    int latch_end = -1;
    /// On the arc's delay, where a clock that is data has derates of its own.
    float derate = 1;
    /// At an input port: of the tree that its clock is yet to get.
    float tree_levels = 0;
  };
  struct End {
    int pin = 0;
    int stage = 0;
    /// Null where `margins` stand for it.
    const TimingArc* check = nullptr;
    Input clock;
    RiseFall<float> margins{};
    /// For a latch: for how long after the allowed time it stays open.
    std::optional<float> open_time;
    /// At an output port: of the tree that its clock is yet to get.
    float tree_levels = 0;
  };
  /// The paths of a node at an end.
  struct Check {
    int end = 0;
    int node = 0;
    RiseFall<Deadline> deadlines;
  };

  /// What the paths of a node have in common.
  using Tag = std::pair<Launch, PathProgress>;

  TimingGraph(const Design& design, const TimingData& timing);

  std::vector<Stage> stages;
  std::vector<Arc> arcs;
  /// By node.
  std::vector<int> stage_of_node;
  std::vector<int> tag_of_node;
  std::vector<Tag> tags;
  /// In the order of the stages that they lead to.
  std::vector<Step> steps;
  /// Those of one pin follow each other.
  std::vector<End> ends;
  std::vector<Check> checks;
  std::vector<bool> is_clock_net;
  /// The shortest period of a clock, or 0.
  float period = 0;
  int latch_count = 0;

  /// For each arc that is left out to open a combinational loop, its input.
  std::vector<int> loop_pins;
  /// Generated clocks with no master.
  std::vector<int> idle_clocks;
  /// There are registers, and no clock reaches any.
  bool is_unclocked = false;
  /// A net had too many nodes, so some paths lost their exceptions.
  bool has_dropped_exceptions = false;
};

}  // namespace quoin
