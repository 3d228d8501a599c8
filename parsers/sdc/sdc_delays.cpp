// The SDC commands for what lies outside the ports, and for factors on all delays.
#include <fmt/format.h>

#include "parsers/sdc/sdc_interpreter.hpp"

namespace quoin::sdc {
namespace {

/// The pins of the ports among some objects, but for those of the direction `wrong`.
std::vector<int> port_pins(Interpreter& sdc, const CommandArguments& a, std::string_view list,
                           Direction wrong) {
  std::vector<int> pins = sdc.queries.pins_in(list);
  const auto dropped = std::erase_if(pins, [&](int pin) {
    const Pin& own = sdc.design.pins[pin];
    return own.owner != Owner::terminal || sdc.design.terminals[own.terminal()].direction == wrong;
  });
  if (dropped > 0)
    sdc.notice(fmt::format("{} has an effect only on {} ports", a.command(),
                           wrong == Direction::input ? "output" : "input"));
  return pins;
}

void set_delay_of_port(std::vector<PortDelay>& delays, const CommandArguments& a, ClockEdge clock,
                       float delay) {
  const bool adds = a.has("-add_delay");
  if (!adds) std::erase_if(delays, [&](const PortDelay& old) { return old.clock != clock; });
  if (std::ranges::count(delays, clock, &PortDelay::clock) == 0) delays.push_back({clock});
  PortDelay& port = *std::ranges::find(delays, clock, &PortDelay::clock);
  port.includes_source_latency = a.has("-source_latency_included");
  port.includes_network_latency = a.has("-network_latency_included");
  if (a.is_only_for_hold()) return;
  for (const int edge : a.edges())
    port.delays[edge] = adds ? std::max(port.delays[edge].value_or(delay), delay) : delay;
}

void set_port_delay(Interpreter& sdc, const CommandArguments& a, bool is_input) {
  const float delay = sdc.time(a, a.word(0, "the delay"));
  const std::vector<int> clocks =
      a.has("-clock") ? sdc.queries.clocks_in(a.value("-clock")) : std::vector{-1};
  auto& all = is_input ? sdc.constraints.input_delays : sdc.constraints.output_delays;
  for (const int pin : port_pins(sdc, a, a.word(1, "the list of ports"),
                                 is_input ? Direction::output : Direction::input)) {
    for (const int clock : clocks) {
      // A clock's own port keeps its edges, as in `set_input_delay -clock c [all_inputs]`.
      if (is_input && clock >= 0 &&
          std::ranges::count(sdc.constraints.clocks[clock].sources, pin) > 0)
        continue;
      set_delay_of_port(all[pin], a, {clock, clock >= 0 && a.has("-clock_fall") ? 1 : 0}, delay);
    }
  }
}

void set_load(Interpreter& sdc, const CommandArguments& a) {
  const auto load = static_cast<float>(a.number(a.word(0, "the load")) * sdc.capacitance_unit);
  for (const Object object :
       sdc.queries.objects_in(a.word(1, "the list of ports"), {Kind::port, Kind::net})) {
    if (object.kind == Kind::net) {
      sdc.constraints.net_loads[object.index] = {load, a.has("-subtract_pin_load")};
    } else if (object.kind != Kind::port) {
      sdc.notice("set_load has an effect only on ports and nets");
    }
    for (const int pin :
         object.kind == Kind::port ? sdc.objects.pins_of(object) : std::vector<int>()) {
      PortLoad& own = sdc.constraints.port_loads[pin];
      for (const int edge : a.edges())
        (a.has("-wire_load") && !a.has("-pin_load") ? own.wire : own.pins)[edge] = load;
    }
  }
}

void set_input_transition(Interpreter& sdc, const CommandArguments& a) {
  for (const int pin : port_pins(sdc, a, a.word(1, "the list of ports"), Direction::output)) {
    for (const int edge : a.edges())
      sdc.constraints.input_slews[pin][edge] = sdc.time(a, a.word(0, "the time"));
  }
}

/// From the first of the cell's pins that suits. Of several arcs between two pins the last counts.
std::optional<DrivingCell> driver_of(const TimingCell& cell, const CommandArguments& a,
                                     RiseFall<float> input_slews) {
  std::vector<const TimingArc*> arcs;
  for (const TimingArc& arc : cell.arcs) {
    if (arc.kind != ArcKind::setup &&
        (!a.has("-pin") || cell.pins[arc.to].name == a.value("-pin")) &&
        (!a.has("-from_pin") || cell.pins[arc.from].name == a.value("-from_pin")))
      arcs.push_back(&arc);
  }
  if (arcs.empty()) return std::nullopt;
  const TimingArc* first = std::ranges::min(arcs, {}, &TimingArc::from);
  DrivingCell driver{.output = cell.pins[first->to]};
  for (const TimingArc* arc : arcs) {
    for (const int edge : {0, 1}) {
      if (arc->from != first->from || arc->to != first->to || arc->delays[edge].empty()) continue;
      driver.arc.delays[edge] = arc->delays[edge];
      driver.arc.slews[edge] = arc->slews[edge];
      driver.input_slews[edge] =
          cell.slew_scale * input_slews[arc->edges.has(1 - edge, edge) ? 1 - edge : edge];
    }
  }
  return driver;
}

void set_driving_cell(Interpreter& sdc, const CommandArguments& a, const CellReader& read_cell) {
  // A name may come with its library's.
  const std::string_view given = a.value("-lib_cell");
  const std::string_view name = given.substr(given.rfind('/') + 1);
  const auto& cells = sdc.timing.library.cells;
  if (read_cell && !cells.contains(name)) read_cell(name);
  if (!cells.contains(name))
    return sdc.notice(fmt::format("no Liberty file has the driving cell {}", quote(name)));
  const auto slew = [&](const char* option) {
    return a.has(option) ? sdc.time(a, a.value(option)) : 0;
  };
  const std::optional<DrivingCell> driver =
      driver_of(cells.find(name)->second, a,
                {slew("-input_transition_rise"), slew("-input_transition_fall")});
  if (!driver)
    return sdc.notice(
        fmt::format("the driving cell {} has no arc between those pins", quote(name)));
  for (const int pin : port_pins(sdc, a, a.word(0, "the list of ports"), Direction::output))
    sdc.constraints.driving_cells[pin] = *driver;
}

void set_timing_derate(Interpreter& sdc, const CommandArguments& a) {
  if (a.rest().size() > 1) throw NotModelled{"set_timing_derate for some objects"};
  const auto factor = static_cast<float>(a.number(a.word(0, "the factor")));
  if (factor <= 0) a.fail("the factor must be positive");
  const auto apply = [&](Derates& derates) {
    const bool is_for_delays =
        !a.has("-cell_delay") && !a.has("-net_delay") && !a.has("-cell_check");
    if (is_for_delays || a.has("-cell_delay")) derates.cells = factor;
    if (is_for_delays || a.has("-net_delay")) derates.wires = factor;
    if (a.has("-cell_check")) derates.checks = factor;
  };
  if (a.has("-data") || !a.has("-clock")) apply(sdc.constraints.derates);
  if (a.has("-clock") || !a.has("-data")) apply(sdc.constraints.clock_derates);
}

}  // namespace

void define_delay_commands(Interpreter& sdc, const CellReader& read_cell) {
  for (const bool is_input : {true, false})
    sdc.command(is_input ? "set_input_delay" : "set_output_delay",
                "-min -max -rise -fall -add_delay -clock_fall -source_latency_included "
                "-network_latency_included ",
                "-clock ",
                [&, is_input](const CommandArguments& a) { set_port_delay(sdc, a, is_input); });
  sdc.setup_command("set_load", "-min -max -rise -fall -pin_load -wire_load -subtract_pin_load ",
                    "", [&](const CommandArguments& a) { set_load(sdc, a); });
  sdc.setup_command("set_input_transition", "-min -max -rise -fall ", "-clock ",
                    [&](const CommandArguments& a) { set_input_transition(sdc, a); });
  sdc.setup_command(
      "set_driving_cell", "-min -max -dont_scale -no_design_rule ",
      "-lib_cell -library -pin -from_pin -input_transition_rise -input_transition_fall ",
      [&](const CommandArguments& a) { set_driving_cell(sdc, a, read_cell); });
  sdc.setup_command("set_timing_derate",
                    "-early -late -clock -data -cell_delay -net_delay -cell_check ", "",
                    [&](const CommandArguments& a) { set_timing_derate(sdc, a); });
}

}  // namespace quoin::sdc
