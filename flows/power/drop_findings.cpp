#include "flows/power/drop_findings.hpp"

#include <fmt/format.h>

#include "floorplan/chip/pin_shape.hpp"
#include "floorplan/support/names.hpp"
#include "flows/power/strap_sizing.hpp"
#include "placers/chip/timing/timer.hpp"

namespace quoin {
namespace {

/// Beyond this a solve takes minutes and gigabytes.
constexpr std::size_t most_solved_vias = 4'000'000;
constexpr std::array source_names{"the supply points", "the supply pads", "the grid's pins",
                                  "the ends of the highest straps"};

InstanceWatts watts_of(const Result& result) {
  const Buffering buffering = result.is_estimate ? Buffering::to_come : Buffering::done;
  return instance_watts(result.design, *result.timing_data,
                        wiring_of(result.design, result.placement(), buffering));
}

std::string amount_text(double drop, double volts) {
  return fmt::format("{:.3g} mV ({:.3g}%)", 1e3 * drop, 100 * drop / volts);
}

std::string place_text(const Result& result, Point at) {
  const Coord micron = result.design.units.steps;
  return result.design.units.text(Point{at.x / micron * micron, at.y / micron * micron});
}

std::string worst_text(const Result& result, const SupplyDrop& drop) {
  const Point at = on_grid(place_of_instance(result.placement(), drop.worst_instance).box.center());
  return fmt::format("{} at {}", amount_text(drop.worst, drop.volts), place_text(result, at));
}

std::string remedy_for(const Result& result, const SupplyDrop& drop) {
  const PowerGrid& grid = *result.design.chip->power;
  if (const std::optional<FurtherPad>& pad = drop.further_pad)
    return fmt::format("a further {} pad at {} would help most, and leave {}",
                       grid.supplies[drop.supply], place_text(result, pad->at),
                       amount_text(pad->drop, drop.volts));
  if (!grid.is_planned) return "it needs wider or closer straps there";
  return result.design.chip->flow.max_drop ? "no straps that were tried do better"
                                           : "--max-drop would size the straps";
}

Violation finding_of(const Result& result, const SupplyDrop& drop, double limit) {
  const Design& design = result.design;
  const bool is_macro = drop.worst_instance < design.block_count();
  const Rect& box = place_of_instance(result.placement(), drop.worst_instance).box;
  return {"drop", is_macro ? std::vector{drop.worst_instance} : std::vector<int>(),
          fmt::format("{} drops by {}, at {} {}, which is over {:g}%; {}",
                      design.chip->power->supplies[drop.supply], worst_text(result, drop),
                      is_macro ? "block" : "cell",
                      quote(unescaped(name_of_instance(design, drop.worst_instance))), 100 * limit,
                      remedy_for(result, drop)),
          is_macro ? box : grown(box, result.die().size().longer() / 100)};
}

std::string obstacle_to_drop(const Request& request, bool has_cells, const Result& result) {
  if (std::string missing = missing_for_drop(result.design, result.timing_data.get());
      !missing.empty())
    return missing;
  if (!has_cells) return "the cells have no places; --estimate gives them some";
  if (result.outcome.is_unfinished) return "the run was cut off before the cells were spread";
  if (result.power->vias.size() > most_solved_vias)
    return fmt::format("the grid has over {} vias", most_solved_vias);
  // A limit is checked even if that takes a little longer than --time.
  if (needs_drop(request) ? result.cutoff.stop.stop_requested() : result.cutoff.is_reached())
    return "the run was cut off";
  return "";
}

}  // namespace

bool needs_drop(const Request& request) {
  return request.power.max_drop || request.output.has("drop");
}

void require_drop_inputs(const Request& request, const Result& result) {
  if (!needs_drop(request)) return;
  const std::string missing = has_power_grid(result.design)
                                  ? missing_for_drop(result.design, result.timing_data.get())
                                  : "there is no power grid; see --power-grid";
  if (!missing.empty())
    throw InputError(fmt::format("{} needs the voltage drop, but {}",
                                 request.power.max_drop ? "--max-drop" : "--export drop", missing));
}

void size_planned_grid(Result& result) {
  const Chip& chip = *result.design.chip;
  if (!chip.power || !chip.power->is_planned || !chip.flow.max_drop ||
      result.outcome.is_unfinished || !result.fits())
    return;
  result.design.chip = with_sized_straps(result.design, *result.timing_data, result.placement(),
                                         watts_of(result), result.cutoff);
}

std::unique_ptr<const WeakSpots> weak_spots_for(const Problem& problem, const Result& result) {
  if (!has_power_grid(result.design) || !result.design.chip->flow.max_drop ||
      result.design.chip->power->is_planned)
    return nullptr;
  return std::make_unique<const WeakSpots>(problem, *result.timing_data);
}

void check_drop(const Request& request, bool has_cells, Result& result) {
  const std::optional<double> limit = result.design.chip->flow.max_drop;
  std::vector<Violation>& findings = limit ? result.verdict.violations : result.verdict.warnings;
  result.drop.reset();
  result.obstacle_to_drop = obstacle_to_drop(request, has_cells, result);
  if (!result.obstacle_to_drop.empty()) {
    if (needs_drop(request))
      result.verdict.violations.push_back(
          {.kind = "drop",
           .message = "the voltage drop is not known, as " + result.obstacle_to_drop});
    return;
  }
  result.drop = voltage_drop(result.design, *result.timing_data, result.placement(), *result.power,
                             watts_of(result),
                             result.cutoff.is_reached() ? PadAdvice::none : PadAdvice::wanted);
  for (const SupplyDrop& drop : result.drop->supplies) {
    if (drop.share() > limit.value_or(usual_max_drop))
      findings.push_back(finding_of(result, drop, limit.value_or(usual_max_drop)));
  }
}

std::string drop_text(const Result& result) {
  if (!result.drop) return "not known, as " + result.obstacle_to_drop;
  if (result.drop->supplies.empty()) return "not known, as the grid feeds nothing";
  std::vector<std::string> parts;
  std::set<std::string_view> sources;
  for (const SupplyDrop& drop : result.drop->supplies) {
    parts.push_back(result.design.chip->power->supplies[drop.supply] + " " +
                    worst_text(result, drop));
    sources.insert(source_names[static_cast<int>(drop.sources)]);
  }
  return fmt::format("{}, for {:.3g} mW from {}", fmt::join(parts, ", "), 1e3 * result.drop->watts,
                     fmt::join(sources, " and "));
}

}  // namespace quoin
