#include "placers/chip/timing/timer.hpp"

#include <cmath>
#include <utility>

#include "floorplan/wirelength.hpp"
#include "placers/chip/routing/spanning_tree.hpp"

namespace quoin {
namespace {

constexpr float unreached = -std::numeric_limits<float>::infinity();
constexpr float unconstrained = std::numeric_limits<float>::infinity();

struct TimerParameters {
  /// Of a wire's Elmore delay: the delay to half the swing, and the slew.
  float wire_delay_share = 0.7F;
  float wire_slew_share = 1.4F;
  /// An overloaded driver keeps this share of its limit. Each level of buffers takes so many gate
  /// delays, and drives so many times the load of the last.
  float kept_load_share = 0.5F;
  float gates_per_buffer = 0.8F;
  float buffer_gain = 8;
  /// Lateness passes through at most this many latches in a row.
  int most_latch_passes = 4;
  std::size_t reported_paths = 10;
  double work_per_arc = 9e-8;
  double work_per_pin = 4e-8;
};
constexpr TimerParameters timer_parameters;

bool connects(const TimingArc& arc, int from_edge, int to_edge) {
  return arc.unateness == Unateness::both ||
         (arc.unateness == Unateness::positive) == (from_edge == to_edge);
}

/// The median over the arcs of small gates, each with four times its own input as the load.
float typical_gate_delay(const TimingLibrary& library) {
  std::vector<float> delays;
  for (const auto& [name, cell] : library.cells) {
    for (const TimingArc& arc : cell.arcs) {
      if (arc.kind != ArcKind::combinational || arc.delays[0].empty() || arc.slews[0].empty())
        continue;
      const float load = 4 * cell.pins[arc.from].capacitance[0];
      delays.push_back(arc.delays[0].at(arc.slews[0].at(0, load), load));
    }
  }
  std::ranges::sort(delays);
  return delays.empty() ? 0 : delays[delays.size() / 2];
}

}  // namespace

class Timer::Analysis {
 public:
  Analysis(const Timer& timer, const Wiring& wiring)
      : timer_(timer),
        graph_(timer.graph_),
        wiring_(wiring),
        wire_delays_(timer.design_.pins.size()),
        wire_slews_(wire_delays_.size()),
        slews_(graph_.stages.size()),
        arrivals_(slews_.size()),
        delays_(graph_.arcs.size()),
        lateness_(graph_.ends.size()),
        setups_(graph_.ends.size()) {}

  TimingEstimate run(Detail detail) {
    for (int stage = 0; stage < std::ssize(graph_.stages); ++stage) time_stage(stage);
    for (std::size_t end = 0; end < graph_.ends.size(); ++end)
      setups_[end] = setup_times(graph_.ends[end]);
    for (int pass = 1; time_ends() && pass < timer_parameters.most_latch_passes;) ++pass;

    TimingEstimate estimate{.latch_count = graph_.latch_count};
    std::vector<int> worst_of_pin;
    for (int end = 0; end < std::ssize(slacks_); ++end) {
      if (slacks_[end].slack == unconstrained) continue;
      if (worst_of_pin.empty() || graph_.ends[worst_of_pin.back()].pin != graph_.ends[end].pin)
        worst_of_pin.push_back(end);
      if (slacks_[end].slack < slacks_[worst_of_pin.back()].slack) worst_of_pin.back() = end;
    }
    for (const int end : worst_of_pin) {
      estimate.wns = end == worst_of_pin[0] ? slacks_[end].slack
                                            : std::min<double>(estimate.wns, slacks_[end].slack);
      estimate.tns += std::min(0.0F, slacks_[end].slack);
    }
    if (detail == Detail::nets) estimate.net_slacks = net_slacks();
    if (detail == Detail::report) report(std::move(worst_of_pin), estimate);
    return estimate;
  }

 private:
  struct EndSlack {
    float slack = unconstrained;
    int group = 0;
    int edge = 0;
  };

