#include "flows/load/load_power.hpp"

#include "flows/power/grid_planner.hpp"
#include "parsers/pdn/given_power.hpp"
#include "parsers/pdn/power_script.hpp"

namespace quoin {
namespace {

/// What tapcell and cut_rows take, in microns.
constexpr RealPoint default_row_halo{2, 2};

}  // namespace

Size row_halo_of(const PowerOptions& options, Reading& reading) {
  const RealPoint halo = options.row_halo.value_or(default_row_halo);
  return {reading.scale(halo.x, {}, "--row-halo"), reading.scale(halo.y, {}, "--row-halo")};
}

void load_power_grid(const PowerOptions& options, bool plans, Files& files, Circuit& circuit,
                     Reading& reading) {
  const bool has_script = !options.script.empty();
  if (!circuit.def || !circuit.constraints.outline) {
    if (has_script) throw InputError("--power-grid needs a DEF or a netlist, with a floor");
    return;
  }
  if (plans && has_script)
    throw InputError(
        "--export pdngen plans a grid for a floor that has none, but --power-grid gives one");
  const auto chip = std::make_shared<Chip>(*circuit.design.chip);
  if (has_script || plans) {
    PowerScript script = read_power_script(
        has_script ? files.open(options.script)
                   : Source("<planned grid>", planned_power_script(circuit.design)),
        circuit, files, reading);
    chip->power = std::move(script.grid);
    std::ranges::copy_n(chip->power->supplies.begin(), 2, chip->core_supplies.begin());
    for (std::size_t block = 0; block < script.macro_supplies.size(); ++block)
      circuit.design.blocks[block].supplies = std::move(script.macro_supplies[block]);
    for (std::size_t pad = 0; pad < script.pad_supplies.size(); ++pad)
      chip->ring->pads[pad].supplies = std::move(script.pad_supplies[pad]);
  } else {
    chip->power = given_power_grid(circuit);
  }
  if (!chip->power) return;
  chip->power->row_halo = row_halo_of(options, reading);
  circuit.design.chip = chip;
}

}  // namespace quoin
