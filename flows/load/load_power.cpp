#include "flows/load/load_power.hpp"

#include <utility>

#include <fmt/format.h>

#include "flows/power/grid_planner.hpp"
#include "parsers/lefdef/def_circuit.hpp"
#include "parsers/pdn/given_power.hpp"
#include "parsers/pdn/power_script.hpp"
#include "parsers/pdn/supply_points.hpp"

namespace quoin {
namespace {

/// What tapcell and cut_rows take, in microns.
constexpr RealPoint default_row_halo{2, 2};
/// From then on, cut_rows and pdngen heed a macro's hard HALO.
constexpr int year_of_hard_halos = 2026;

/// A macro grid that has no halo of its own becomes one for each HALO, as that is turned.
std::vector<MacroGrid> split_by_halo(MacroGrid grid, const std::map<int, Margins>& halos) {
  std::vector<MacroGrid> parts;
  for (const auto& [block, halo] : halos) {
    if (grid.halo != Margins{} || !grid.takes[block]) continue;
    grid.takes[block] = false;
    for (int choice = 0; choice < grid.orients.size(); ++choice) {
      const Orient orient = grid.orients[choice];
      auto part = std::ranges::find_if(parts, [&, &halo = halo](const MacroGrid& other) {
        return other.halo == oriented(halo, orient) && other.orients.contains(orient);
      });
      if (part == parts.end()) {
        part = parts.insert(part, grid);
        part->takes.assign(grid.takes.size(), false);
        part->orients = OrientSet{orient};
        part->halo = oriented(halo, orient);
      }
      part->takes[block] = true;
    }
  }
  parts.push_back(std::move(grid));
  return parts;
}

void heed_hard_halos(const DefOriginal& original, PowerGrid& grid) {
  for (int block = 0; const def::Component& macro : original.macros) {
    if (macro.halo && !macro.is_halo_soft) grid.own_row_halos[block] = *macro.halo;
    ++block;
  }
  for (MacroGrid& own : std::exchange(grid.macro_grids, {}))
    std::ranges::move(split_by_halo(std::move(own), grid.own_row_halos),
                      std::back_inserter(grid.macro_grids));
}

/// No placement mends this, unless it leaves no row beside the macro.
void warn_of_halos_on_rows(const std::filesystem::path& script, const Design& design,
                           const PowerGrid& grid, Reading& reading) {
  for (int block = 0; block < design.block_count(); ++block) {
    const MacroGrid* own = grid.grid_of(block, Orient::N);
    const Margins cut = grid.row_halo_of(block, Orient::N);
    if (own == nullptr || design.blocks[block].is_overlay || widest(own->halo, cut) == cut)
      continue;
    reading.warn(
        {script.string()},
        fmt::format("the halo of grid {} reaches beyond where rows are cut for {}, so pdngen "
                    "will stop with PDN-0008; narrow it, or cut the rows further off and "
                    "give that as --row-halo",
                    quote(own->name), quote(design.blocks[block].name)));
    return;
  }
}

/// A netlist does not say which ports are supplies. Placed as a signal's, such a pin would lie
/// apart from the grid, and check_power_grid fails on that.
void leave_supply_ports_to_grid(Design& design, std::span<const std::string> supplies) {
  for (Terminal& terminal : design.terminals) {
    if (!terminal.position && std::ranges::count(supplies, terminal.name) > 0)
      terminal.is_supply = true;
  }
}

void refuse_drop_options(const PowerOptions& options) {
  if (options.max_drop || !options.supply_points.empty())
    throw InputError(
        "--max-drop and --supply-points need a power grid; give --power-grid, or plan one with "
        "--export pdngen");
}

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
    return refuse_drop_options(options);
  }
  if (plans && has_script)
    throw InputError(
        "--export pdngen plans a grid for a floor that has none, but --power-grid gives one");
  const auto chip = std::make_shared<Chip>(*circuit.design.chip);
  chip->flow.activity = options.activity.value_or(chip->flow.activity);
  if (options.max_drop) chip->flow.max_drop = *options.max_drop / 100;
  circuit.design.chip = chip;
  if (has_script || plans) {
    PowerScript script = read_power_script(
        has_script ? files.open(options.script)
                   : Source("<planned grid>", planned_power_script(circuit.design)),
        circuit, files, reading);
    chip->power = std::move(script.grid);
    chip->power->is_planned = plans;
    std::ranges::copy_n(chip->power->supplies.begin(), 2, chip->core_supplies.begin());
    for (std::size_t block = 0; block < script.macro_supplies.size(); ++block)
      circuit.design.blocks[block].supplies = std::move(script.macro_supplies[block]);
    for (std::size_t pad = 0; pad < script.pad_supplies.size(); ++pad)
      chip->ring->pads[pad].supplies = std::move(script.pad_supplies[pad]);
    if (!chip->ring) leave_supply_ports_to_grid(circuit.design, chip->power->supplies);
  } else {
    chip->power = given_power_grid(circuit);
  }
  if (!chip->power) return refuse_drop_options(options);
  if (!options.supply_points.empty())
    chip->flow.supply_points =
        read_supply_points(files.open(options.supply_points), *chip, reading);
  chip->power->row_halo = row_halo_of(options, reading);
  if (options.openroad_year >= year_of_hard_halos) {
    heed_hard_halos(*circuit.def, *chip->power);
    warn_of_halos_on_rows(options.script, circuit.design, *chip->power, reading);
  }
}

}  // namespace quoin
