#include "placers/chip/partitions/levels.hpp"

#include "floorplan/chip/pin_shape.hpp"
#include "floorplan/support/names.hpp"
#include "placers/common/parallel.hpp"

namespace quoin {
namespace {

/// An abstract's obstructions keep this many pitches from its edge, which leaves its pins free.
constexpr Coord abstract_rim_pitches = 4;

/// Evenly over a box about the origin, however many are taken: the R2 sequence (Roberts 2018).
RealPoint scattered(std::size_t number, Size box) {
  const auto along = [&](double step, Coord side) {
    return (std::fmod(0.5 + step * static_cast<double>(number), 1) - 0.5) *
           static_cast<double>(side);
  };
  return {along(0.7548776662466927, box.width), along(0.5698402909980532, box.height)};
}

double weight_of(const Problem& chip, const LevelNet& net) {
  if (!net.whole) return 1;
  const bool is_clock = chip.clock_nets != nullptr && (*chip.clock_nets)[net.whole.index()];
  return is_clock ? 0 : chip.design.nets[net.whole].weight;
}

/// The chip's rules, as far as they concern the macros that have a place above.
std::vector<Rule> rules_above(const Problem& chip, std::span<const int> block_above) {
  std::vector<Rule> rules;
  for (Rule rule : chip.constraints.rules) {
    const std::size_t count = rule.blocks.size();
    for (int& block : rule.blocks) block = block_above[block];
    std::erase(rule.blocks, -1);
    // A partition may lie over tap cells, and over other things as small.
    if (auto* blockage = std::get_if<Blockage>(&rule.kind)) {
      std::erase_if(blockage->boxes, [&](const Rect& box) {
        return box.height() <= 2 * chip.design.chip->floor.row_height;
      });
    }
    if (rule.blocks.size() == count || (!rule.blocks.empty() && binds_each_alone(rule)))
      rules.push_back(std::move(rule));
  }
  return rules;
}

void keep_power_of(std::span<const int> block_above, std::size_t block_count, PowerGrid& grid) {
  const auto keep = [&](auto& by_block) {
    std::remove_reference_t<decltype(by_block)> kept(block_count);
    for (std::size_t block = 0; block < block_above.size(); ++block) {
      if (block_above[block] >= 0) kept[block_above[block]] = by_block[block];
    }
    by_block = std::move(kept);
  };
  keep(grid.pins);
  for (MacroGrid& macro_grid : grid.macro_grids) keep(macro_grid.takes);
}

}  // namespace

bool binds_each_alone(const Rule& rule) {
  return is_one_of(rule.name(), Halo::name, Orientations::name, Range::name, Region::name,
                   Boundary::name);
}

Problem LevelCircuit::problem(const Settings& chip) const {
  return {design,
          constraints,
          Objective::wirelength,
          {.given = &placement,
           .places_pins = chip.places_pins,
           .device = chip.device,
           .cutoff = chip.cutoff}};
}

Master abstract_of(const Chip& chip, const Partition& partition) {
  Master master{.name = partition.netlist->module,
                .kind = MasterClass::block,
                .size = partition.box.size(),
                .orients = OrientSet::upright()};
  for (const PartitionPin& pin : partition.pins) {
    const RealPoint offset =
        pin.place.layer ? oriented(pin.place.position - partition.box.center(), partition.orient)
                        : scattered(master.pins.size(), master.size);
    master.pins.add(
        {unescaped(pin.port), pin.direction, PinUse::signal, offset, pin.place.layer, offset});
  }
  for (const int supply : {power_supply, ground_supply}) {
    MasterPin pin{.name = chip.core_supplies[supply],
                  .use = PinUse::supply,
                  .is_ground = supply == ground_supply};
    for (const PowerWire& strap : partition.supply_pins) {
      if (strap.supply == supply)
        pin.supply_shapes.push_back({strap.layer, strap.box.moved(Point{} - partition.box.low())});
    }
    if (!pin.supply_shapes.empty()) master.pins.add(std::move(pin));
  }
  for (const LayerId layer : chip.library.layers.ids()) {
    const Rect inside =
        grown(Rect::at({}, master.size), -abstract_rim_pitches * chip.library.layers[layer].pitch);
    if (layer <= top_partition_layer(chip) && inside.has_area())
      master.obstructions.push_back({layer, inside});
  }
  return master;
}

LevelCircuit level_above(const Problem& chip, const Placement& placement,
                         std::span<const Partition> partitions, const LevelNetlist& netlist,
                         std::span<const Rule> rules) {
  const Design& whole = chip.design;
  const auto own_chip = std::make_shared<Chip>(*whole.chip);
  LevelCircuit level{{.name = whole.name,
                      .units = whole.units,
                      .terminals = whole.terminals,
                      .cells = whole.cells,
                      .chip = own_chip},
                     chip.constraints,
                     {.cells = placement.cells, .terminals = placement.terminals}};
  Design& design = level.design;
  const Membership membership(whole, partitions);
  std::vector<int> block_above(whole.blocks.size(), -1);
  for (int macro = 0; macro < chip.size(); ++macro) {
    if (membership.of_macro(macro) != Membership::none) continue;
    block_above[macro] = design.block_count();
    design.blocks.push_back(whole.blocks[macro]);
    level.placement.blocks.push_back(placement.blocks[macro]);
  }
  const int first = design.block_count();
  level.placement.cells.resize(whole.cells.size(), PlacedBlock::nowhere());
  for (const Partition& partition : partitions) {
    const MasterId master = own_chip->library.masters.add(abstract_of(*whole.chip, partition));
    design.blocks.push_back(
        {.name = partition.name, .size = partition.box.size(), .master = master});
    level.placement.blocks.push_back({partition.box, partition.orient});
    for (const CellId cell : partition.cells) {
      design.cells[cell] = {.fixed = true, .master = whole.cells[cell].master};
      level.placement.cells[cell] = PlacedBlock::nowhere();
    }
  }
  if (own_chip->power) keep_power_of(block_above, design.blocks.size(), *own_chip->power);

  for (const LevelNet& net : netlist.nets) {
    std::vector<Pin> pins = net.pins;
    for (Pin& pin : pins)
      pin.index = pin.owner == Owner::block ? block_above[pin.index] : pin.index;
    for (const auto& [partition, place] : net.ports) {
      const MasterPinId pin(place);
      pins.push_back({Owner::block, first + partition,
                      design.master_of(first + partition)->pins[pin].offset, pin});
    }
    if (!net.constant) design.add_net(net.name, pins, weight_of(chip, net));
  }

  level.constraints.cell_regions.clear();
  level.constraints.rules = rules_above(chip, block_above);
  for (Rule rule : rules) {
    for (int& block : rule.blocks) block += first;
    level.constraints.rules.push_back(std::move(rule));
  }
  return level;
}

LevelCircuit level_inside(const Problem& chip, const Placement& placement,
                          const Partition& partition) {
  const Design& whole = chip.design;
  const Rect core = grown(partition.box, -partition_margins(*whole.chip));
  const auto own_chip = std::make_shared<Chip>(Chip{.library = whole.chip->library,
                                                    .flow = whole.chip->flow,
                                                    .core_supplies = whole.chip->core_supplies,
                                                    .cell_supplies = whole.chip->cell_supplies});
  const Floor& floor = whole.chip->floor;
  own_chip->floor = {.die = partition.box,
                     .rows = {core},
                     .row_height = floor.row_height,
                     .first_site = Rect::at(core.low(), floor.first_site.size()),
                     .tracks = floor.tracks,
                     .cell_blockages = floor.cell_blockages,
                     .routing_blockages = floor.routing_blockages};
  own_chip->flow.routing_layers = {whole.chip->signal_layers()[0],
                                   top_partition_layer(*whole.chip)};

  LevelCircuit level{{.name = partition.netlist->module, .units = whole.units, .chip = own_chip},
                     {.outline = core}};
  Design& design = level.design;
  std::vector<int> own_macro(whole.blocks.size());
  for (const int macro : partition.macros) {
    own_macro[macro] = design.block_count();
    level.constraints.rules.push_back(
        {Halo{chip.limits.blocks[macro].halo, chip.limits.blocks[macro].cell_halo},
         {own_macro[macro]}});
    design.blocks.push_back(whole.blocks[macro]);
    level.placement.blocks.push_back(placement.blocks[macro]);
  }
  std::vector<int> own_cell(whole.cells.size());
  for (const CellId cell : partition.cells) {
    own_cell[cell.index()] = design.cells.add(whole.cells[cell]).index();
    level.placement.cells.add(placement.cells[cell]);
  }
  for (const PartitionPin& pin : partition.pins) {
    design.terminals.add(
        {.name = pin.port,
         .position = pin.place.layer ? std::optional(pin.place.position) : std::nullopt,
         .direction = pin.direction,
         .layer = pin.place.layer});
  }
  for (const LevelNet& net : partition.netlist->nets) {
    std::vector<Pin> pins = net.pins;
    for (Pin& pin : pins) pin.index = (pin.owner == Owner::block ? own_macro : own_cell)[pin.index];
    for (const LevelNet::Port& port : net.ports) pins.push_back({Owner::terminal, port.pin});
    if (!net.constant) design.add_net(net.name, pins, weight_of(chip, net));
  }
  return level;
}

RoutingEstimate estimate_routing_by_level(const Problem& chip, const Placement& placement,
                                          std::span<const Partition> partitions,
                                          const LevelNetlist& above) {
  std::vector<RoutingEstimate> levels(partitions.size() + 1);
  for_each_in_parallel(static_cast<int>(levels.size()), [&](int index) {
    const LevelCircuit level = index == 0 ? level_above(chip, placement, partitions, above)
                                          : level_inside(chip, placement, partitions[index - 1]);
    levels[index] = estimate_routing(level.problem(chip), level.placement);
  });
  RoutingEstimate sum = std::move(levels[0]);
  double most_overflow = sum.overflow;
  for (int index = 1; const Partition& partition : partitions) {
    const RoutingEstimate& inside = levels[index++];
    sum.length += inside.length;
    sum.overflow += inside.overflow;
    sum.crowded_length += inside.crowded_length;
    if (inside.overflow > most_overflow)
      std::tie(most_overflow, sum.worst_place) = std::pair(inside.overflow, inside.worst_place);
    sum.grid.for_each_bin(partition.box, [&](int bin, double /*share*/) {
      const int row = bin / sum.grid.columns;
      const RealPoint at = inside.grid.in_bins(
          sum.grid.origin + RealPoint{(bin % sum.grid.columns + 0.5) / sum.grid.per_unit.x,
                                      (row + 0.5) / sum.grid.per_unit.y});
      sum.congestion[bin] = std::max(
          sum.congestion[bin],
          inside.congestion[static_cast<int>(at.y) * inside.grid.columns + static_cast<int>(at.x)]);
    });
  }
  return sum;
}

}  // namespace quoin
