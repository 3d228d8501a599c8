#include "placers/chip/timing/timing_graph.hpp"

#include <cmath>

namespace quoin {
namespace {

constexpr float never = std::numeric_limits<float>::infinity();
/// Each group takes a pass over the whole design.
constexpr std::size_t most_exception_groups = 64;
/// Two clocks are compared over at most this many launches.
constexpr int most_launches = 1000;

/// The least time from an edge of one clock to the next edge of another.
float least_separation(const SdcClock& from, bool from_falling, const SdcClock& to,
                       bool to_falling) {
  const double tolerance = 1e-4 * std::min(from.period, to.period);
  double least = to.period;
  for (int cycle = 0; cycle < most_launches; ++cycle) {
    const double start = static_cast<double>(cycle) * from.period;
    if (cycle > 0 && std::abs(std::remainder(start, to.period)) < tolerance) break;
    const double offset = to.edges[to_falling ? 1 : 0] - from.edges[from_falling ? 1 : 0] - start;
    const double wait = offset - to.period * std::floor(offset / to.period);
    if (wait > tolerance) least = std::min(least, wait);
  }
  return static_cast<float>(least);
}

bool covers(const PathEnds& ends, int clock, int pin) {
  return ends.is_any || std::ranges::binary_search(ends.clocks, clock) ||
         std::ranges::binary_search(ends.pins, pin);
}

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
    for (const ClockEdge edge : pins_.clocks)
      graph_.is_clock_net.push_back(static_cast<bool>(edge));
    for (const InstanceArc& arc : pins_.arcs) {
      const bool is_clocked = static_cast<bool>(clock_at(arc.from));
      const bool carries_data =
          arc.arc->kind == ArcKind::launch
              ? is_clocked
              : arc.arc->kind == ArcKind::combinational && !is_clocked && !arc.is_of_latch;
      if (carries_data && !clock_at(arc.to)) into_[pins_.net_of_pin[arc.to]].push_back(&arc);
    }
    order_stages();
    add_ends();
    for (TimingGraph::Stage& stage : graph_.stages) add_arcs(stage);
    for (const PortDelay& port : with_unclocked(sdc_.input_delays, Direction::output)) {
      if (stage_at(port.pin) >= 0 && std::ranges::count(sdc_.cut_pins, port.pin) == 0)
        graph_.port_starts.push_back(
            {stage_at(port.pin), group_of({port.clock, port.on_falling_clock}, port.pin, port.pin),
             port.delay});
    }
    graph_.group_count = static_cast<int>(groups_.size());
    graph_.allowed.resize(groups_.size());
    for (const auto& [group, index] : groups_)
      graph_.allowed[index] = allowed_times(group.first, group.second);
  }

 private:
  ClockEdge clock_at(int pin) const { return pins_.clocks[pins_.net_of_pin[pin]]; }
  int stage_at(int pin) const { return stage_of_net_[pins_.net_of_pin[pin]]; }

  /// A maximum delay also binds the ports that have no delay, and so no clock.
  std::vector<PortDelay> with_unclocked(std::vector<PortDelay> delays, Direction left_out) const {
    const auto has_limit = [](const PathException& one) { return one.max_delay.has_value(); };
    if (std::ranges::none_of(sdc_.exceptions, has_limit)) return delays;
    std::vector<bool> has_delay(design_.pins.size());
    for (const PortDelay& port : delays) has_delay[port.pin] = true;
    for (int pin = 0; const Pin& drawn : design_.pins) {
      if (drawn.owner == Owner::terminal && !has_delay[pin] &&
          design_.terminals[drawn.terminal()].direction != left_out)
        delays.push_back({pin, ClockEdge().clock});
      ++pin;
    }
    return delays;
  }

  /// Depth first, with a stack of its own, as a chain may be as long as the design.
  void order_stages() {
    std::vector<bool> is_seen = graph_.is_clock_net;
    std::vector<std::pair<int, std::size_t>> path;
    for (int root = 0; root < std::ssize(into_); ++root) {
      if (!is_seen[root]) path.emplace_back(root, 0);
      while (!path.empty()) {
        auto& [net, next] = path.back();
        is_seen[net] = true;
        if (next == into_[net].size()) {
          stage_of_net_[net] = static_cast<int>(graph_.stages.size());
          graph_.stages.push_back({.net = net});
          path.pop_back();
        } else if (const int from = pins_.net_of_pin[into_[net][next++]->from]; !is_seen[from]) {
          path.emplace_back(from, 0);
        }
      }
    }
  }

  int group_of(ClockEdge edge, int start, int output) {
    std::vector<int> exceptions;
    for (int index = 0; const PathException& exception : sdc_.exceptions) {
      if (covers(exception.from, edge.clock, start) || covers(exception.from, edge.clock, output))
        exceptions.push_back(index);
      ++index;
    }
    if (groups_.size() >= most_exception_groups && !groups_.contains({edge, exceptions})) {
      const auto dropped = std::erase_if(exceptions, [&](int index) {
        return !covers(sdc_.exceptions[index].from, edge.clock, -1);
      });
      graph_.has_dropped_exceptions = graph_.has_dropped_exceptions || dropped > 0;
    }
    return groups_.try_emplace({edge, std::move(exceptions)}, groups_.size()).first->second;
  }

