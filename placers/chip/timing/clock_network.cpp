#include "placers/chip/timing/clock_network.hpp"

#include <bit>
#include <cmath>
#include <utility>

namespace quoin {
namespace {

/// Two clocks are compared over at most this many launches.
constexpr int most_launches = 1000;

/// The first of the places that has an entry.
const EarlyLate* find_latency(const std::map<ClockPlace, EarlyLate>& latencies,
                              std::initializer_list<ClockPlace> places) {
  for (const ClockPlace& place : places) {
    if (const auto found = latencies.find(place); found != latencies.end()) return &found->second;
  }
  return nullptr;
}

void take_latency(const EarlyLate* latency, int edge, float& early, float& late) {
  if (latency == nullptr) return;
  early = latency->early[edge].value_or(early);
  late = latency->late[edge].value_or(late);
}

Waveform generated(const ClockGeneration& how, const Waveform& master) {
  Waveform own;
  if (!how.edges.empty()) {
    const auto time_of = [&](int index) {
      const auto [edge, shift] = how.edges[index];
      const int cycles = edge / 2;
      return master.edges[edge % 2] + static_cast<float>(cycles) * master.period + shift;
    };
    own = {time_of(2) - time_of(0), {time_of(0), time_of(1)}};
  } else if (how.divisor > 1 && std::has_single_bit(static_cast<unsigned>(how.divisor))) {
    // Such a clock comes from a counter, which is high for half of the time.
    own.period = master.period * static_cast<float>(how.divisor);
    own.edges = {master.edges[0], master.edges[0] + own.period / 2};
  } else {
    const float scale = static_cast<float>(std::max(how.divisor, 1)) /
                        static_cast<float>(std::max(how.multiplier, 1));
    own = {master.period * scale, {master.edges[0] * scale, master.edges[1] * scale}};
    if (how.duty_cycle) own.edges[1] = own.edges[0] + *how.duty_cycle * own.period;
  }
  if (how.inverts) own.edges = {own.edges[1], own.edges[0] + own.period};
  return own.period > 0 && std::isfinite(own.period) ? own : Waveform{};
}

}  // namespace

ClockNetwork::ClockNetwork(const Design& design, const TimingConstraints& sdc,
                           const TimedPins& pins)
    : sdc_(sdc), pins_(pins), on_net_(design.nets.size()) {
  for (int index = 0; const SdcClock& clock : sdc.clocks) {
    for (const int pin : clock.sources) clocks_of_source_[pin].push_back(index);
    waveforms_.push_back(clock.waveform);
    ++index;
  }
  spread(design);
  generate_waveforms();
}

ClockArrival ClockNetwork::at_source(ClockEdge clock, int pin) const {
  ClockArrival arrival{
      .clock = clock, .edge = clock.edge, .uncertainty = sdc_.clocks[clock.clock].uncertainty};
  take_latency(
      find_latency(sdc_.source_latencies, {{clock.clock, pin}, {-1, pin}, {clock.clock, -1}}),
      clock.edge, arrival.early_source, arrival.late_source);
  take_latency(find_latency(sdc_.latencies, {{clock.clock, -1}}), clock.edge, arrival.early_network,
               arrival.late_network);
  return arrival;
}

std::vector<ClockArrival> ClockNetwork::through(int pin, std::vector<ClockArrival> arrivals) const {
  if (const auto own = clocks_of_source_.find(pin); own != clocks_of_source_.end()) {
    for (ClockArrival& arrival : arrivals) arrival.is_replaced = true;
    for (const int clock : own->second) {
      for (const int edge : {0, 1}) arrivals.push_back(at_source({clock, edge}, pin));
    }
  }
  const auto uncertainty = sdc_.pin_uncertainties.find(pin);
  for (ClockArrival& arrival : arrivals) {
    for (const int clock : {-1, arrival.clock.clock})
      take_latency(find_latency(sdc_.latencies, {{clock, pin}}), arrival.clock.edge,
                   arrival.early_network, arrival.late_network);
    if (uncertainty != sdc_.pin_uncertainties.end()) arrival.uncertainty = uncertainty->second;
  }
  return arrivals;
}

std::vector<ClockArrival> ClockNetwork::all_at(int pin) const {
  return pin < 0 ? std::vector<ClockArrival>() : through(pin, on_net_[pins_.net_of_pin[pin]]);
}

std::vector<ClockArrival> ClockNetwork::at(int pin) const {
  std::vector<ClockArrival> arrivals = all_at(pin);
  std::erase_if(arrivals, [&](const ClockArrival& arrival) {
    return arrival.is_replaced || waveforms_[arrival.clock.clock].period == 0;
  });
  return arrivals;
}

void ClockNetwork::spread(const Design& design) {
  std::vector<std::vector<const InstanceArc*>> onward(design.nets.size());
  std::vector<int> waiting;
  const auto drive = [&](int pin, std::vector<ClockArrival> arrivals) {
    std::vector<ClockArrival>& known = on_net_[pins_.net_of_pin[pin]];
    const std::size_t before = known.size();
    for (const ClockArrival& arrival : through(pin, std::move(arrivals))) {
      if (std::ranges::count(known, arrival) == 0) known.push_back(arrival);
    }
    if (known.size() > before) waiting.push_back(pins_.net_of_pin[pin]);
  };
  for (const InstanceArc& arc : pins_.arcs) {
    if (arc.kind == ArcKind::combinational) onward[pins_.net_of_pin[arc.from]].push_back(&arc);
  }
  for (const auto& [pin, clocks] : clocks_of_source_) {
    const TimingPin* own = pins_.library_pins[pin];
    const Pin& drawn = design.pins[pin];
    const bool is_load = drawn.owner == Owner::terminal
                             ? design.terminals[drawn.terminal()].direction == Direction::output
                             : own != nullptr && own->direction == Direction::input;
    is_load ? waiting.push_back(pins_.net_of_pin[pin]) : drive(pin, {});
  }
  while (!waiting.empty()) {
    const int net = waiting.back();
    waiting.pop_back();
    for (const InstanceArc* arc : onward[net]) {
      std::vector<ClockArrival> passed;
      for (const ClockArrival& arrival : all_at(arc->from)) {
        for (const int edge : {0, 1}) {
          if (arc->edges.has(arrival.edge, edge)) passed.emplace_back(arrival).edge = edge;
        }
      }
      drive(arc->to, std::move(passed));
    }
  }
}

void ClockNetwork::generate_waveforms() {
  // A master may itself be generated, and come later in the list.
  for (bool has_changed = true; std::exchange(has_changed, false);) {
    for (int clock = 0; clock < std::ssize(waveforms_); ++clock) {
      const std::optional<ClockGeneration>& how = sdc_.clocks[clock].generation;
      if (!how || waveforms_[clock].period > 0) continue;
      int master = how->master;
      for (const ClockArrival& arrival : all_at(how->master_pin)) {
        if (master < 0 && !arrival.is_replaced && arrival.clock.clock != clock)
          master = arrival.clock.clock;
      }
      if (master >= 0 && waveforms_[master].period > 0)
        waveforms_[clock] = generated(*how, waveforms_[master]);
      has_changed = has_changed || waveforms_[clock].period > 0;
    }
  }
}

ClockArrival ClockNetwork::outside(const PortDelay& port) const {
  if (!port.clock) return {};
  const std::vector<int>& sources = sdc_.clocks[port.clock.clock].sources;
  ClockArrival arrival = at_source(port.clock, sources.empty() ? -1 : sources[0]);
  if (port.includes_source_latency) arrival.early_source = arrival.late_source = 0;
  if (port.includes_network_latency) arrival.early_network = arrival.late_network = 0;
  return arrival;
}

std::optional<RiseFall<float>> ClockNetwork::slews(int pin, EdgeValues EarlyLate::*bound) const {
  std::optional<RiseFall<float>> worst;
  for (const ClockArrival& arrival : all_at(pin)) {
    const EdgeValues& given = sdc_.clocks[arrival.clock.clock].slew.*bound;
    RiseFall<float> own{given[0].value_or(0), given[1].value_or(0)};
    for (const int edge : {0, 1}) {
      const float other = worst.value_or(own)[edge];
      own[edge] =
          bound == &EarlyLate::late ? std::max(own[edge], other) : std::min(own[edge], other);
    }
    worst = own;
  }
  return worst;
}

bool ClockNetwork::are_unrelated(int a, int b) const {
  if (a < 0 || b < 0 || a == b) return false;
  return std::ranges::any_of(sdc_.clock_groups, [&](const auto& groups) {
    const auto has = [](const std::vector<int>& group, int clock) {
      return std::ranges::count(group, clock) > 0;
    };
    if (groups.size() == 1) return has(groups[0], a) != has(groups[0], b);
    for (const std::vector<int>& one : groups) {
      for (const std::vector<int>& other : groups) {
        if (&one != &other && has(one, a) && has(other, b)) return true;
      }
    }
    return false;
  });
}

float ClockNetwork::separation(ClockEdge launch, ClockEdge capture) const {
  const auto [entry, is_new] = separations_.try_emplace({launch, capture});
  if (!is_new) return entry->second;
  const Waveform& from = waveforms_[launch.clock];
  const Waveform& to = waveforms_[capture.clock];
  const double tolerance = 1e-4 * std::min(from.period, to.period);
  double least = to.period;
  for (int cycle = 0; cycle < most_launches; ++cycle) {
    const double start = static_cast<double>(cycle) * from.period;
    if (cycle > 0 && std::abs(std::remainder(start, to.period)) < tolerance) break;
    const double offset = to.edges[capture.edge] - from.edges[launch.edge] - start;
    const double wait = offset - to.period * std::floor(offset / to.period);
    if (wait > tolerance) least = std::min(least, wait);
  }
  return entry->second = static_cast<float>(least);
}

}  // namespace quoin
