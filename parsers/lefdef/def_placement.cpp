#include <fmt/format.h>

#include "floorplan/chip/ring_layout.hpp"
#include "floorplan/geometry/region.hpp"
#include "floorplan/support/names.hpp"
#include "parsers/common/name_table.hpp"
#include "parsers/common/placed_pins.hpp"
#include "parsers/lefdef/def_circuit.hpp"

namespace quoin {
namespace {

/// If it is one of the ring's corners or fillers.
void add_ring_piece(const def::Component& component, Coord units, const Design& design,
                    std::vector<RingPiece>& pieces) {
  std::vector<MasterId> masters = ring_of(design)->fillers;
  if (const MasterId corner = ring_of(design)->corner) masters.push_back(corner);
  const auto [corner, orient] = component.position.value_or(def::Position{});
  const Point at{corner.x * design.units.steps / units, corner.y * design.units.steps / units};
  for (const MasterId id : masters) {
    const Master& master = design.chip->library.masters[id];
    if (master.name == component.master)
      pieces.push_back({id, {Rect::at(at, oriented(master.size, orient)), orient}});
  }
}

/// The die, the box around the core's rows, and the strays' connections.
void add_earlier_facts(const def::File& file, const Design& design, const lef::Library& library,
                       EarlierPlacement& earlier) {
  std::unordered_map<std::string_view, ConnectionSignature*> prints;
  for (EarlierPlacement::Stray& stray : earlier.strays) prints[stray.name] = &stray.connections;
  for (const def::Net& net : file.nets) {
    for (const auto& [owner, pin] :
         std::span(file.connections).subspan(net.first_connection, net.connection_count)) {
      if (const auto print = prints.find(owner); print != prints.end())
        print->second->add(pin, net.name);
    }
  }
  if (!design.chip || file.units != design.units.steps) return;
  if (!file.die.corners.empty()) earlier.die = hull(file.die.boxes()).size();
  for (const def::Row& row : file.rows) {
    const auto site = library.sites.find(row.site);
    if (site == library.sites.end() || site->second.is_pad) continue;
    const auto on_grid = [&](double microns) {
      return std::llround(microns * static_cast<double>(file.units));
    };
    const Size size{on_grid(site->second.size.x), on_grid(site->second.size.y)};
    const Point step = row.step.value_or(Point{size.width, size.height});
    const Rect box = Rect::at(row.first.corner, {size.width + row.repeats.x * step.x,
                                                 size.height + row.repeats.y * step.y});
    earlier.core = hull(earlier.core.value_or(box), box);
  }
  // Rows that were cut for macros may have left the core's edges.
  if (earlier.die == design.chip->floor.die.size()) earlier.core.reset();
}

}  // namespace

Placement read_def_placement(const Source& source, const Design& design,
                             const lef::Library& library, Reading& reading,
                             EarlierPlacement* earlier) {
  const def::File file = def::parse(source, reading);
  NameTable names(design);
  NameTable seen;
  Placement placement = Placement::empty_for(design);
  placement.cells.assign(design.cells.size(), PlacedBlock::nowhere());
  if (has_open_ring(design)) placement.ring_pieces.emplace();
  for (const def::Component& component : file.components) {
    const NameTable::Entry* entry = names.find_any_spelling(component.name);
    const auto master = library.macros.find(component.master);
    const bool has_master = master != library.macros.end();
    const bool is_given =
        entry != nullptr && has_open_ring(design) &&
        std::ranges::binary_search(ring_of(design)->given_pieces, CellId(entry->index));
    if (component.position && has_open_ring(design) && !is_given)
      add_ring_piece(component, file.units, design, *placement.ring_pieces);
    const Origin origin = source.origin_of(component.name);
    const auto scale = [&](double microns) {
      return reading.scale(microns, origin, "a position or size");
    };
    const auto placed_as = [&](Size size) {
      const auto [corner, orient] = *component.position;
      const Units units{file.units};
      const Point at{scale(units.to_input(static_cast<double>(corner.x))),
                     scale(units.to_input(static_cast<double>(corner.y)))};
      return PlacedBlock{Rect::at(at, oriented(size, orient)), orient};
    };
    const auto master_size = [&] {
      return Size{scale(master->second.size.x), scale(master->second.size.y)};
    };
    const bool may_be_macro =
        has_master ? master->second.is_block() : component.fixed || !design.chip;
    if (entry == nullptr && earlier != nullptr) {
      if (component.position && has_master && master->second.kind == MasterClass::pad &&
          !same_word(master->second.subclass, "SPACER"))
        earlier->pads.push_back({std::string(component.name), {}, placed_as({})});
      if (component.position && may_be_macro)
        earlier->strays.push_back(
            {std::string(component.name),
             placed_as(has_master && master->second.size.x >= 0 ? master_size() : Size{}),
             std::string(component.master)});
      continue;
    }
    // Later steps of a flow add cells of their own, but never macros.
    if (entry == nullptr && design.chip && (!has_master || !master->second.is_block())) continue;
    if (entry == nullptr || entry->owner == Owner::terminal) {
      source.fail(component.name, fmt::format("the design has no block {}{}", quote(component.name),
                                              names.suggestion_for(component.name)));
    }
    seen.add(source, component.name, *entry);
    if (!component.position) continue;

    const bool is_block = entry->owner == Owner::block;
    Size size =
        is_block ? design.blocks[entry->index].size : design.cells[CellId(entry->index)].size;
    if (is_block && design.blocks[entry->index].soft) {
      if (!has_master)
        source.fail(component.master,
                    fmt::format("the shape of soft block {} is in no LEF; give one with --lef",
                                quote(component.name)));
      size = master_size();
    }
    if (is_block && earlier != nullptr && has_master && master->second.size.x >= 0)
      size = master_size();
    // A flow resizes cells.
    if (!is_block && has_master && master->second.size.x >= 0 &&
        design.cells[CellId(entry->index)].master &&
        master->first !=
            design.chip->library.masters[design.cells[CellId(entry->index)].master].name)
      size = master_size();
    // GCC 12 loses a temporary that is assigned straight to a conditional expression.
    PlacedBlock& placed =
        is_block ? placement.blocks[entry->index] : placement.cells[CellId(entry->index)];
    placed = placed_as(size);
  }
  if (earlier != nullptr) add_earlier_facts(file, design, library, *earlier);
  for (const Pad& pad :
       earlier != nullptr && design.chip ? design.chip->pads() : std::span<const Pad>()) {
    if (placement.cells[pad.cell].placed)
      earlier->pads.push_back({design.cells[pad.cell].name, pad.cell, placement.cells[pad.cell]});
  }
  PlacedPins pins(design, placement);
  const Units units{file.units};
  for (const def::IoPin& pin : file.pins) {
    if (pin.position)
      pins.add_shape(pin.name,
                     {units.to_input(pin.position->x) * static_cast<double>(design.units.steps),
                      units.to_input(pin.position->y) * static_cast<double>(design.units.steps)},
                     pin.layer);
  }
  return placement;
}

}  // namespace quoin
