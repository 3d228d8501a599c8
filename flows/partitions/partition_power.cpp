#include "flows/partitions/partition_power.hpp"

#include <fmt/format.h>

#include "floorplan/geometry/region.hpp"
#include "flows/load/load_power.hpp"
#include "flows/power/grid_planner.hpp"
#include "flows/writers/partitions/partitions.hpp"
#include "parsers/lefdef/def_circuit.hpp"
#include "parsers/pdn/power_script.hpp"
#include "placers/chip/partitions/levels.hpp"

namespace quoin {
namespace {

/// Taking rows away may strand others.
constexpr int most_row_cutting_rounds = 4;

PowerGrid grid_of(const PowerOptions& options, Files& files, const LevelCircuit& level,
                  std::vector<def::Row> rows, const Source& script) {
  const auto def = std::make_shared<DefOriginal>("", "");
  def->rows = std::move(rows);
  return Reading::on_exact_grid([&](Reading& reading) {
    reading.fix_steps(level.design.units.steps);
    PowerGrid grid =
        read_power_script(script, {level.design, level.constraints, level.placement, def}, files,
                          reading)
            .grid;
    grid.row_halo = row_halo_of(options, reading);
    return grid;
  });
}

Violation unpowered(std::string_view level, const Design& design, const PowerFault& fault) {
  return {.kind = is_short(fault.cause) ? "short" : "power",
          .message = fmt::format("built alone, {} has {} {}", level,
                                 is_short(fault.cause) ? "a short at" : "no power for",
                                 fault.macro == power::no_macro
                                     ? "the rows at " + design.units.text(fault.where.low())
                                     : quote(design.blocks[fault.macro].name)),
          .where = fault.where};
}

void cut_away(const Rect& channel, std::vector<PowerRow>& rows) {
  std::vector<PowerRow> left;
  for (const PowerRow& row : rows) {
    for (const Rect& piece : pieces_of_row(row.box, std::array{channel}))
      left.push_back({piece, row.has_power_on_top});
  }
  rows = std::move(left);
}

/// Takes the rows out of the channels that no strap reaches, and adds those to `rowless`.
PowerNetwork built_without_channels(const LevelCircuit& level, PowerGrid& grid,
                                    std::vector<Rect>& rowless) {
  const auto is_channel = [](const PowerFault& fault) { return is_of_channel(fault.cause); };
  for (int round = 0;; ++round) {
    PowerNetwork network = PowerNetworkBuilder(level.design, grid).built(level.placement.blocks);
    if (round == most_row_cutting_rounds || std::ranges::none_of(network.faults, is_channel))
      return network;
    for (const PowerFault& fault : network.faults) {
      if (!is_channel(fault)) continue;
      rowless.push_back(fault.where);
      cut_away(fault.where, grid.rows);
    }
  }
}

void power_inside(const PowerOptions& options, Files& files, const Problem& chip,
                  const Result& result, Partition& partition, std::vector<Violation>& findings) {
  const LevelCircuit inside = level_inside(chip, result.placement(), partition);
  PowerGrid grid =
      grid_of(options, files, inside, rows_of(result, partition),
              {"<planned grid>", partition_power_script(inside.design, *chip.design.chip)});
  const PowerNetwork network = built_without_channels(inside, grid, partition.rowless);
  std::ranges::copy_if(network.wires, std::back_inserter(partition.supply_pins),
                       [&](const PowerWire& wire) {
                         return wire.kind == PowerWire::Kind::strap &&
                                wire.layer == top_partition_layer(*chip.design.chip);
                       });
  for (const PowerFault& fault : network.faults)
    findings.push_back(unpowered("partition " + quote(partition.name), inside.design, fault));
}

void power_above(const PowerOptions& options, Files& files, const Problem& chip, Result& result,
                 std::vector<Violation>& findings) {
  const LevelCircuit above =
      level_above(chip, result.placement(), result.partitions, *result.top_netlist);
  const std::string own = !options.script.empty() ? std::string(files.open(options.script).text())
                          : has_own_straps(*chip.design.chip) ? planned_power_script(chip.design)
                                                              : "";
  PowerGrid grid =
      grid_of(options, files, above, result.def->rows,
              {options.script.string(),
               own + "\n" + power_script_above(above.design, result.partitions.size())});
  const PowerNetwork network = built_without_channels(above, grid, result.rowless_above);
  for (Rect& channel : result.rowless_above) channel = intersection(channel, chip.frame);
  for (const PowerFault& fault : network.faults) {
    if (!grid.unmodelled) findings.push_back(unpowered("the level above", above.design, fault));
  }
  const Rect core = PowerNetworkBuilder(above.design, grid).core_among(above.placement.blocks);
  for (const Partition& partition : result.partitions) {
    if (!partition.box.size().fits_in(core.size()))
      findings.push_back(
          {.kind = "power",
           .message = fmt::format("built alone, the level above has too few rows around partition "
                                  "{}: OpenROAD takes their box for the core",
                                  quote(partition.name)),
           .where = partition.box});
  }
}

}  // namespace

std::vector<Violation> plan_partition_power(const PowerOptions& options, Files files,
                                            const Problem& chip, Result& result) {
  std::vector<Violation> findings;
  for (int index = 0; Partition & partition : result.partitions) {
    const Partition& original = result.partitions[partition.original];
    if (partition.original == index++) {
      power_inside(options, files, chip, result, partition, findings);
      continue;
    }
    for (PowerWire strap : original.supply_pins) {
      strap.box = PlacedBlock{partition.box, partition.orient}.from_own(
          strap.box.moved(Point{} - original.box.low()));
      partition.supply_pins.push_back(strap);
    }
  }
  power_above(options, files, chip, result, findings);
  return findings;
}

}  // namespace quoin