  float tree_length(std::span<const Vector2> points) {
    pins_.assign(points.begin(), points.end());
    // The cells of a cluster are in one place, and often listed together.
    pins_.erase(std::unique(pins_.begin(), pins_.end()), pins_.end());
    tree_.clear();
    const float share = add_spanning_tree(pins_, tree_);
    float length = 0;
    for (const auto& [from, to] : tree_)
      length += std::abs(from.x - to.x) + std::abs(from.y - to.y);
    return share * length;
  }

  /// Sets the delays to the net's pins, and returns the loads that its driver sees.
  RiseFall<float> time_wire(const TimingGraph::Stage& stage) {
    const Net& net = timer_.design_.nets[NetId(stage.net)];
    if (wiring_.at.empty() || net.pin_count < 2) return stage.pin_load;
    const auto points = std::span(wiring_.at).subspan(net.first_pin, net.pin_count);
    const float length =
        tree_length(points) + static_cast<float>(net.pin_count - 1) * wiring_.length_per_sink;
    RiseFall<float> loads{stage.pin_load[0] + length * timer_.capacitance_,
                          stage.pin_load[1] + length * timer_.capacitance_};
    const float whole = std::max(loads[0], loads[1]);
    float buffers = 0;
    if (whole > stage.most_load) {
      loads.fill(timer_parameters.kept_load_share * stage.most_load);
      buffers = timer_parameters.gates_per_buffer * timer_.gate_delay_ *
                (1 + std::log(whole / stage.most_load) / std::log(timer_parameters.buffer_gain));
    }
    // Half of the load lies beyond an average piece of the way, and a tree has a few main branches.
    const float beyond = std::max(loads[0], loads[1]) / (net.pin_count > 3 ? 3.0F : 2.0F);
    const Vector2 driver = wiring_.at[stage.driver];
    for (int pin = net.first_pin; const Vector2 point : points) {
      const float elmore = timer_.resistance_ *
                           (std::abs(point.x - driver.x) + std::abs(point.y - driver.y)) * beyond;
      wire_delays_[pin] =
          derates_.wires * timer_parameters.wire_delay_share * elmore + derates_.cells * buffers;
      wire_slews_[pin++] = timer_parameters.wire_slew_share * elmore;
    }
    return loads;
  }

  float slew_at(int stage, int pin, int edge) const {
    return std::sqrt(slews_[stage][edge] * slews_[stage][edge] +
                     wire_slews_[pin] * wire_slews_[pin]);
  }

  /// The port's delay has the cell's own, so only what the load adds counts.
  void time_driving_cell(const DrivingCell& cell, int stage, RiseFall<float> loads) {
    for (const int from : {0, 1}) {
      for (const int to : {0, 1}) {
        if (cell.arc.delays[to].empty() || !connects(cell.arc, from, to)) continue;
        const float slew = cell.input_slews[from];
        const float added =
            cell.arc.delays[to].at(slew, loads[to]) - cell.arc.delays[to].at(slew, 0);
        drive_delays_[stage][to] = std::max(drive_delays_[stage][to], derates_.wires * added);
        if (!cell.arc.slews[to].empty())
          slews_[stage][to] = std::max(slews_[stage][to], cell.arc.slews[to].at(slew, loads[to]));
      }
    }
  }

  void time_stage(int index) {
    const TimingGraph::Stage& stage = graph_.stages[index];
    const RiseFall<float> loads = time_wire(stage);
    slews_[index].fill(stage.input_slew);
    if (stage.driving_cell != nullptr) time_driving_cell(*stage.driving_cell, index, loads);
    for (int place = stage.first_arc; place < stage.first_arc + stage.arc_count; ++place) {
      const TimingGraph::Arc& arc = graph_.arcs[place];
      const bool is_launch = arc.from_stage < 0;
      for (const int from : {0, 1}) {
        const float slew = is_launch ? arc.clock_slew : slew_at(arc.from_stage, arc.from_pin, from);
        for (const int to : {0, 1}) {
          float& delay = delays_[place][from][to];
          delay = unreached;
          if (arc.library->delays[to].empty() ||
              (is_launch ? from > 0 : !connects(*arc.library, from, to)))
            continue;
          delay = derates_.cells * arc.library->delays[to].at(slew, loads[to]) +
                  (is_launch ? 0 : wire_delays_[arc.from_pin]);
          if (!arc.library->slews[to].empty())
            slews_[index][to] =
                std::max(slews_[index][to], arc.library->slews[to].at(slew, loads[to]));
        }
      }
    }
  }

