#include "placers/chip/partitions/block_level.hpp"

#include "constraints/check/chip_warnings.hpp"
#include "placers/chip/partitions/partition_pins.hpp"

namespace quoin {
namespace {

struct BlockLevelParameters {
  /// Of the core's free area. A dozen soft blocks of very different sizes still pack at this.
  double fill = Tuned("block_levelling.fill", 0.93);
  /// What the shapes are expected to add.
  double shape_overhead = Tuned("block_levelling.shape_overhead", 1.12);
  /// Around each macro, in rows, to move it onto its tracks.
  double macro_play = Tuned("block_levelling.macro_play", 0.5);
  int largest_net = Tuned("block_levelling.largest_net", 400);
  /// Of a square partition's edge.
  double most_pin_share = Tuned("block_levelling.most_pin_share", 0.8);
};
const BlockLevelParameters block_levelling;

/// What a block has to hold.
struct Contents {
  double cell_area = 0;
  std::vector<Size> footprints;

  double macro_area() const {
    double sum = 0;
    for (const Size size : footprints) sum += static_cast<double>(size.area());
    return sum;
  }
};

Size site_of(const Design& chip) {
  const Size site = chip.chip->floor.first_site.size();
  return site.area() > 0 ? site : Size{chip.grid(), chip.grid()};
}

/// For each partition, and then for the glue.
std::vector<Contents> contents_of(const Problem& chip, const Membership& membership,
                                  std::size_t count) {
  std::vector<Contents> all(count + 1);
  const auto holder = [&](int index) -> Contents& {
    return index == Membership::none ? all.back() : all[index];
  };
  for (const CellId cell : chip.design.cells.ids()) {
    if (!chip.design.cells[cell].fixed)
      holder(membership.of({Owner::cell, cell.index()})).cell_area +=
          static_cast<double>(chip.design.cells[cell].size.area());
  }
  const Coord play =
      std::llround(block_levelling.macro_play * static_cast<double>(site_of(chip.design).height)) +
      (chip.constraints.min_channel + 1) / 2;
  for (int macro = 0; macro < chip.size(); ++macro) {
    const BlockBounds& limits = chip.limits.blocks[macro];
    const Orient orient = limits.orients[0];
    const Rect body = Rect::at({}, oriented(chip.design.blocks[macro].size, orient));
    if (!limits.is_pinned())
      holder(membership.of_macro(macro))
          .footprints.push_back(grown(limits.footprint({body, orient}), play).size());
  }
  return all;
}

std::vector<Rect> obstacles_of(const Problem& chip) {
  std::vector<Rect> boxes;
  // A partition may lie over tap cells, and over other things as small.
  for (const Keepout& keepout : chip.limits.keepouts) {
    if (keepout.binds.empty() && keepout.box.height() > 2 * site_of(chip.design).height)
      boxes.push_back(keepout.box);
  }
  for (int macro = 0; macro < chip.size(); ++macro) {
    const BlockBounds& limits = chip.limits.blocks[macro];
    const Block& block = chip.design.blocks[macro];
    const Orient orient = limits.orients[0];
    if (limits.is_pinned() && !block.is_overlay)
      boxes.push_back(
          limits.footprint({Rect::at(limits.corner.low(), oriented(block.size, orient)), orient}));
  }
  return boxes;
}

/// Where the pin will be, as far as that is known before the blocks are placed.
std::optional<RealPoint> fixed_position(const Problem& chip, const Pin& pin) {
  if (pin.owner == Owner::block && chip.limits.blocks[pin.index].is_pinned())
    return Rect::at(chip.limits.blocks[pin.index].corner.low(), chip.design.blocks[pin.index].size)
        .center();
  if (pin.owner != Owner::terminal) return std::nullopt;
  for (const PinRule& rule : chip.constraints.pin_rules) {
    if (std::ranges::count(rule.terminals, pin.terminal()) == 0) continue;
    const Rect& die = chip.design.chip->floor.die;
    const Axis along = rule.span.along();
    RealPoint at = to_real(rule.span.side == low_side(across(along)) ? die.low() : die.high());
    at[along] = static_cast<double>(std::max(rule.span.from, die.low()[along]) +
                                    std::min(rule.span.to, die.high()[along])) /
                2;
    return at;
  }
  return chip.design.terminals[pin.terminal()].position;
}

void add_block_nets(const Problem& chip, const Membership& membership, int glue, Design& design) {
  std::vector<Pin> pins;
  for (const Net& net : chip.design.nets) {
    if (net.pin_count > block_levelling.largest_net) continue;
    pins.clear();
    for (const Pin& pin : chip.design.pins_of(net)) {
      const int block = membership.of(pin) == Membership::none ? glue : membership.of(pin);
      if (const auto position = fixed_position(chip, pin)) {
        pins.push_back({Owner::terminal, design.terminals.add({"", position}).index()});
      } else if (pin.owner != Owner::terminal && block < design.block_count() &&
                 std::ranges::none_of(pins, [&](const Pin& known) {
                   return known.owner == Owner::block && known.index == block;
                 })) {
        pins.push_back({Owner::block, block});
      }
    }
    if (pins.size() > 1) design.add_net("", pins, net.weight);
  }
}

double free_area(const Constraints& constraints) {
  const Blockage& obstacles = std::get<Blockage>(constraints.rules[0].kind);
  return static_cast<double>(total_area(uncovered(constraints.frame(), obstacles.boxes)));
}

/// For a block and all that must have its shape. The glue has no pins, and needs no margins.
PartitionShapes shapes_of(const Problem& chip, std::span<const Contents> contents,
                          std::span<const Partition> partitions, std::span<const int> leaders,
                          int block, double utilization) {
  const Size site = site_of(chip.design);
  const auto room_of = [&](const Contents& held) {
    return held.cell_area / utilization + held.macro_area();
  };
  if (block == std::ssize(partitions))
    return {room_of(contents[block]), {contents[block].footprints}, site};
  const double pins_per_length = pins_per_edge_length(*chip.design.chip);
  double room = 0;
  std::vector<std::vector<Size>> footprints;
  for (std::size_t other = 0; other < partitions.size(); ++other) {
    if (leaders[other] != leaders[block]) continue;
    const double side = pins_per_length > 0
                            ? static_cast<double>(partitions[other].pins.size()) /
                                  (4 * block_levelling.most_pin_share * pins_per_length)
                            : 0;
    room = std::max({room, room_of(contents[other]), side * side});
    footprints.push_back(contents[other].footprints);
  }
  const Margins margins = partition_margins(*chip.design.chip);
  return {room, footprints, {2 * margins.left + site.width, 2 * margins.top + site.height}};
}

}  // namespace

BlockLevel block_level(const Problem& chip, std::span<const Partition> partitions,
                       std::span<const Rule> rules, std::optional<double> utilization,
                       double density_share) {
  BlockLevel level{{chip.design.name, chip.design.units}, {.outline = chip.frame, .rotate = false}};
  level.constraints.rules.push_back({Blockage{obstacles_of(chip), "a fixed macro or a blockage"}});
  std::ranges::copy(rules, std::back_inserter(level.constraints.rules));

  const Membership membership(chip.design, partitions);
  std::vector<Contents> contents = contents_of(chip, membership, partitions.size());
  if (contents.back().cell_area == 0 && contents.back().footprints.empty()) contents.pop_back();
  if (!utilization) {
    double room =
        block_levelling.fill * free_area(level.constraints) / block_levelling.shape_overhead;
    double cells = 0;
    for (const Contents& held : contents) {
      cells += held.cell_area;
      room -= held.macro_area();
    }
    utilization = std::clamp(cells / std::max(room, 1.0),
                             density_share * chip.design.chip->cell_density(), 1.0);
  }
  const std::vector<int> leaders = shape_leaders(partitions, rules);
  for (int index = 0; index < std::ssize(contents); ++index) {
    level.shapes.push_back(shapes_of(chip, contents, partitions, leaders, index, *utilization));
    const SoftShape shape = level.shapes.back().soft();
    level.design.blocks.push_back(
        {index < std::ssize(partitions) ? partitions[index].name : "(glue)", shape.squarest(),
         shape});
    if (index < std::ssize(partitions) && partitions[index].original != index)
      level.constraints.rules.push_back({SameShape{}, {partitions[index].original, index}});
  }
  add_block_nets(chip, membership, static_cast<int>(partitions.size()), level.design);
  return level;
}

double core_shortage(const BlockLevel& level, Coord channel) {
  double area = 0;
  for (const Block& block : level.design.blocks)
    area += grown(Rect::at({}, block.size), channel).real_area();
  return area / (block_levelling.fill * free_area(level.constraints));
}

std::vector<int> shape_leaders(std::span<const Partition> partitions, std::span<const Rule> rules) {
  std::vector<int> leaders;
  for (const Partition& partition : partitions) leaders.push_back(partition.original);
  for (const Rule& rule : rules) {
    if (!std::holds_alternative<SameShape>(rule.kind)) continue;
    for (const int block : rule.blocks) {
      const auto [low, high] = std::minmax({leaders[block], leaders[rule.blocks[0]]});
      std::ranges::replace(leaders, high, low);
    }
  }
  return leaders;
}

Coord partition_halo(const Problem& chip) {
  Coord halo = std::max(least_useful_channel(chip.design), chip.constraints.min_channel);
  for (const BlockBounds& limits : chip.limits.blocks)
    halo = std::max(
        halo, std::min({limits.halo.left, limits.halo.bottom, limits.halo.right, limits.halo.top}));
  return halo;
}

void fence_partitions(const Design& chip, std::span<const PlacedBlock> planned,
                      std::span<const int> leaders, Coord channel, std::span<Partition> partitions,
                      Constraints& constraints) {
  // Rounding keeps edges in their order, so blocks that did not overlap still do not.
  const auto on_sites = [&](Point at) {
    for (const Axis axis : both_axes) {
      const Coord step = site_of(chip)[axis];
      const Coord origin = chip.chip->floor.first_site.low()[axis];
      at[axis] = Lattice(step, {(origin % step + step) % step}).at_or_below(at[axis] + step / 2);
    }
    return constraints.frame().clamp(at);
  };
  std::vector<Size> sizes(planned.size(), {unbounded, unbounded});
  for (int index = 0; const PlacedBlock& block : planned) {
    const Point span = on_sites(block.box.high()) - on_sites(block.box.low());
    Size& least = sizes[leaders[index++]];
    least = {std::min(least.width, span.x), std::min(least.height, span.y)};
  }
  const std::vector<Margins> halos = halos_of(chip, constraints);
  for (int index = 0; Partition & partition : partitions) {
    const Rect box = partition.box =
        Rect::at(on_sites(planned[index].box.low()), sizes[leaders[index]]);
    ++index;
    constraints.cell_regions.push_back(
        {.boxes = {box}, .is_fence = true, .cells = partition.cells, .is_partition = true});
    constraints.rules.push_back({Region{{grown(box, channel)}, true}, partition.macros});
    // So that the partition can be built alone, its macros' halos stay on its rows.
    std::map<Coord, std::vector<int>> by_halo;
    for (const int macro : partition.macros) {
      const auto [left, bottom, right, top] = halos[macro];
      by_halo[std::min({left, bottom, right, top})].push_back(macro);
    }
    for (const auto& [halo, macros] : by_halo)
      constraints.rules.push_back(
          {Region{{grown(box, -(partition_margins(*chip.chip) + halo))}}, macros});
  }
}

}  // namespace quoin
