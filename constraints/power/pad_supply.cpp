#include "constraints/power/pad_supply.hpp"

#include "constraints/power/layout.hpp"
#include "floorplan/chip/ring_layout.hpp"

namespace quoin {
namespace {

bool connects(const GridRules& grid, LayerId a, LayerId b) {
  return std::ranges::count(grid.connections, LayerConnection{std::min(a, b), std::max(a, b)}) > 0;
}

bool reaches_a_ring(const GridRules& grid, int supply, const PadLink& link) {
  const bool is_over_pad = link.pin != link.wire;
  if (is_over_pad && !connects(grid, link.pin, link.wire)) return false;
  return std::ranges::any_of(grid.rings, [&](const RingRule& ring) {
    return std::ranges::count(ring.supplies, supply) > 0 &&
           std::ranges::any_of(ring.sides, [&](const RingRule::Sides& sides) {
             return connects(grid, link.wire, sides.layer) ||
                    (is_over_pad && link.wire == sides.layer);
           });
  });
}

/// True if the supply is on pins of pads, and pdngen can join none of them to the core.
bool is_cut_off_from_pads(const Design& design, int supply) {
  const Chip& chip = *design.chip;
  const PowerGrid& grid = *chip.power;
  if (std::ranges::count(grid.given, supply, &PowerWire::supply) > 0) return false;
  const bool is_asked = std::ranges::any_of(grid.core.rings, &RingRule::connects_to_pads);
  bool has_pins = false;
  for (const Pad& pad : chip.ring->pads) {
    const Master& master = chip.library.masters[design.cells[pad.cell].master];
    for (const SupplyConnection& known : pad.supplies) {
      if (known.net != grid.supplies[supply]) continue;
      has_pins = true;
      for (const PadLink& link : pad_links(chip, master, master.pins[known.pin])) {
        if (is_asked && reaches_a_ring(grid.core, supply, link)) return false;
      }
    }
  }
  return has_pins;
}

/// For -pad_offsets, pdngen looks on each side for a cell that lies wholly beside the rows. Where
/// it finds none, it counts from the die's edge.
bool has_pads_on_each_side(const Design& design, const Placement& placement, const Rect& core) {
  const PadRing& ring = *ring_of(design);
  std::set<int> sides;
  const auto consider = [&](const Rect& box) {
    const std::optional<int> side = ring.side_of(box);
    if (side && core.low()[along_side(*side)] <= box.low()[along_side(*side)] &&
        box.high()[along_side(*side)] <= core.high()[along_side(*side)])
      sides.insert(*side);
  };
  for (const Pad& pad : ring.pads) consider(place_of(pad.cell, placement).box);
  for (const CellId piece : ring.given_pieces) consider(place_of(piece, placement).box);
  for (const RingPiece& piece : closing_pieces(design, placement)) consider(piece.placed.box);
  return sides.size() == ring_side_names.size();
}

/// By the rules: pdngen cuts a ring where it meets the metal of some pads, but not of all.
std::optional<PowerFault> ring_on_pads(const Design& design, const Placement& placement) {
  const Chip& chip = *design.chip;
  const Rect core = PowerNetworkBuilder(design, *chip.power).core_among(placement.blocks);
  for (const RingRule& ring : chip.power->core.rings) {
    if (ring.pad_offsets && has_whole_ring(design) &&
        !has_pads_on_each_side(design, placement, core))
      return PowerFault{
          PowerFault::Cause::ring_beyond_pads, core, {ring.supplies.begin(), ring.supplies.end()}};
    for (const PowerWire& wire : power::ring_wires(ring, core)) {
      const Rect near =
          grown(wire.box, chip.library.layers[wire.layer].spacing_for(wire.box.size().shorter()));
      for (const Pad& pad : chip.ring->pads) {
        const PlacedBlock placed = place_of(pad.cell, placement);
        if (!placed.placed || !overlap(near, placed.box)) continue;
        for (const MasterMetal& metal :
             chip.library.masters[design.cells[pad.cell].master].metal()) {
          if (metal.layer == wire.layer && overlap(near, placed.from_own(metal.box)))
            return PowerFault{PowerFault::Cause::ring_on_pads,
                              intersection(near, placed.box),
                              {wire.supply},
                              power::no_macro,
                              wire.layer};
        }
      }
    }
  }
  return std::nullopt;
}

}  // namespace

std::vector<PadLink> pad_links(const Chip& chip, const Master& pad, const MasterPin& pin) {
  std::vector<PadLink> links;
  LayerId rail;
  for (const auto* shapes : {&pin.supply_shapes, &pin.signal_shapes}) {
    for (const auto& [layer, box] : *shapes) {
      if (chip.ring->bottom_orient == Orient::N ? box.top >= pad.size.height : box.bottom <= 0)
        links.push_back({layer, layer});
      if (box.width() == pad.size.width) rail = std::max(rail, layer);
    }
  }
  if (links.empty() && rail && rail.index() + 1 < std::ssize(chip.library.layers))
    links.push_back({rail, LayerId(rail.index() + 1)});
  return links;
}

std::vector<PowerFault> pad_supply_faults(const Design& design, const Placement& placement) {
  if (ring_of(design) == nullptr || !design.chip->power->has_script) return {};
  std::vector<PowerFault> faults;
  if (std::optional<PowerFault> fault = ring_on_pads(design, placement)) faults.push_back(*fault);
  PowerFault apart{PowerFault::Cause::pads_not_joined};
  for (const int supply : {power_supply, ground_supply}) {
    if (has_whole_ring(design) && is_cut_off_from_pads(design, supply))
      apart.supplies.insert(supply);
  }
  if (!apart.supplies.empty()) faults.push_back(std::move(apart));
  return faults;
}

}  // namespace quoin