  /// With the wire to the pin. An edge that is not checked needs no time at all.
  RiseFall<float> setup_times(const TimingGraph::End& end) const {
    RiseFall<float> times;
    for (const int edge : {0, 1}) {
      const float clock_slew =
          end.capture ? timer_.timing_.constraints.clocks[end.capture.clock].slew : 0;
      times[edge] = end.check == nullptr ? end.port_delay
                    : end.check->delays[edge].empty()
                        ? unreached
                        : derates_.checks * end.check->delays[edge].at(
                                                clock_slew, slew_at(end.stage, end.pin, edge));
      times[edge] += wire_delays_[end.pin];
    }
    return times;
  }

  /// When the signal is at an arc's input, counted from the group's launch.
  float start_of(const TimingGraph::Arc& arc, int group, int edge) const {
    if (arc.from_stage >= 0) return arrivals_[arc.from_stage][edge];
    return arc.group != group ? unreached : arc.latch_end >= 0 ? lateness_[arc.latch_end] : 0;
  }

  void propagate(int group) {
    std::ranges::fill(arrivals_, RiseFall<float>{unreached, unreached});
    for (const TimingGraph::PortStart& port : graph_.port_starts) {
      if (port.group != group) continue;
      const auto driven = drive_delays_.find(port.stage);
      for (const int edge : {0, 1})
        arrivals_[port.stage][edge] =
            std::max(arrivals_[port.stage][edge],
                     port.delay + (driven != drive_delays_.end() ? driven->second[edge] : 0));
    }
    for (int index = 0; const TimingGraph::Stage& stage : graph_.stages) {
      RiseFall<float>& arrival = arrivals_[index++];
      for (int place = stage.first_arc; place < stage.first_arc + stage.arc_count; ++place) {
        for (const int from : {0, 1}) {
          const float start = start_of(graph_.arcs[place], group, from);
          for (const int to : {0, 1})
            arrival[to] = std::max(arrival[to], start + delays_[place][from][to]);
        }
      }
    }
  }

  /// True if a latch is now later than its output was taken to be.
  bool time_ends() {
    slacks_.assign(graph_.ends.size(), {});
    std::vector<float> lateness = lateness_;
    for (int group = 0; group < graph_.group_count; ++group) {
      propagate(group);
      for (int index = -1; const TimingGraph::End& end : graph_.ends) {
        const float allowed = graph_.allowed[group][++index];
        for (const int edge : {0, 1}) {
          const float arrival = arrivals_[end.stage][edge];
          if (arrival == unreached || allowed == unconstrained || setups_[index][edge] == unreached)
            continue;
          float slack = allowed - setups_[index][edge] - arrival;
          // Data that comes while a latch is open has no slack, and delays the latch's output.
          if (end.open_time > 0) {
            const float early = allowed - end.open_time - wire_delays_[end.pin] - arrival;
            lateness[index] = std::max(lateness[index], std::min(slack, 0.0F) - early);
            slack = std::min(slack, std::max(early, 0.0F));
          }
          if (slack < slacks_[index].slack) slacks_[index] = {slack, group, edge};
        }
      }
    }
    return std::exchange(lateness_, lateness) != lateness;
  }

  std::vector<float> net_slacks() {
    std::vector<float> slacks(timer_.design_.nets.size(), unconstrained);
    for (int group = 0; group < graph_.group_count; ++group) {
      propagate(group);
      std::vector required(graph_.stages.size(), RiseFall<float>{unconstrained, unconstrained});
      for (int index = 0; const TimingGraph::End& end : graph_.ends) {
        for (const int edge : {0, 1})
          required[end.stage][edge] = std::min(required[end.stage][edge],
                                               graph_.allowed[group][index] - setups_[index][edge]);
        ++index;
      }
      for (auto index = std::ssize(graph_.stages) - 1; index >= 0; --index) {
        const TimingGraph::Stage& stage = graph_.stages[index];
        for (const int to : {0, 1}) {
          slacks[stage.net] =
              std::min(slacks[stage.net], required[index][to] - arrivals_[index][to]);
          for (int place = stage.first_arc; place < stage.first_arc + stage.arc_count; ++place) {
            const int before = graph_.arcs[place].from_stage;
            for (int from = 0; before >= 0 && from < 2; ++from)
              required[before][from] =
                  std::min(required[before][from], required[index][to] - delays_[place][from][to]);
          }
        }
      }
    }
    return slacks;
  }

