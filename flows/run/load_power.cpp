#include "flows/run/load_power.hpp"

#include "flows/writers/pdngen.hpp"
#include "parsers/power/given_power.hpp"
#include "parsers/power/power_script.hpp"

namespace quoin {
namespace {

/// What tapcell and cut_rows take, in microns.
constexpr RealPoint default_row_halo{2, 2};

}  // namespace

Size row_halo_of(const Request& request, Reading& reading) {
  const RealPoint halo = request.row_halo.value_or(default_row_halo);
  return {reading.scale(halo.x, {}, "--row-halo"), reading.scale(halo.y, {}, "--row-halo")};
}

void load_power_grid(const Request& request, Files& files, Circuit& circuit, Reading& reading) {
  const bool plans = std::ranges::count(request.outputs, "pdngen", &Output::format) > 0;
  const bool has_script = !request.power_grid.empty();
  if (!circuit.def || !circuit.constraints.outline) {
    if (has_script) throw InputError("--power-grid needs a DEF or a netlist, with a floor");
    return;
  }
  if (plans && has_script)
    throw InputError(
        "--export pdngen plans a grid for a floor that has none, but --power-grid gives one");
  std::optional<PowerGrid> grid =
      has_script ? read_power_script(files.open(request.power_grid), circuit, files, reading)
      : plans    ? read_power_script(Source("<planned grid>", planned_power_script(circuit.design)),
                                     circuit, files, reading)
                 : given_power_grid(circuit);
  if (!grid) return;
  grid->row_halo = row_halo_of(request, reading);
  const auto chip = std::make_shared<Chip>(*circuit.design.chip);
  chip->power = std::move(grid);
  circuit.design.chip = chip;
}

}  // namespace quoin
