#include "placers/chip/timing/timing_graph.hpp"

#include <cmath>
#include <set>

#include "placers/chip/timing/path_exceptions.hpp"
#include "placers/chip/timing/signal_order.hpp"

namespace quoin {
namespace {

/// Beyond this many at a stage, paths keep only the exceptions of their clock.
constexpr int most_nodes_per_stage = 64;

/// The load at which a driver's slew or load reaches its limit.
float load_limit(const TimingArc& arc, const TimingPin& driver) {
  float limit = driver.most_load;
  for (const TimingTable& table : arc.slews) {
    if (table.empty() || table.seconds.size() < 2 || !std::isfinite(driver.most_slew)) continue;
    const float heavy = table.seconds.back();
    const float slope = (table.at(0, heavy) - table.at(0, 0)) / heavy;
    if (slope > 0 && driver.most_slew > table.at(0, 0))
      limit = std::min(limit, (driver.most_slew - table.at(0, 0)) / slope);
  }
  return limit;
}

void add_driver(const TimingArc& arc, const TimingPin& driver, TimingGraph::Stage& stage) {
  stage.most_load = std::min(stage.most_load, load_limit(arc, driver));
  for (const TimingTable& table : arc.delays) {
    if (table.empty() || table.seconds.size() < 2) continue;
    const float heavy = table.seconds.back();
    stage.drive_resistance =
        std::max(stage.drive_resistance, (table.at(0, heavy) - table.at(0, 0)) / heavy);
  }
}

class GraphBuilder {
 public:
  GraphBuilder(const Design& design, const TimingData& timing, TimingGraph& graph)
      : design_(design),
        sdc_(timing.constraints),
        pins_(design, timing),
        graph_(graph),
        into_(design.nets.size()),
        stage_of_net_(design.nets.size(), -1) {}

  void run() {
    note_clocks();
    count_clock_sinks();
    order_stages();
    for (int stage = 0; stage < std::ssize(graph_.stages); ++stage) {
      first_node_.push_back(static_cast<int>(tag_of_node_.size()));
      add_loads(graph_.stages[stage]);
      add_arcs(graph_.stages[stage]);
      graph_.stage_of_node.resize(tag_of_node_.size(), stage);
    }
    first_node_.push_back(static_cast<int>(tag_of_node_.size()));
    for (const PathEnd& end : ends_) add_end(end);
    graph_.latch_count = static_cast<int>(ends_of_latch_.size());
    std::unordered_map<const Tag*, int> places;
    for (const Tag* tag : tag_of_node_) {
      const auto [entry, is_new] = places.try_emplace(tag, graph_.tags.size());
      if (is_new) graph_.tags.push_back(*tag);
      graph_.tag_of_node.push_back(entry->second);
    }
  }

 private:
  using Step = TimingGraph::Step;
  using Tag = TimingGraph::Tag;

  int stage_at(int pin) const { return pin < 0 ? -1 : stage_of_net_[pins_.net_of_pin[pin]]; }

  void note_clocks() {
    for (int net = 0; net < std::ssize(design_.nets); ++net)
      graph_.is_clock_net.push_back(clocks_.is_clock_net(net));
    for (const InstanceArc& arc : pins_.arcs) {
      if (arc.kind != ArcKind::launch) continue;
      graph_.is_unclocked = clocks_.at(arc.from).empty();
      if (!graph_.is_unclocked) break;
    }
    for (int clock = 0; clock < std::ssize(sdc_.clocks); ++clock) {
      const float period = clocks_.waveform(clock).period;
      if (sdc_.clocks[clock].name.empty()) continue;
      if (period == 0) graph_.idle_clocks.push_back(clock);
      if (period > 0 && (graph_.period == 0 || period < graph_.period)) graph_.period = period;
    }
  }

  void count_clock_sinks() {
    for (const PathEnd& end : ends_) {
      if (end.check != nullptr && end.capture.clock) ++sink_counts_[end.capture.clock.clock];
    }
  }

  /// Each buffer drives four. An SDC that gives the latency has allowed for the tree already.
  float tree_levels(const ClockArrival& at_port) const {
    const auto sinks = sink_counts_.find(at_port.clock.clock);
    return sinks == sink_counts_.end() || at_port.late() != 0
               ? 0
               : std::log2(static_cast<float>(sinks->second)) / 2;
  }

