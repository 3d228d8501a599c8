#include "placers/chip/timing/delays.hpp"

#include <cmath>

#include "placers/chip/routing/spanning_tree.hpp"
#include "placers/common/tuning.hpp"

namespace quoin {
namespace {

struct DelayParameters {
  /// Of a wire's Elmore delay: the delay to half the swing, and the slew.
  float wire_delay_share = Tuned("delay_parameters.wire_delay_share", 0.7);
  float wire_slew_share = Tuned("delay_parameters.wire_slew_share", 1.4);
  /// A driver gets buffers once its load costs so many gate delays. Less is a flow that tries
  /// harder.
  float most_effort = Tuned("delay_parameters.most_effort", 1.3);
  /// In a gate's inputs: what the buffer drives that a flow puts behind an input port.
  float port_load = Tuned("delay_parameters.port_load", 30);
  /// Each level of buffers takes so many gate delays, and drives so many times the load of the
  /// last.
  float gates_per_buffer = Tuned("delay_parameters.gates_per_buffer", 1.0);
  float buffer_gain = Tuned("delay_parameters.buffer_gain", 4);
  /// A wire with repeaters takes this times sqrt(gate delay * r * c) for each unit of its length.
  /// The best spacing gives 1.67 (Weste and Harris 2011, section 6.3.3).
  float repeated_wire = Tuned("delay_parameters.repeated_wire", 2);
};
const DelayParameters delay_parameters;

/// What buffers are made of: the cell that is fastest when it drives four of its like. Returns that
/// delay and its input's capacitance, or zeros for a library with no delays.
std::pair<float, float> buffer_stage(const TimingLibrary& library) {
  std::vector<std::pair<float, float>> gates;
  for (const auto& [name, cell] : library.cells) {
    for (const TimingArc& arc : cell.arcs) {
      if (arc.kind == ArcKind::setup || arc.delays[0].empty() || arc.slews[0].empty()) continue;
      const float input = cell.pins[arc.from].capacitance[0];
      const float delay = arc.delays[0].at(arc.slews[0].at(0, 4 * input), 4 * input);
      if (delay > 0 && input > 0) gates.emplace_back(delay, input);
    }
  }
  return gates.empty() ? std::pair(0.0F, 0.0F) : std::ranges::min(gates);
}

}  // namespace

class DelayModel::Calculation {
 public:
  Calculation(const DelayModel& model, const TimingGraph& graph, const Wiring& wiring)
      : model_(model),
        graph_(graph),
        wiring_(wiring),
        wire_slews_(model.design_.pins.size()),
        slews_(graph.stages.size()),
        pin_loads_(model.design_.nets.size()) {
    delays_.arcs.assign(graph.arcs.size(), {{{unreached, unreached}, {unreached, unreached}}});
    delays_.wires.resize(wire_slews_.size());
    for (const TimingGraph::Stage& stage : graph.stages) {
      for (const int edge : {0, 1}) pin_loads_[root_of(stage)][edge] += stage.pin_load[edge];
    }
  }

  Delays run() && {
    for (int stage = 0; stage < std::ssize(graph_.stages); ++stage) time_stage(stage);
    for (const auto& [arc, stage, loads] : early_arcs_) time_arc(arc, stage, loads);
    delays_.margins.reserve(graph_.ends.size());
    for (const TimingGraph::End& end : graph_.ends) delays_.margins.push_back(margins_of(end));
    delays_.slews = std::move(slews_);
    return std::move(delays_);
  }

 private:
  NetId root_of(const TimingGraph::Stage& stage) const {
    const NetId net(stage.net);
    return wiring_.buffering == Buffering::to_come ? model_.trees_.root_of(net) : net;
  }

  void take_pins_of(NetId id) {
    pins_.clear();
    if (wiring_.buffering == Buffering::to_come)
      return model_.trees_.for_each_pin(id, [&](int pin) { pins_.push_back(pin); });
    const Net& net = model_.design_.nets[id];
    for (int pin = 0; pin < net.pin_count; ++pin) pins_.push_back(net.first_pin + pin);
  }

