// The SDC commands that make clocks, and give them latencies, slews and uncertainties.
#include <fmt/format.h>

#include "floorplan/timing/pin_names.hpp"
#include "parsers/sdc/sdc_interpreter.hpp"

namespace quoin::sdc {
namespace {

constexpr std::size_t most_clocks = 1000;

/// A clock that loses its last source is gone, with the delays that refer to it.
void take_sources(Interpreter& sdc, const SdcClock& taker) {
  for (int index = 0; SdcClock & other : sdc.constraints.clocks) {
    const int clock = index++;
    const auto taken = std::erase_if(
        other.sources, [&](int pin) { return std::ranges::count(taker.sources, pin) > 0; });
    if (taken == 0 || !other.sources.empty() || other.name == taker.name) continue;
    other = {};
    for (auto* ports : {&sdc.constraints.input_delays, &sdc.constraints.output_delays}) {
      for (auto& [pin, delays] : *ports)
        std::erase_if(delays, [&](const PortDelay& port) { return port.clock.clock == clock; });
      std::erase_if(*ports, [](const auto& port) { return port.second.empty(); });
    }
  }
}

void add_clock(Interpreter& sdc, const CommandArguments& arguments, SdcClock clock) {
  if (!arguments.rest().empty()) clock.sources = sdc.queries.drivers_in(arguments.rest()[0]);
  if (!arguments.has("-name") && !arguments.rest().empty() && clock.sources.empty())
    return sdc.notice("a clock with no name and no source is not made");
  clock.name = arguments.has("-name") || clock.sources.empty()
                   ? std::string(arguments.value("-name"))
                   : full_name(sdc.design, sdc.design.pins[clock.sources[0]]);
  if (!arguments.has("-add")) take_sources(sdc, clock);
  std::vector<SdcClock>& clocks = sdc.constraints.clocks;
  const auto same = std::ranges::find(clocks, clock.name, &SdcClock::name);
  if (same != clocks.end()) {
    clock.slew = same->slew;
    clock.uncertainty = same->uncertainty;
    *same = std::move(clock);
  } else if (clocks.size() < most_clocks) {
    clocks.push_back(std::move(clock));
  } else {
    arguments.fail(fmt::format("there may be at most {} clocks", most_clocks));
  }
}

void create_clock(Interpreter& sdc, const CommandArguments& a) {
  constexpr float shortest_period = 1e-6F;
  const float period = sdc.time(a, a.value("-period"));
  if (!(period >= shortest_period) || !std::isfinite(period)) a.fail("the period must be positive");
  Waveform waveform{period, {0, period / 2}};
  if (a.has("-waveform")) {
    const std::vector<std::string> edges = SafeInterpreter::elements_of(a.value("-waveform"));
    if (edges.size() < 2) a.fail("-waveform needs a rising and a falling edge");
    if (edges.size() > 2) sdc.notice("only the first pulse of a -waveform is timed");
    waveform.edges = {sdc.time(a, edges[0]), sdc.time(a, edges[1])};
  }
  add_clock(sdc, a, {.waveform = waveform});
}

void create_generated_clock(Interpreter& sdc, const CommandArguments& a) {
  ClockGeneration how{.inverts = a.has("-invert")};
  if (a.has("-master_clock")) {
    for (const int clock : sdc.queries.clocks_in(a.value("-master_clock"))) how.master = clock;
  }
  if (how.master < 0) {
    for (const int pin : sdc.queries.drivers_in(a.value("-source"))) how.master_pin = pin;
  }
  if (a.has("-divide_by")) how.divisor = a.whole(a.value("-divide_by"), 1, "the divisor");
  if (a.has("-multiply_by")) how.multiplier = a.whole(a.value("-multiply_by"), 1, "the factor");
  if (a.has("-duty_cycle"))
    how.duty_cycle = static_cast<float>(a.number(a.value("-duty_cycle")) / 100);
  if (a.has("-edges")) {
    const auto edges = SafeInterpreter::elements_of(a.value("-edges"));
    const auto shifts =
        SafeInterpreter::elements_of(a.has("-edge_shift") ? a.value("-edge_shift") : "0 0 0");
    if (edges.size() != 3 || shifts.size() != 3)
      throw NotModelled{"create_generated_clock without just three -edges"};
    for (std::size_t index = 0; index < edges.size(); ++index)
      how.edges.emplace_back(a.whole(edges[index], 1, "an edge") - 1, sdc.time(a, shifts[index]));
  }
  add_clock(sdc, a, {.generation = std::move(how)});
}

void set_early_and_late(EarlyLate& values, const CommandArguments& a, float value) {
  const auto chooses = [&](const char* own, const char* other) {
    return a.has(own) || !a.has(other);
  };
  for (const int edge : a.edges()) {
    if (chooses("-min", "-max") && chooses("-early", "-late")) values.early[edge] = value;
    if (chooses("-max", "-min") && chooses("-late", "-early")) values.late[edge] = value;
  }
}

/// The clocks of a list, and its pins each with the clock -1.
std::vector<ClockPlace> clock_places(Interpreter& sdc, std::string_view list) {
  std::vector<ClockPlace> places;
  for (const Object object : sdc.queries.objects_in(list, {Kind::clock, Kind::port, Kind::pin})) {
    if (object.kind == Kind::clock) places.emplace_back(object.index, -1);
    for (const int pin : sdc.objects.pins_of(object)) places.emplace_back(-1, pin);
  }
  return places;
}

void set_clock_latency(Interpreter& sdc, const CommandArguments& a) {
  const float latency = sdc.time(a, a.word(0, "the time"));
  auto& all = a.has("-source") ? sdc.constraints.source_latencies : sdc.constraints.latencies;
  for (const auto& [clock, pin] : clock_places(sdc, a.word(1, "the clock"))) {
    for (const int own : pin >= 0 && a.has("-clock") ? sdc.queries.clocks_in(a.value("-clock"))
                                                     : std::vector{clock})
      set_early_and_late(all[{own, pin}], a, latency);
  }
}

std::vector<ClockEdge> clock_edges(Interpreter& sdc, const CommandArguments& a,
                                   std::string_view end) {
  std::vector<ClockEdge> found;
  for (const auto& [list, edges] : a.points(end)) {
    for (const int clock : sdc.queries.clocks_in(list)) {
      for (const int edge : {0, 1}) {
        if (edges[edge]) found.push_back({clock, edge});
      }
    }
  }
  return found;
}

void set_clock_uncertainty(Interpreter& sdc, const CommandArguments& a) {
  const float uncertainty = sdc.time(a, a.word(0, "the time"));
  if (a.points("from").empty() != a.points("to").empty()) a.fail("-from and -to go together");
  const std::vector<ClockEdge> captures = clock_edges(sdc, a, "to");
  for (const ClockEdge launch : clock_edges(sdc, a, "from")) {
    for (const ClockEdge capture : captures) {
      if (std::ranges::count(a.edges(), capture.edge) > 0)
        sdc.constraints.clock_uncertainties[{launch, capture}] = uncertainty;
    }
  }
  if (!a.points("from").empty()) return;
  for (const auto& [clock, pin] : clock_places(sdc, a.word(1, "the clock")))
    (pin < 0 ? sdc.constraints.clocks[clock].uncertainty : sdc.constraints.pin_uncertainties[pin]) =
        uncertainty;
}

void set_clock_transition(Interpreter& sdc, const CommandArguments& a) {
  for (const int clock : sdc.queries.clocks_in(a.word(1, "the clock")))
    set_early_and_late(sdc.constraints.clocks[clock].slew, a, sdc.time(a, a.word(0, "the time")));
}

void set_clock_groups(Interpreter& sdc, const CommandArguments& a) {
  std::vector<std::vector<int>> groups;
  for (const std::string_view list : a.all("-group")) groups.push_back(sdc.queries.clocks_in(list));
  std::erase(groups, std::vector<int>());
  if (!a.has("-allow_paths")) sdc.constraints.clock_groups.push_back(std::move(groups));
}

}  // namespace

void define_clock_commands(Interpreter& sdc) {
  const auto with_sdc = [&](auto command) { return std::bind_front(command, std::ref(sdc)); };
  sdc.command("create_clock", "-add ", "-name -period -waveform -comment ", with_sdc(create_clock));
  sdc.command("create_generated_clock", "-add -invert -combinational ",
              "-name -source -master_clock -divide_by -multiply_by -duty_cycle -edges -edge_shift "
              "-comment ",
              with_sdc(create_generated_clock));
  sdc.command("set_clock_latency", "-source -min -max -early -late -rise -fall ", "-clock ",
              with_sdc(set_clock_latency));
  sdc.setup_command("set_clock_uncertainty", "-setup -hold -rise -fall ",
                    "-from -to -rise_from -fall_from -rise_to -fall_to ",
                    with_sdc(set_clock_uncertainty));
  sdc.command("set_clock_transition", "-min -max -rise -fall ", "", with_sdc(set_clock_transition));
  sdc.command("set_clock_groups",
              "-asynchronous -logically_exclusive -physically_exclusive -allow_paths ",
              "-group -name -comment ", with_sdc(set_clock_groups));
}

}  // namespace quoin::sdc