  /// Whether the delay from a register's clock pin goes by the slew that the pin really has.
  bool has_no_ideal_clock(int pin) const {
    return pin >= 0 && !clocks_.slews(pin, &EarlyLate::late);
  }

  void order_stages() {
    std::vector<int> end_nets;
    for (int index = 0; const PathEnd& end : ends_) {
      end_nets.push_back(pins_.net_of_pin[end.pin]);
      if (end.check != nullptr && has_no_ideal_clock(end.check->from))
        end_nets.push_back(pins_.net_of_pin[end.check->from]);
      if (end.open_time) ends_of_latch_[end.pin].push_back(index);
      ++index;
    }
    std::vector<const InstanceArc*> dependencies;
    for (const InstanceArc& arc : pins_.arcs) {
      if (arc.kind == ArcKind::setup ||
          (arc.kind == ArcKind::latch && !ends_of_latch_.contains(arc.from)))
        continue;
      into_[pins_.net_of_pin[arc.to]].push_back(&arc);
      if (arc.is_logic() || (arc.kind == ArcKind::launch && has_no_ideal_clock(arc.from)))
        dependencies.push_back(&arc);
    }
    const SignalOrder order(design_, pins_, dependencies, end_nets);
    for (const InstanceArc* arc : order.loop_arcs) {
      std::erase(into_[pins_.net_of_pin[arc->to]], arc);
      if (graph_.loop_pins.empty() || graph_.loop_pins.back() != arc->from)
        graph_.loop_pins.push_back(arc->from);
    }
    for (const int net : order.nets) {
      stage_of_net_[net] = static_cast<int>(graph_.stages.size());
      graph_.stages.push_back({.net = net});
    }
  }

  bool is_input_port(int pin) const {
    const Pin& drawn = design_.pins[pin];
    return drawn.owner == Owner::terminal &&
           design_.terminals[drawn.terminal()].direction != Direction::output;
  }

  void add_loads(TimingGraph::Stage& stage) const {
    const Net& net = design_.nets[NetId(stage.net)];
    stage.driver = net.first_pin;
    PortLoad all;
    for (int pin = net.first_pin; pin < net.first_pin + net.pin_count; ++pin) {
      const TimingPin* own = pins_.library_pins[pin];
      if (own != nullptr ? own->direction == Direction::output : is_input_port(pin))
        stage.driver = pin;
      const PortLoad load = own != nullptr                  ? PortLoad{own->capacitance}
                            : sdc_.port_loads.contains(pin) ? sdc_.port_loads.at(pin)
                                                            : PortLoad{};
      for (const int edge : {0, 1}) {
        all.pins[edge] += load.pins[edge];
        all.wire[edge] += load.wire[edge];
      }
      if (!is_input_port(pin)) continue;
      if (sdc_.driving_cells.contains(pin)) {
        stage.driving_cell = &sdc_.driving_cells.at(pin);
        add_driver(stage.driving_cell->arc, stage.driving_cell->output, stage);
      } else if (sdc_.input_slews.contains(pin)) {
        stage.input_slews = sdc_.input_slews.at(pin);
      }
    }
    stage.has_given_load = sdc_.net_loads.contains(stage.net);
    const NetLoad given = stage.has_given_load ? sdc_.net_loads.at(stage.net) : NetLoad{};
    for (const int edge : {0, 1})
      stage.pin_load[edge] =
          (given.includes_pins ? 0 : all.pins[edge]) + all.wire[edge] + given.load;
  }

  TimingGraph::Input clock_input(const InstanceArc& arc, EdgeValues EarlyLate::*bound) const {
    const auto slews = clocks_.slews(arc.from, bound);
    if (!slews) return {arc.from, stage_at(arc.from)};
    return {arc.from, -1, {(*slews)[0] * arc.cell->slew_scale, (*slews)[1] * arc.cell->slew_scale}};
  }

