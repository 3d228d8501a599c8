#include "placers/chip/timing/timer.hpp"

#include <utility>

#include "floorplan/metrics/wirelength.hpp"
#include "placers/common/tuning.hpp"

namespace quoin {
namespace {

struct TimerParameters {
  /// Data passes through at most this many open latches in a row: in the search, and in a report.
  int latch_passes = Tuned("timer_parameters.latch_passes", 4);
  int reported_latch_passes = Tuned("timer_parameters.reported_latch_passes", 200);
  std::size_t reported_paths = Tuned("timer_parameters.reported_paths", 10);
  /// In gate delays, for each level of a clock tree. OpenROAD's trees took about so long.
  float clock_level_delay = Tuned("timer_parameters.clock_level_delay", 2);
  double work_per_arc = Tuned("timer_parameters.work_per_arc", 7e-8);
  double work_per_step = Tuned("timer_parameters.work_per_step", 2e-8);
  double work_per_pin = Tuned("timer_parameters.work_per_pin", 4e-8);
};
const TimerParameters timer_parameters;

class Analysis {
 public:
  Analysis(const TimingGraph& graph, Delays delays, float clock_level_delay)
      : graph_(graph),
        delays_(std::move(delays)),
        clock_level_delay_(clock_level_delay),
        passed_(graph.ends.size(), {unreached, unreached}) {}

  TimingEstimate run(Detail detail) {
    const int most_passes = detail >= Detail::nodes ? timer_parameters.reported_latch_passes
                                                    : timer_parameters.latch_passes;
    for (int pass = 1; time_ends() && pass < most_passes;) ++pass;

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
    if (detail != Detail::totals) estimate.net_slacks = net_slacks();
    if (detail == Detail::report) report(std::move(worst_of_pin), estimate);
    if (detail == Detail::nodes) {
      estimate.nodes = nodes();
      estimate.delays = std::move(delays_);
    }
    return estimate;
  }

 private:
  using Step = TimingGraph::Step;

  struct EndSlack {
    float slack = unconstrained;
    int node = 0;
    int edge = 0;
  };

  float delay_of(const Step& step, int from, int to) const {
    return step.edges.has(from, to) ? step.derate * delays_.arcs[step.arc][from][to] : unreached;
  }

  /// When the signal is at the step's input, counted from its launching clock's ideal edge.
  float start_of(const Step& step, int edge) const {
    return step.from >= 0        ? arrivals_[step.from][edge]
           : step.latch_end >= 0 ? passed_[step.latch_end][edge]
                                 : step.start - step.tree_levels * clock_level_delay_;
  }

  void propagate() {
    arrivals_.assign(graph_.stage_of_node.size(), {unreached, unreached});
    for (const Step& step : graph_.steps) {
      RiseFall<float>& arrival = arrivals_[step.to];
      for (const int from : {0, 1}) {
        const float start = start_of(step, from);
        for (const int to : {0, 1})
          arrival[to] = std::max(arrival[to], start + delay_of(step, from, to));
      }
    }
  }

  /// The last moment for the driver of the check's node. Infinite for an edge that is not checked.
  float latest_for(const TimingGraph::Check& check, int edge) const {
    const TimingGraph::End& end = graph_.ends[check.end];
    const Deadline& deadline = check.deadlines[edge];
    return deadline.time - delays_.wires[end.pin] - end.tree_levels * clock_level_delay_ +
           (deadline.is_final ? 0 : end.open_time.value_or(0) - delays_.margins[check.end][edge]);
  }

  /// True if data now passes a latch later than was assumed.
  bool time_ends() {
    propagate();
    slacks_.assign(graph_.ends.size(), {});
    bool is_later = false;
    for (const TimingGraph::Check& check : graph_.checks) {
      const TimingGraph::End& end = graph_.ends[check.end];
      for (const int edge : {0, 1}) {
        const float arrival = arrivals_[check.node][edge];
        const Deadline& deadline = check.deadlines[edge];
        const float latest = latest_for(check, edge);
        if (arrival == unreached || latest == unconstrained) continue;
        const float wire = delays_.wires[end.pin];
        if (deadline.opening) {
          const float passes = std::min(arrival, latest) + wire;
          float& known = passed_[check.end][edge];
          if (passes <= deadline.time || passes - *deadline.opening <= known) continue;
          known = passes - *deadline.opening;
          is_later = true;
          continue;
        }
        // Data that comes while a latch is open has no slack.
        const float early = deadline.time - wire - arrival;
        const float slack = !end.open_time ? latest - arrival
                            : early >= 0   ? early
                                           : std::min(latest - arrival, 0.0F);
        if (slack < slacks_[check.end].slack) slacks_[check.end] = {slack, check.node, edge};
      }
    }
    return is_later;
  }

  /// The latest time for a signal, and the delay that follows it.
  using Requirement = std::pair<float, float>;