  float tree_length() {
    points_.clear();
    // The cells of a cluster are in one place, and often listed together.
    for (const int pin : pins_) {
      if (points_.empty() || points_.back() != wiring_.at[pin]) points_.push_back(wiring_.at[pin]);
    }
    tree_.clear();
    const float share = add_spanning_tree(points_, tree_);
    float length = 0;
    for (const auto& [from, to] : tree_)
      length += std::abs(from.x - to.x) + std::abs(from.y - to.y);
    return share * length;
  }

  /// The most that a driver is left with, once the flow has buffered its net.
  float kept_load(const TimingGraph::Stage& stage) const {
    if (model_.gate_delay_ == 0) return unconstrained;
    const float for_speed =
        stage.drive_resistance > 0
            ? delay_parameters.most_effort * model_.gate_delay_ / stage.drive_resistance
            : delay_parameters.port_load * model_.gate_input_;
    // No buffer can meet a limit below its own input, so the flow passes over it.
    return std::max(model_.gate_input_, stage.most_load < model_.gate_input_
                                            ? for_speed
                                            : std::min(for_speed, stage.most_load));
  }

  /// Sets the delays to the net's pins, and returns the loads that its driver sees.
  RiseFall<float> time_wire(const TimingGraph::Stage& stage) {
    RiseFall<float> loads = pin_loads_[NetId(stage.net)];
    if (wiring_.at.empty() || stage.has_given_load) return loads;
    take_pins_of(NetId(stage.net));
    if (pins_.size() < 2) return loads;
    const float length =
        tree_length() + static_cast<float>(pins_.size() - 1) * wiring_.length_per_sink;
    for (float& load : loads) load += length * model_.capacitance_;
    const float whole = std::max(loads[0], loads[1]);
    float buffers = 0;
    if (const float kept = kept_load(stage); whole > kept) {
      loads.fill(kept);
      buffers = delay_parameters.gates_per_buffer * model_.gate_delay_ * std::log(whole / kept) /
                std::log(delay_parameters.buffer_gain);
    }
    // Half of the load lies beyond an average piece of the way, and a tree has a few main branches.
    const float beyond = whole / (pins_.size() > 3 ? 3.0F : 2.0F);
    const Vector2 driver = wiring_.at[stage.driver];
    for (const int pin : pins_) {
      const Vector2 point = wiring_.at[pin];
      const float distance = std::abs(point.x - driver.x) + std::abs(point.y - driver.y);
      const float plain = distance * model_.resistance_ * beyond;
      const float elmore = std::min(plain, distance * model_.repeated_elmore_);
      delays_.wires[pin] =
          derates_.wires * delay_parameters.wire_delay_share * elmore + derates_.cells * buffers;
      wire_slews_[pin] = delay_parameters.wire_slew_share *
                         (elmore < plain ? std::min(elmore, model_.gate_delay_) : elmore);
    }
    return loads;
  }

  float slew_at(const TimingGraph::Input& input, int edge) const {
    if (input.stage < 0) return input.clock_slews[edge];
    const float driven = slews_[input.stage][edge];
    return std::sqrt(driven * driven + wire_slews_[input.pin] * wire_slews_[input.pin]);
  }

  /// A port's delay has its driving cell's own, so only what the load adds counts.
  void time_source(int place, int stage, RiseFall<float> loads) {
    const DrivingCell* cell = graph_.stages[stage].driving_cell;
    for (const int edge : {0, 1}) {
      float& delay = delays_.arcs[place][edge][edge];
      delay = 0;
      if (cell == nullptr || cell->arc.delays[edge].empty()) continue;
      const float slew = cell->input_slews[edge];
      const TimingTable& table = cell->arc.delays[edge];
      delay = derates_.wires * (table.at(slew, loads[edge]) - table.at(slew, 0));
      if (!cell->arc.slews[edge].empty())
        slews_[stage][edge] = cell->arc.slews[edge].at(slew, loads[edge]);
    }
  }

