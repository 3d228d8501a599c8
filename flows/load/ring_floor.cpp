#include "flows/load/ring_floor.hpp"

#include "floorplan/chip/ring_layout.hpp"
#include "parsers/lefdef/def_circuit.hpp"
#include "placers/chip/pads/pad_slots.hpp"

namespace quoin {
namespace {

/// Between the pads and the core, for a power ring and the wires to the pads.
constexpr Coord ring_clearance_in_rows = 8;

/// Lengthens the sides until the pads fit, or until that is clearly not what they lack.
void grow_for_pads(const Result& result, PadRing& ring) {
  const auto lengthen = [&](Axis axis, Coord by) {
    (axis == Axis::x ? ring.outer.right : ring.outer.top) +=
        (by + ring.step - 1) / ring.step * ring.step;
  };
  Coord enough = ring.outer.size().longer();
  for (const PadRule& rule : result.constraints.pad_rules)
    enough = std::max(enough, rule.span.from);
  for (const Pad& pad : ring.pads)
    enough += std::max(result.design.cells[pad.cell].size.width, result.constraints.pin_out.pitch) +
              ring.step;
  enough += 2 * ring.depth;
  const Rect first = ring.outer;
  while (ring.outer.size().longer() <= enough) {
    const auto plan = pad_slots(result.design, ring, result.constraints, {});
    const auto* lack = std::get_if<RingShortfall>(&plan);
    if (lack == nullptr) return;
    const bool is_flatter =
        ring.outer.real_area() == 0 ||
        static_cast<double>(ring.outer.width()) * static_cast<double>(first.height()) >
            static_cast<double>(ring.outer.height()) * static_cast<double>(first.width());
    // In small steps, as each lengthens two sides and the die should keep its shape.
    constexpr Coord steps_for_ring = 8;
    lack->side ? lengthen(along_side(*lack->side), lack->length)
               : lengthen(is_flatter ? Axis::y : Axis::x, 1 + lack->length / steps_for_ring);
  }
  ring.outer = first;
}

/// With a row to spare, in which the I/O pins can lie.
std::optional<RingFloor> with_room_for_power_ring(const FloorOptions& options,
                                                  const Result& result) {
  const Margins least = margins_for_power_ring(result);
  const Margins usual = margins_between(result.constraints.frame(), result.die());
  if (options.margins || widest(least, usual) == usual) return std::nullopt;
  FloorOptions wider = options;
  wider.margins = in_microns(widest(usual, least + result.def->new_floor->site_size.height),
                             result.design.units);
  return RingFloor{wider};
}

}  // namespace

Margins margins_for_power_ring(const Result& result) {
  const Chip& chip = *result.design.chip;
  if (!chip.power || chip.power->core.rings.empty()) return {};
  const Margins room = chip.power->ring_room(chip.library);
  if (!has_open_ring(result.design)) return room;
  return margins_between(grown(grown(chip.ring->outer, -chip.ring->depth), -room), chip.floor.die);
}

std::array<double, 4> in_microns(const Margins& margins, const Units& units) {
  const auto microns = [&](Coord length) { return units.to_input(static_cast<double>(length)); };
  return {microns(margins.left), microns(margins.bottom), microns(margins.right),
          microns(margins.top)};
}

std::optional<RingFloor> with_room_for_ring(const FloorOptions& options, const Result& result) {
  if (!result.def || !result.def->new_floor) return std::nullopt;
  if (!has_open_ring(result.design) || !options.die_corners.empty())
    return with_room_for_power_ring(options, result);
  const Units& units = result.design.units;
  const auto microns = [&](Coord length) { return units.to_input(static_cast<double>(length)); };
  PadRing ring = *ring_of(result.design);
  const Coord offset = ring.outer.left - result.die().left;
  const Size site = result.def->new_floor->site_size;
  FloorOptions wider = options;
  Size die = result.die().size();
  if (!options.margins) {
    const auto [left, bottom, right, top] = margins_for_power_ring(result);
    const Coord margin = std::max(offset + ring.depth + ring_clearance_in_rows * site.height,
                                  std::max({left, bottom, right, top}) + ring.step);
    wider.margins = in_microns(Margins{} + margin, units);
    for (const Axis axis : both_axes)
      die[axis] =
          result.constraints.frame().size()[axis] + 2 * Lattice(site[axis]).at_or_above(margin);
  }
  if (options.die) return options.margins ? std::nullopt : std::optional(RingFloor{wider});

  ring.fit_into(Rect::at({}, {die.width + ring.step - 1, die.height + ring.step - 1}), offset);
  const Rect for_core = ring.outer;
  grow_for_pads(result, ring);
  wider.die = {microns(ring.outer.right + offset), microns(ring.outer.top + offset)};
  return RingFloor{wider, ring.outer == for_core ? DieLimit::core : DieLimit::ring};
}

}  // namespace quoin