  std::vector<RiseFall<Requirement>> requirements() const {
    constexpr Requirement none{unconstrained, 0};
    std::vector required(arrivals_.size(), RiseFall<Requirement>{none, none});
    for (const TimingGraph::Check& check : graph_.checks) {
      for (const int edge : {0, 1}) {
        const float latest = latest_for(check, edge);
        if (!check.deadlines[edge].opening && latest < required[check.node][edge].first)
          required[check.node][edge] = {latest, check.deadlines[edge].time - latest};
      }
    }
    for (std::size_t index = graph_.steps.size(); index-- > 0;) {
      const Step& step = graph_.steps[index];
      for (int from = 0; step.from >= 0 && from < 2; ++from) {
        for (const int to : {0, 1}) {
          const auto [latest, remaining] = required[step.to][to];
          const float delay = delay_of(step, from, to);
          if (latest - delay < required[step.from][from].first)
            required[step.from][from] = {latest - delay, remaining + delay};
        }
      }
    }
    return required;
  }

  std::vector<float> net_slacks() const {
    const auto required = requirements();
    std::vector<float> slacks(graph_.is_clock_net.size(), unconstrained);
    for (std::size_t node = 0; node < required.size(); ++node) {
      float& slack = slacks[graph_.stages[graph_.stage_of_node[node]].net];
      for (const int edge : {0, 1})
        slack = std::min(slack, required[node][edge].first - arrivals_[node][edge]);
    }
    return slacks;
  }

  std::vector<TimingEstimate::Node> nodes() const {
    std::vector<TimingEstimate::Node> all;
    for (const RiseFall<Requirement>& required : requirements()) {
      const auto [latest, remaining] = std::ranges::min(required);
      all.push_back({std::ranges::max(arrivals_[all.size()]), latest, remaining});
    }
    return all;
  }

  TimingEstimate::Path path_to(int end) const {
    const int last = graph_.ends[end].pin;
    auto [slack, node, edge] = slacks_[end];
    TimingEstimate::Path path{
        slack, {last}, {arrivals_[node][edge] + delays_.wires[last]}, {delays_.wires[last]}};
    while (node >= 0) {
      const int stage = graph_.stage_of_node[node];
      path.pins.push_back(graph_.stages[stage].driver);
      path.arrivals.push_back(arrivals_[node][edge]);
      std::tuple<float, int, int, int> latest{unreached, -1, 0, 0};
      const auto stage_of = [&](const Step& step) { return graph_.stage_of_node[step.to]; };
      for (const Step& step :
           std::span(std::ranges::lower_bound(graph_.steps, stage, {}, stage_of),
                     std::ranges::upper_bound(graph_.steps, stage, {}, stage_of))) {
        for (int from = 0; step.to == node && from < 2; ++from)
          latest = std::max(latest, {start_of(step, from) + delay_of(step, from, edge), step.from,
                                     from, step.arc});
      }
      int arc = 0;
      std::tie(std::ignore, node, edge, arc) = latest;
      path.wire_delays.push_back(node < 0 ? 0 : delays_.wires[graph_.arcs[arc].from.pin]);
    }
    std::ranges::reverse(path.pins);
    std::ranges::reverse(path.arrivals);
    std::ranges::reverse(path.wire_delays);
    return path;
  }

  void report(std::vector<int> ends, TimingEstimate& estimate) {
    std::ranges::stable_sort(ends, {}, [&](int end) { return slacks_[end].slack; });
    for (const int end : ends) {
      estimate.end_slacks.emplace_back(graph_.ends[end].pin, slacks_[end].slack);
      if (estimate.worst_paths.size() < timer_parameters.reported_paths)
        estimate.worst_paths.push_back(path_to(end));
    }
  }

  const TimingGraph& graph_;
  Delays delays_;
  float clock_level_delay_;
  /// By node, at the driver of its stage.
  std::vector<RiseFall<float>> arrivals_;
  /// By end: when data goes through its open latch, counted from the ideal edge that opens it.
  std::vector<RiseFall<float>> passed_;
  std::vector<EndSlack> slacks_;
};

}  // namespace

Timer::Timer(const Design& design, const TimingData& timing)
    : design_(design), graph_(design, timing), delay_model_(design, timing) {}

TimingEstimate Timer::analyze(const Wiring& wiring, Detail detail) const {
  const float clock_level_delay =
      wiring.awaits_clock_trees ? timer_parameters.clock_level_delay * delay_model_.gate_delay()
                                : 0;
  return Analysis(graph_, delay_model_.delays_of(graph_, wiring), clock_level_delay).run(detail);
}

double Timer::work() const {
  return timer_parameters.work_per_arc * static_cast<double>(graph_.arcs.size()) +
         timer_parameters.work_per_step * static_cast<double>(graph_.steps.size()) +
         timer_parameters.work_per_pin * static_cast<double>(design_.pins.size());
}

Wiring wiring_of(const Design& design, const Placement& placement, Buffering buffering) {
  Wiring wiring{.buffering = buffering};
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