  void add_arcs(TimingGraph::Stage& stage) {
    const Net& net = design_.nets[NetId(stage.net)];
    stage.driver = net.first_pin;
    for (int pin = net.first_pin; pin < net.first_pin + net.pin_count; ++pin) {
      const TimingPin* own = pins_.library_pins[pin];
      const Pin& drawn = design_.pins[pin];
      const bool is_input_port = drawn.owner == Owner::terminal &&
                                 design_.terminals[drawn.terminal()].direction == Direction::input;
      if (is_input_port || (own != nullptr && own->direction == Direction::output))
        stage.driver = pin;
      const auto given = [&](const std::map<int, float>& values) {
        return drawn.owner == Owner::terminal && values.contains(pin) ? values.at(pin) : 0;
      };
      for (const int edge : {0, 1})
        stage.pin_load[edge] += own != nullptr ? own->capacitance[edge] : given(sdc_.port_loads);
      stage.input_slew = std::max(stage.input_slew, given(sdc_.input_slews));
      if (drawn.owner == Owner::terminal && sdc_.driving_cells.contains(pin)) {
        stage.driving_cell = &sdc_.driving_cells.at(pin);
        stage.most_load = load_limit(stage.driving_cell->arc, stage.driving_cell->output);
      }
    }
    stage.first_arc = static_cast<int>(graph_.arcs.size());
    for (const InstanceArc* arc : into_[stage.net]) {
      TimingGraph::Arc own{arc->arc, arc->from};
      if (arc->arc->kind == ArcKind::launch) {
        const ClockEdge edge = clock_at(arc->from).flipped_if(arc->arc->on_falling_clock);
        own.group = group_of(edge, arc->from, arc->to);
        own.clock_slew = sdc_.clocks[edge.clock].slew;
        if (const auto end = latch_ends_.find(arc->from); end != latch_ends_.end())
          own.latch_end = end->second;
      } else if (own.from_stage = stage_at(arc->from); own.from_stage >= stage_of_net_[stage.net]) {
        if (graph_.loop_count++ == 0) graph_.first_loop_pin = arc->from;
        continue;
      }
      graph_.arcs.push_back(own);
      stage.most_load =
          std::min(stage.most_load, load_limit(*arc->arc, *pins_.library_pins[arc->to]));
    }
    stage.arc_count = static_cast<int>(graph_.arcs.size()) - stage.first_arc;
  }

  void add_ends() {
    std::vector<std::pair<TimingGraph::End, int>> ends;
    for (const InstanceArc& arc : pins_.arcs) {
      if (arc.arc->kind != ArcKind::setup || !clock_at(arc.from) || stage_at(arc.to) < 0) continue;
      TimingGraph::End end{arc.to, stage_at(arc.to), arc.arc, 0,
                           clock_at(arc.from).flipped_if(arc.arc->on_falling_clock)};
      const SdcClock& clock = sdc_.clocks[end.capture.clock];
      if (arc.is_of_latch)
        end.open_time =
            least_separation(clock, !end.capture.is_falling, clock, end.capture.is_falling);
      ends.emplace_back(end, arc.from);
    }
    for (const PortDelay& port : with_unclocked(sdc_.output_delays, Direction::input)) {
      if (stage_at(port.pin) >= 0 && std::ranges::count(sdc_.cut_pins, port.pin) == 0)
        ends.push_back({{port.pin,
                         stage_at(port.pin),
                         nullptr,
                         port.delay,
                         {port.clock, port.on_falling_clock}},
                        -1});
    }
    std::ranges::stable_sort(ends, {}, [](const auto& end) { return end.first.pin; });
    for (const auto& [end, clock_pin] : ends) {
      if (end.open_time > 0) latch_ends_.emplace(clock_pin, graph_.ends.size());
      graph_.ends.push_back(end);
    }
    graph_.latch_count = static_cast<int>(latch_ends_.size());
  }

  /// A false path outranks a maximum delay, and that a multicycle path. Of equals the last counts.
  const PathException* ruling(const std::vector<int>& exceptions,
                              const TimingGraph::End& end) const {
    const auto rank = [](const PathException& one) {
      return std::pair(one.is_false(), one.cycles == 0);
    };
    const PathException* best = nullptr;
    for (const int index : exceptions) {
      const PathException& next = sdc_.exceptions[index];
      if (covers(next.to, end.capture.clock, end.pin) &&
          (best == nullptr || rank(next) >= rank(*best)))
        best = &next;
    }
    return best;
  }

  std::vector<float> allowed_times(ClockEdge launch, const std::vector<int>& exceptions) const {
    const SdcClock none;
    const SdcClock& from = launch ? sdc_.clocks[launch.clock] : none;
    std::map<ClockEdge, float> separations;
    std::vector<float> times;
    for (const TimingGraph::End& end : graph_.ends) {
      const SdcClock& to = end.capture ? sdc_.clocks[end.capture.clock] : none;
      const auto [entry, is_new] = separations.try_emplace(end.capture, never);
      if (is_new && launch && end.capture)
        entry->second = least_separation(from, launch.is_falling, to, end.capture.is_falling);
      float time = entry->second;
      float skew = to.source_latency + to.latency - from.source_latency - from.latency;
      if (const PathException* exception = ruling(exceptions, end)) {
        const float period = (exception->counts_launches ? from : to).period;
        time = exception->is_false()
                   ? never
                   : exception->max_delay.value_or(
                         time + static_cast<float>(exception->cycles - 1) * period);
        if (exception->ignores_latency) skew = 0;
      }
      times.push_back(time + skew - to.uncertainty);
    }
    return times;
  }

  const Design& design_;
  const TimingConstraints& sdc_;
  TimedPins pins_;
  TimingGraph& graph_;
  std::vector<std::vector<const InstanceArc*>> into_;
  std::vector<int> stage_of_net_;
  /// By the latch's clock pin.
  std::map<int, int> latch_ends_;
  /// A launching edge and the exceptions whose -from it meets.
  std::map<std::pair<ClockEdge, std::vector<int>>, int> groups_;
};

}  // namespace

TimingGraph::TimingGraph(const Design& design, const TimingData& timing) {
  GraphBuilder(design, timing, *this).run();
}

}  // namespace quoin
