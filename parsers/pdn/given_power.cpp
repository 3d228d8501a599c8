#include "parsers/pdn/given_power.hpp"

#include "floorplan/chip/supplies.hpp"
#include "floorplan/geometry/region.hpp"
#include "parsers/lefdef/def_circuit.hpp"

namespace quoin {
namespace {

/// Those of the lowest height, as taller ones share their rails.
std::vector<PowerRow> power_rows_of(const Circuit& circuit) {
  const Chip& chip = *circuit.design.chip;
  std::vector<Rect> cuts;
  for (const auto& [rule, origin] : keep_outs_of(circuit.constraints)) {
    if (!rule->admits_cells) cuts.push_back(rule->boxes[0]);
  }
  std::vector<PowerRow> rows;
  for (const def::Row& row : circuit.def->rows) {
    const Site& site = *std::ranges::find(chip.library.sites, row.site, &Site::name);
    if (site.is_pad || site.size.height != chip.floor.row_height || row.repeats.y > 0) continue;
    const Coord length = row.repeats.x * (row.step ? row.step->x : site.size.width);
    const Rect whole = Rect::at(row.first.corner, {length + site.size.width, site.size.height});
    for (const Rect& piece : pieces_of_row(whole, cuts))
      rows.push_back({piece, row.first.orient == Orient::N || row.first.orient == Orient::FN});
  }
  return rows;
}

bool has_wires(const Chip& chip, std::string_view net) {
  return std::ranges::any_of(chip.floor.fixed_metal, [&](const FixedMetal& metal) {
    return !metal.pin && metal.net == net;
  });
}

}  // namespace

SupplyNets supply_nets_of(const Design& design) {
  SupplyNets nets(design.blocks.size());
  for (int block = 0; block < design.block_count(); ++block) {
    const Master& master = *design.master_of(block);
    for (const MasterPinId id : master.pins.ids()) {
      const MasterPin& pin = master.pins[id];
      if (master.kind != MasterClass::block || pin.supply_shapes.empty()) continue;
      SupplyConnection& known =
          nets[block].emplace_back(known_of(design.blocks[block].supplies, id));
      if (known.net.empty() && has_wires(*design.chip, pin.name)) known.net = pin.name;
    }
  }
  return nets;
}

int supply_named(PowerGrid& grid, std::string_view net) {
  if (std::ranges::count(grid.supplies, net) == 0) grid.supplies.emplace_back(net);
  return static_cast<int>(std::ranges::find(grid.supplies, net) - grid.supplies.begin());
}

void complete_power_grid(const Circuit& circuit, const SupplyNets& nets, PowerGrid& grid) {
  grid.rows = power_rows_of(circuit);
  for (const auto& own : nets) {
    std::vector<SupplyPin>& pins = grid.pins.emplace_back();
    for (const auto& [pin, net, is_wired_by_hand] : own)
      pins.push_back({pin, net.empty() ? no_supply : supply_named(grid, net), is_wired_by_hand});
  }
  for (const FixedMetal& metal : circuit.design.chip->floor.fixed_metal) {
    if (metal.pin || std::ranges::count(grid.supplies, metal.net) == 0) continue;
    for (const auto& [layer, box] : metal.shapes) {
      // What is shorter than a row is high only patches a stack of vias.
      if (box.size().longer() >= circuit.design.chip->floor.row_height)
        grid.given.push_back({PowerWire::Kind::given, layer, box, supply_named(grid, metal.net)});
    }
  }
}

std::optional<PowerGrid> given_power_grid(const Circuit& circuit) {
  const Design& design = circuit.design;
  if (design.chip->floor.fixed_metal.empty()) return std::nullopt;
  SupplyNets nets = supply_nets_of(design);
  std::set<LayerId> pin_layers;
  for (int block = 0; block < design.block_count(); ++block) {
    std::erase_if(nets[block],
                  [&](const SupplyConnection& pin) { return !has_wires(*design.chip, pin.net); });
    for (const SupplyConnection& known : nets[block]) {
      for (const LayerRect& shape : design.master_of(block)->pins[known.pin].supply_shapes)
        pin_layers.insert(shape.layer);
    }
  }
  PowerGrid grid;
  complete_power_grid(circuit, nets, grid);
  std::set<LayerId> strap_layers;
  for (const PowerWire& wire : grid.given) {
    if (overlap(wire.box, circuit.constraints.frame())) strap_layers.insert(wire.layer);
  }
  MacroGrid& all = grid.macro_grids.emplace_back();
  all.takes.assign(design.blocks.size(), true);
  for (const LayerId lower : pin_layers) {
    for (const LayerId upper : strap_layers) {
      if (lower < upper) all.connections.push_back({lower, upper});
    }
  }
  return all.connections.empty() ? std::nullopt : std::optional(std::move(grid));
}

}  // namespace quoin