  void add_arcs(TimingGraph::Stage& stage) {
    stage.first_arc = static_cast<int>(graph_.arcs.size());
    const Net& net = design_.nets[NetId(stage.net)];
    for (int pin = net.first_pin; pin < net.first_pin + net.pin_count; ++pin) {
      const TimingPin* own = pins_.library_pins[pin];
      if (own != nullptr ? own->direction != Direction::input && clocks_.is_source(pin)
                         : is_input_port(pin))
        add_source(pin);
    }
    for (const InstanceArc* arc : into_[stage.net]) {
      graph_.arcs.push_back({arc->arc, arc->kind == ArcKind::launch
                                           ? clock_input(*arc, &EarlyLate::late)
                                           : TimingGraph::Input{arc->from, stage_at(arc->from)}});
      add_driver(*arc->arc, *pins_.library_pins[arc->to], stage);
      if (clocks_.is_source(arc->to)) continue;
      if (arc->kind == ArcKind::launch) add_launch(*arc);
      if (arc->kind == ArcKind::latch) add_passage(*arc);
      if (arc->is_logic() && !clocks_.is_source(arc->from)) add_logic(*arc);
    }
    stage.arc_count = static_cast<int>(graph_.arcs.size()) - stage.first_arc;
  }

  Launch launch_by(const ClockArrival& clock) const {
    return {clock.clock, ignores_latencies_ ? clock.late_network : 0};
  }

  Tag started(const ClockArrival& clock, int pin, int edge) const {
    Tag tag(launch_by(clock), {});
    exceptions_.start(tag.second, pin, edge, clock.clock);
    exceptions_.pass(tag.second, pin, edge);
    return tag;
  }

  /// Of the stage that is being built.
  int node_for(const Tag* tag) {
    const auto own = std::span(tag_of_node_).subspan(first_node_.back());
    if (const auto known = std::ranges::find(own, tag); known != own.end())
      return first_node_.back() + static_cast<int>(known - own.begin());
    if (own.size() >= most_nodes_per_stage) {
      Tag plain(tag->first, {});
      exceptions_.start(plain.second, -1, 0, plain.first.clock);
      if (plain != *tag) {
        graph_.has_dropped_exceptions = true;
        return node_for(&*tags_.insert(plain).first);
      }
    }
    tag_of_node_.push_back(tag);
    return static_cast<int>(tag_of_node_.size()) - 1;
  }

  /// Along the last arc.
  void add_step(Step step, const Tag* tag) {
    step.arc = static_cast<int>(graph_.arcs.size()) - 1;
    step.to = node_for(tag);
    const auto kind = step.from < 0 ? &Derates::wires : &Derates::cells;
    if (tag->first.is_clock) step.derate = sdc_.clock_derates.*kind / sdc_.derates.*kind;
    graph_.steps.push_back(step);
  }

  /// The same for paths that come to `output` with `tag`, which it may change for each edge.
  void add_steps(Step step, const Tag& tag, int output) {
    const auto add = [&](EdgePairs edges, int edge) {
      Tag next = tag;
      exceptions_.pass(next.second, output, edge);
      Step own = step;
      own.edges = step.edges & edges;
      if (!own.edges.empty() && !exceptions_.is_false(next.second))
        add_step(own, &*tags_.insert(std::move(next)).first);
    };
    if (!exceptions_.is_through(output)) return add(EdgePairs::all(), 0);
    for (const int edge : {0, 1}) add(EdgePairs::only(0, edge) | EdgePairs::only(1, edge), edge);
  }

  /// An input port, or the source of a clock, whose edges are data to whatever else it reaches.
  void add_source(int pin) {
    graph_.arcs.emplace_back();
    const auto add = [&](const ClockArrival& clock, int edge, float start, bool is_clock = false) {
      Tag tag = started(clock, pin, edge);
      tag.first.is_clock = is_clock;
      add_steps({.edges = EdgePairs::only(edge, edge),
                 .start = start,
                 .tree_levels = is_clock ? 0 : tree_levels(clock)},
                tag, -1);
    };
    std::set<int> own_clocks;
    for (const ClockArrival& clock :
         clocks_.is_source(pin) ? clocks_.at(pin) : std::vector<ClockArrival>()) {
      own_clocks.insert(clock.clock.clock);
      add(clock, clock.edge, clock.late_source, /*is_clock=*/true);
    }
    const auto given = sdc_.input_delays.find(pin);
    for (const int edge : {0, 1}) {
      if (given == sdc_.input_delays.end()) {
        if (has_max_delays_ && !clocks_.is_source(pin)) add({}, edge, 0);
        continue;
      }
      for (const PortDelay& port : given->second) {
        const bool is_timed =
            port.clock ? clocks_.waveform(port.clock.clock).period > 0 : has_max_delays_;
        if (is_timed && port.delays[edge] && !own_clocks.contains(port.clock.clock))
          add(clocks_.outside(port), edge, clocks_.outside(port).late() + *port.delays[edge]);
      }
    }
  }