  std::vector<int> path_to(int end) {
    const int group = slacks_[end].group;
    propagate(group);
    std::vector<int> pins{graph_.ends[end].pin};
    for (int index = graph_.ends[end].stage, edge = slacks_[end].edge; index >= 0;) {
      const TimingGraph::Stage& stage = graph_.stages[index];
      pins.push_back(stage.driver);
      std::tuple<float, int, int> latest{unreached, -1, 0};
      for (int place = stage.first_arc; place < stage.first_arc + stage.arc_count; ++place) {
        for (const int from : {0, 1})
          latest = std::max(latest,
                            {start_of(graph_.arcs[place], group, from) + delays_[place][from][edge],
                             graph_.arcs[place].from_stage, from});
      }
      index = std::get<0>(latest) == unreached ? -1 : std::get<1>(latest);
      edge = std::get<2>(latest);
    }
    std::ranges::reverse(pins);
    return pins;
  }

  void report(std::vector<int> ends, TimingEstimate& estimate) {
    std::ranges::stable_sort(ends, {}, [&](int end) { return slacks_[end].slack; });
    for (const int end : ends) {
      estimate.end_slacks.emplace_back(graph_.ends[end].pin, slacks_[end].slack);
      if (estimate.worst_paths.size() < timer_parameters.reported_paths)
        estimate.worst_paths.push_back({slacks_[end].slack, path_to(end)});
    }
  }

  const Timer& timer_;
  const TimingGraph& graph_;
  const Wiring& wiring_;
  Derates derates_ = timer_.timing_.constraints.derates;
  /// By stage, for those with a driving cell.
  std::map<int, RiseFall<float>> drive_delays_;
  std::vector<Vector2> pins_;
  std::vector<Connection> tree_;
  /// By pin.
  std::vector<float> wire_delays_, wire_slews_;
  /// By stage, at its driver. Arrivals are those of one group.
  std::vector<RiseFall<float>> slews_, arrivals_;
  /// By arc, and by the edges at its input and output. They include the wire to its input.
  std::vector<RiseFall<RiseFall<float>>> delays_;
  /// By end.
  std::vector<float> lateness_;
  std::vector<RiseFall<float>> setups_;
  std::vector<EndSlack> slacks_;
};

Timer::Timer(const Design& design, const TimingData& timing)
    : design_(design),
      timing_(timing),
      graph_(design, timing),
      gate_delay_(typical_gate_delay(timing.library)) {
  if (!timing.constraints.clocks.empty())
    period_ = std::ranges::min(timing.constraints.clocks, {}, &SdcClock::period).period;
  const WireRc wire = wire_rc_of(design);
  // From ohms and femtofarads a micron.
  const double scale = design.units.to_input(1e-3);
  resistance_ = static_cast<float>(scale * wire.ohms);
  capacitance_ = static_cast<float>(scale * wire.femtofarads);
}

TimingEstimate Timer::analyze(const Wiring& wiring, Detail detail) const {
  return Analysis(*this, wiring).run(detail);
}

double Timer::work() const {
  return timer_parameters.work_per_arc * static_cast<double>(graph_.arcs.size()) +
         timer_parameters.work_per_pin * static_cast<double>(design_.pins.size());
}

Wiring wiring_of(const Design& design, const Placement& placement) {
  Wiring wiring;
  wiring.at.reserve(design.pins.size());
  for (const Net& net : design.nets) {
    const Bounds bounds = net_bounds(design, placement, net);
    for (const Pin& pin : design.pins_of(net))
      wiring.at.push_back(
          to_vector2(pin_position(design, placement, pin)
                         .value_or(bounds.empty() ? RealPoint{} : bounds.center())));
  }
  return wiring;
}

}  // namespace quoin
