#include "placers/chip/timing/path_ends.hpp"

namespace quoin {
namespace {

float pulse_width(const ClockNetwork& clocks, ClockEdge opening) {
  return clocks.separation(opening, opening.opposite());
}

/// Whether the check is on data that passes the cell while it is open.
bool is_of_latch(const InstanceArc& check) {
  return check.cell->is_latch && std::ranges::any_of(check.cell->arcs, [&](const TimingArc& arc) {
           return arc.kind == ArcKind::latch && arc.from == check.arc->to;
         });
}

void add_check(const InstanceArc& check, const ClockNetwork& clocks, bool has_max_delays,
               std::vector<PathEnd>& ends) {
  const std::vector<ClockArrival> arrivals = clocks.at(check.from);
  if (arrivals.empty() && has_max_delays) ends.push_back({check.to, {}, &check});
  for (const ClockArrival& arrival : arrivals) {
    if (arrival.edge != check.arc->clock_edge()) continue;
    PathEnd& end = ends.emplace_back(PathEnd{check.to, arrival, &check});
    const auto opening = std::ranges::find_if(arrivals, [&](const ClockArrival& other) {
      return other.edge != arrival.edge && other.clock == arrival.clock.opposite();
    });
    if (!is_of_latch(check) || opening == arrivals.end()) continue;
    end.capture = *opening;
    end.open_time = pulse_width(clocks, opening->clock) + arrival.early() - opening->early();
  }
}

/// The nets from which logic leads to a register's clock.
std::vector<bool> clocking_nets(const Design& design, const TimedPins& pins,
                                const std::vector<std::vector<const InstanceArc*>>& into) {
  std::vector<bool> is_clocking(design.nets.size());
  std::vector<int> waiting;
  for (const InstanceArc& arc : pins.arcs) {
    if (arc.kind == ArcKind::launch && arc.from >= 0) waiting.push_back(arc.from);
  }
  while (!waiting.empty()) {
    const int net = pins.net_of_pin[waiting.back()];
    waiting.pop_back();
    if (is_clocking[net]) continue;
    is_clocking[net] = true;
    for (const InstanceArc* arc : into[net]) waiting.push_back(arc->from);
  }
  return is_clocking;
}

/// Where a plain AND or OR gates a clock, its enable must be steady before the pulse begins.
void add_gate_checks(const Design& design, const TimedPins& pins, const ClockNetwork& clocks,
                     std::vector<PathEnd>& ends) {
  std::vector<std::vector<const InstanceArc*>> into(design.nets.size());
  for (const InstanceArc& arc : pins.arcs) {
    if (arc.kind == ArcKind::combinational && clocks.is_clock_net(pins.net_of_pin[arc.to]))
      into[pins.net_of_pin[arc.to]].push_back(&arc);
  }
  const std::vector<bool> is_clocking = clocking_nets(design, pins, into);
  for (std::size_t net = 0; net < into.size(); ++net) {
    for (const InstanceArc* enable : into[net]) {
      const std::optional<TruthTable>& function = enable->cell->pins[enable->arc->to].function;
      if (!is_clocking[net] || !function || enable->cell->is_clock_gate ||
          clocks.is_source(enable->to) || !clocks.at(enable->from).empty())
        continue;
      const auto shut = function->controlling_value(enable->arc->from);
      for (const InstanceArc* clock : into[net]) {
        const auto idle =
            clock->to == enable->to ? function->controlling_value(clock->arc->from) : std::nullopt;
        if (!shut || !idle || shut->second != idle->second) continue;
        for (const ClockArrival& arrival : clocks.at(clock->from)) {
          if (arrival.edge == (idle->first ? 1 : 0)) ends.push_back({enable->from, arrival});
        }
      }
    }
  }
}

void add_output_ports(const Design& design, const TimingConstraints& sdc,
                      const ClockNetwork& clocks, bool has_max_delays, std::vector<PathEnd>& ends) {
  for (int pin = 0; pin < std::ssize(design.pins); ++pin) {
    const Pin& drawn = design.pins[pin];
    if (drawn.owner != Owner::terminal) continue;
    const auto given = sdc.output_delays.find(pin);
    if (given == sdc.output_delays.end()) {
      if (has_max_delays && design.terminals[drawn.terminal()].direction != Direction::input)
        ends.push_back({.pin = pin, .is_port = true});
      continue;
    }
    for (const PortDelay& port : given->second) {
      if (port.clock && clocks.waveform(port.clock.clock).period == 0) continue;
      ends.push_back({pin,
                      clocks.outside(port),
                      nullptr,
                      {port.delays[0].value_or(unreached), port.delays[1].value_or(unreached)},
                      true});
    }
  }
}

/// As OpenSTA has a maximum delay. At a latch it counts from the start of the launching cycle, and
/// only at a register does the capture's latency count.
Deadline limited(const PathException& limit, const ClockNetwork& clocks, const Launch& launch,
                 const PathEnd& end, float skew) {
  if (end.is_clock_gate() && limit.to.kind == PathPoint::Kind::clocks) return {};
  const float edge = end.open_time && launch.clock
                         ? clocks.waveform(launch.clock.clock).edges[launch.clock.edge]
                         : 0;
  if (limit.ignores_latency)
    return {.time = limit.amount + (launch.is_clock ? -edge : launch.latency),
            .is_final = end.open_time.has_value()};
  return {limit.amount - edge +
          (end.is_clock_gate() ? 0 : skew - (end.is_port ? end.capture.early() : 0))};
}

}  // namespace

std::vector<PathEnd> find_path_ends(const Design& design, const TimingConstraints& sdc,
                                    const TimedPins& pins, const ClockNetwork& clocks,
                                    bool has_max_delays) {
  std::vector<PathEnd> ends;
  for (const InstanceArc& arc : pins.arcs) {
    if (arc.kind == ArcKind::setup) add_check(arc, clocks, has_max_delays, ends);
  }
  add_gate_checks(design, pins, clocks, ends);
  add_output_ports(design, sdc, clocks, has_max_delays, ends);
  std::erase_if(ends, [&](const PathEnd& end) { return clocks.is_source(end.pin); });
  std::ranges::stable_sort(ends, {}, &PathEnd::pin);
  return ends;
}

Deadline deadline_of(const TimingConstraints& sdc, const ClockNetwork& clocks, const Launch& launch,
                     const PathEnd& end, const PathException* exception, bool is_passage) {
  using Kind = PathException::Kind;
  const ClockEdge capture = end.capture.clock;
  const auto is = [&](Kind kind) { return exception != nullptr && exception->kind == kind; };
  // As in OpenSTA, a latch also passes on data of an unrelated clock.
  const bool are_related = is_passage || !clocks.are_unrelated(launch.clock.clock, capture.clock);
  const auto between = sdc.clock_uncertainties.find({launch.clock, capture});
  const float skew =
      end.capture.early() -
      (between != sdc.clock_uncertainties.end() ? between->second : end.capture.uncertainty);
  if (is(Kind::max_delay))
    return !is_passage && (are_related || end.check == nullptr)
               ? limited(*exception, clocks, launch, end, skew)
               : Deadline{};
  if (is(Kind::false_path) || !launch.clock || !capture || !are_related) return {};

  const float cycle = end.open_time ? clocks.separation(launch.clock, capture.opposite()) -
                                          pulse_width(clocks, capture)
                                    : clocks.separation(launch.clock, capture);
  const float more =
      is(Kind::multicycle)
          ? (exception->amount - 1) *
                clocks.waveform((exception->counts_launches ? launch.clock : capture).clock).period
          : 0;
  return {cycle + more + skew, is_passage ? std::optional(cycle) : std::nullopt};
}

}  // namespace quoin