  void add_launch(const InstanceArc& arc) {
    const int edge = arc.arc->clock_edge();
    std::vector<ClockArrival> arrivals = clocks_.at(arc.from);
    if (arrivals.empty() && has_max_delays_) arrivals.push_back({.edge = edge});
    for (const ClockArrival& clock : arrivals) {
      if (clock.edge == edge)
        add_steps({.edges = arc.edges, .start = clock.late()}, started(clock, arc.from, edge),
                  arc.to);
    }
  }

  /// Data that finds a latch open goes on as if the opening edge had launched it.
  void add_passage(const InstanceArc& arc) {
    for (const int index : ends_of_latch_.at(arc.from)) {
      const PathEnd& end = ends_[index];
      for (const int edge : {0, 1}) {
        Tag tag = started(end.capture, end.check->from, end.capture.edge);
        exceptions_.start(tag.second, arc.from, edge, {});
        add_steps({.edges = arc.edges & EdgePairs::from(edge), .latch_end = index}, tag, arc.to);
      }
    }
  }

  void add_logic(const InstanceArc& arc) {
    const int stage = stage_at(arc.from);
    const bool is_plain = !exceptions_.is_through(arc.from) && !exceptions_.is_through(arc.to);
    for (int node = first_node_[stage]; node < first_node_[stage + 1]; ++node) {
      if (is_plain) {
        add_step({.from = node, .edges = arc.edges}, tag_of_node_[node]);
        continue;
      }
      for (const int edge : {0, 1}) {
        Tag tag = *tag_of_node_[node];
        exceptions_.pass(tag.second, arc.from, edge);
        add_steps({.from = node, .edges = arc.edges & EdgePairs::from(edge)}, tag, arc.to);
      }
    }
  }

  void add_end(const PathEnd& end) {
    const int stage = stage_at(end.pin);
    const int index = static_cast<int>(graph_.ends.size());
    const bool has_check = end.check != nullptr;
    graph_.ends.push_back(
        {end.pin, stage, has_check ? end.check->arc : nullptr,
         has_check ? clock_input(*end.check, &EarlyLate::early) : TimingGraph::Input{}, end.margins,
         end.open_time, end.is_port ? tree_levels(end.capture) : 0});
    for (int node = first_node_[stage]; node < first_node_[stage + 1]; ++node) {
      add_check(end, {index, node}, end.closing());
      // OpenSTA takes the exceptions of the opening edge for the data that goes on.
      if (end.open_time) add_check(end, {index, node}, end.capture.clock);
    }
  }

  void add_check(const PathEnd& end, TimingGraph::Check check, ClockEdge edge_of_exceptions) {
    const auto& [launch, before] = *tag_of_node_[check.node];
    const bool is_passage = edge_of_exceptions != end.closing();
    for (const int edge : {0, 1}) {
      PathProgress progress = before;
      exceptions_.pass(progress, end.pin, edge);
      check.deadlines[edge] =
          deadline_of(sdc_, clocks_, launch, end,
                      exceptions_.ruling(progress, end.pin, edge, edge_of_exceptions), is_passage);
    }
    if (std::min(check.deadlines[0].time, check.deadlines[1].time) != unconstrained)
      graph_.checks.push_back(check);
  }

  const Design& design_;
  const TimingConstraints& sdc_;
  TimedPins pins_;
  ClockNetwork clocks_{design_, sdc_, pins_};
  PathExceptions exceptions_{sdc_};
  bool has_max_delays_ = exceptions_.has_max_delays();
  bool ignores_latencies_ = exceptions_.ignore_latencies();
  std::vector<PathEnd> ends_ = find_path_ends(design_, sdc_, pins_, clocks_, has_max_delays_);
  TimingGraph& graph_;
  std::vector<std::vector<const InstanceArc*>> into_;
  std::vector<int> stage_of_net_;
  /// By the latch's data pin.
  std::map<int, std::vector<int>> ends_of_latch_;
  /// By clock.
  std::map<int, int> sink_counts_;
  std::set<Tag> tags_;
  std::vector<const Tag*> tag_of_node_;
  /// By stage.
  std::vector<int> first_node_;
};

}  // namespace

TimingGraph::TimingGraph(const Design& design, const TimingData& timing) {
  GraphBuilder(design, timing, *this).run();
}

}  // namespace quoin