  void time_arc(int place, int stage, RiseFall<float> loads) {
    const auto& [library, input] = graph_.arcs[place];
    const bool is_launch = library->kind == ArcKind::launch;
    // A latch's data has had its wire on the way to its check.
    const float wire = is_launch || library->kind == ArcKind::latch ? 0 : delays_.wires[input.pin];
    for (const int from : {0, 1}) {
      const float slew = slew_at(input, from);
      for (const int to : {0, 1}) {
        if (library->delays[to].empty() || !library->edges.has(from, to)) continue;
        delays_.arcs[place][from][to] =
            derates_.cells * library->delays[to].at(slew, loads[to]) + wire;
        if (!library->slews[to].empty() && library->kind != ArcKind::latch)
          slews_[stage][to] = std::max(slews_[stage][to], library->slews[to].at(slew, loads[to]));
      }
    }
  }

  void pass_through_buffer(int index) {
    const TimingGraph::Stage& stage = graph_.stages[index];
    for (int place = stage.first_arc; place < stage.first_arc + stage.arc_count; ++place) {
      const TimingGraph::Arc& arc = graph_.arcs[place];
      for (const int from : {0, 1}) {
        for (const int to : {0, 1}) {
          if (arc.library == nullptr ? from != to : !arc.library->edges.has(from, to)) continue;
          delays_.arcs[place][from][to] = 0;
          slews_[index][to] = slew_at(arc.from, from);
        }
      }
    }
  }

  void time_stage(int index) {
    const TimingGraph::Stage& stage = graph_.stages[index];
    if (root_of(stage) != NetId(stage.net)) return pass_through_buffer(index);
    const RiseFall<float> loads = time_wire(stage);
    slews_[index] = stage.input_slews;
    for (int place = stage.first_arc; place < stage.first_arc + stage.arc_count; ++place) {
      const TimingGraph::Arc& arc = graph_.arcs[place];
      arc.library == nullptr ? time_source(place, index, loads) : time_arc(place, index, loads);
      if (arc.from.stage >= index) early_arcs_.emplace_back(place, index, loads);
    }
  }

  RiseFall<float> margins_of(const TimingGraph::End& end) const {
    if (end.check == nullptr) return end.margins;
    RiseFall<float> margins{unreached, unreached};
    for (const int edge : {0, 1}) {
      if (!end.check->delays[edge].empty())
        margins[edge] = derates_.checks *
                        end.check->delays[edge].at(slew_at(end.clock, end.check->clock_edge()),
                                                   slew_at({end.pin, end.stage}, edge));
    }
    return margins;
  }

  const DelayModel& model_;
  const TimingGraph& graph_;
  const Wiring& wiring_;
  const Derates& derates_ = model_.sdc_.derates;
  Delays delays_;
  /// The pins of the net in hand, and their places.
  std::vector<int> pins_;
  std::vector<Vector2> points_;
  std::vector<Connection> tree_;
  /// By pin.
  std::vector<float> wire_slews_;
  /// By stage, at its driver.
  std::vector<RiseFall<float>> slews_;
  /// By the root of a tree of buffers, or by a net that is timed alone.
  IdVector<NetId, RiseFall<float>> pin_loads_;
  /// Arcs of registers that were timed before their input's slew was known.
  std::vector<std::tuple<int, int, RiseFall<float>>> early_arcs_;
};

DelayModel::DelayModel(const Design& design, const TimingData& timing)
    : design_(design), sdc_(timing.constraints), trees_(design) {
  std::tie(gate_delay_, gate_input_) = buffer_stage(timing.library);
  const WireRc wire = wire_rc_of(design);
  // From ohms and femtofarads a micron.
  const double scale = design.units.to_input(1e-3);
  resistance_ = static_cast<float>(scale * wire.ohms);
  capacitance_ = static_cast<float>(scale * wire.femtofarads);
  if (gate_delay_ > 0)
    repeated_elmore_ = delay_parameters.repeated_wire / delay_parameters.wire_delay_share *
                       std::sqrt(gate_delay_ * resistance_ * capacitance_);
}

Delays DelayModel::delays_of(const TimingGraph& graph, const Wiring& wiring) const {
  return Calculation(*this, graph, wiring).run();
}

}  // namespace quoin
