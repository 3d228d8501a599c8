#include "flows/writers/reports/review.hpp"

#include <fmt/format.h>

#include "floorplan/metrics/wirelength.hpp"
#include "floorplan/timing/pin_names.hpp"

namespace quoin {
namespace {

/// What a macro's nets have. A clock's or a reset's spans the chip wherever the macro is.
struct MacroNets {
  static constexpr int most_pins = 400;

  double length = 0;
  float slack = unconstrained;
  double congestion = 0;
};

std::vector<MacroNets> nets_by_macro(const Result& result) {
  const Design& design = result.design;
  std::vector<MacroNets> all(design.blocks.size());
  std::vector<NetId> last_net(design.blocks.size());
  for (const NetId id : design.nets.ids()) {
    const Net& net = design.nets[id];
    for (const Pin& pin :
         net.pin_count > MacroNets::most_pins ? std::span<const Pin>() : design.pins_of(net)) {
      if (pin.owner != Owner::block || last_net[pin.index] == id) continue;
      last_net[pin.index] = id;
      MacroNets& own = all[pin.index];
      own.length += net_bounds(design, result.placement(), net).half_perimeter();
      if (result.timing) own.slack = std::min(own.slack, result.timing->net_slacks[id.index()]);
      if (!result.routing) continue;
      const BinGrid& grid = result.routing->grid;
      const RealPoint at = grid.in_bins(*pin_position(design, result.placement(), pin));
      own.congestion = std::max(
          own.congestion,
          result.routing
              ->congestion[static_cast<int>(at.y) * grid.columns + static_cast<int>(at.x)]);
    }
  }
  return all;
}

}  // namespace

DataflowTracer tracer_for(const Result& result) {
  return {result.design, result.timing_data ? &result.timing_data->library : nullptr};
}

std::string text_of(const Dataflow& flow) {
  return fmt::format("{} bit{} {} {} {}, through {} register{}", flow.bits,
                     flow.bits == 1 ? "" : "s", flow.is_outgoing ? "to" : "from", flow.kind_name(),
                     flow.name, flow.hops == 0 ? "no" : std::to_string(flow.hops),
                     flow.hops > 1 ? "s" : "");
}

std::vector<std::vector<std::pair<std::string_view, double>>> macro_figures(const Result& result) {
  std::vector<std::vector<std::pair<std::string_view, double>>> figures(
      result.design.blocks.size());
  if (!result.cost) return figures;
  const Units& units = result.design.units;
  const std::vector<double> faults = fault_penalty_by_macro(
      {result.design, result.constraints, Objective::wirelength}, result.placement());
  for (std::size_t macro = 0; const MacroNets& nets : nets_by_macro(result)) {
    const double wiring = units.to_input(result.cost->wiring());
    auto& own = figures[macro];
    own = {{"wire", std::round(units.to_input(nets.length))},
           {"faults", std::round(wiring * faults[macro])}};
    own.emplace_back("warnings",
                     std::ranges::count_if(result.verdict.warnings, [&](const Violation& warning) {
                       return std::ranges::count(warning.blocks, macro) > 0;
                     }));
    if (result.routing) own.emplace_back("congestion", std::round(100 * nets.congestion) / 100);
    if (nets.slack != unconstrained)
      own.emplace_back("slack", std::round(1e4 * result.in_time_units(nets.slack)) / 1e4);
    ++macro;
  }
  return figures;
}

std::vector<PathStage> stages_of(const Result& result, const TimingEstimate::Path& path) {
  const Design& design = result.design;
  std::vector<PathStage> stages;
  std::optional<RealPoint> last;
  for (std::size_t index = 0; index < path.pins.size(); ++index) {
    const Pin& pin = design.pins[path.pins[index]];
    const MasterId master = pin.owner == Owner::cell    ? design.cells[pin.cell()].master
                            : pin.owner == Owner::block ? design.blocks[pin.index].master
                                                        : MasterId();
    const std::optional<RealPoint> at =
        result.routability ? pin_position(design, result.placement(), pin) : std::nullopt;
    const float step = path.arrivals[index] - (index > 0 ? path.arrivals[index - 1] : 0);
    stages.push_back(
        {full_name(design, pin), master ? design.chip->library.masters[master].name : "",
         at && last ? design.units.to_input(std::abs(at->x - last->x) + std::abs(at->y - last->y))
                    : 0,
         result.in_time_units(path.wire_delays[index]),
         index + 1 < path.pins.size() ? result.in_time_units(step - path.wire_delays[index]) : 0,
         result.in_time_units(path.arrivals[index])});
    last = at;
  }
  return stages;
}

}  // namespace quoin
