#include "floorplan/chip/power_grid.hpp"

namespace quoin {
namespace {

/// A global router gives up the tracks that a strap touches. The spacing beside a wide strap is
/// left to the layer's adjustment.
Coord lost_beside(const RoutingLayer& layer) {
  return layer.pitch;
}

}  // namespace

Margins RingRule::reach() const {
  const auto thickness = [&](const Sides& own) {
    return std::ssize(supplies) * (own.width + own.spacing) - own.spacing;
  };
  return {offsets.left + thickness(sides[0]), offsets.bottom + thickness(sides[1]),
          offsets.right + thickness(sides[0]), offsets.top + thickness(sides[1])};
}

Margins RingRule::room() const {
  if (!pad_offsets) return reach();
  const Rect wires = grown(grown(Rect{}, reach()), -offsets);
  return margins_between({}, grown(wires, *pad_offsets)) +
         std::max(sides[0].spacing, sides[1].spacing);
}

Margins PowerGrid::row_halo_of(int block, Orient orient) const {
  const auto own = own_row_halos.find(block);
  return own != own_row_halos.end()
             ? oriented(own->second, orient)
             : Margins{row_halo.width, row_halo.height, row_halo.width, row_halo.height};
}

const MacroGrid* PowerGrid::grid_of(int block, Orient orient) const {
  const MacroGrid* found = nullptr;
  for (const MacroGrid& grid : macro_grids) {
    if (grid.takes[block] && grid.orients.contains(orient) &&
        (found == nullptr || found->is_default))
      found = &grid;
  }
  return found;
}

Margins PowerGrid::ring_room(const Library& library) const {
  Margins room;
  for (const RingRule& ring : core.rings) {
    Coord spacing = 0;
    for (const RingRule::Sides& own : ring.sides)
      spacing = std::max(spacing, library.layers[own.layer].spacing_for(own.width));
    room = widest(room, ring.room() + spacing);
  }
  return room;
}

Coord PowerGrid::pitch_on(LayerId layer, const Library& library, const Rect& core_box) const {
  Coord pitch = 0;
  for (const StrapRule& rule : core.straps) {
    if (rule.layer == layer) pitch = std::max(pitch, rule.pitch);
  }
  const Axis axis = library.layers[layer].axis;
  std::vector<Coord> lines;
  for (const PowerWire& wire : given) {
    if (wire.layer == layer && wire.supply == given[0].supply)
      lines.push_back(wire.box.low()[axis]);
  }
  std::ranges::sort(lines);
  if (lines.size() == 1) return core_box.size()[axis];
  for (std::size_t index = 1; index < lines.size(); ++index)
    pitch = std::max(pitch, lines[index] - lines[index - 1]);
  return std::min(pitch, core_box.size()[axis]);
}

Coord PowerGrid::feeding_pitch(int block, Orient orient, Axis axis, const Library& library,
                               const Rect& core_box) const {
  const MacroGrid* own = grid_of(block, orient);
  if (own == nullptr) return 0;
  Coord pitch = 0;
  for (const auto& [lower, upper] : own->connections) {
    if (library.layers[upper].axis == axis)
      pitch = std::max(pitch, pitch_on(upper, library, core_box));
  }
  return pitch;
}

double PowerGrid::track_share(LayerId layer, const Library& library, const Rect& core_box) const {
  const RoutingLayer& own = library.layers[layer];
  double share = quoin::track_share(core, layer, library);
  for (const StrapRule& rail : rails) {
    if (rail.layer == layer && !rows.empty())
      share += static_cast<double>(rail.width + lost_beside(own)) /
               static_cast<double>(rows[0].box.height());
  }
  double laid = 0;
  for (const PowerWire& wire : given) {
    if (wire.layer != layer || !overlap(wire.box, core_box)) continue;
    const Size size = intersection(wire.box, core_box).size();
    laid +=
        static_cast<double>(size.longer()) * static_cast<double>(size.shorter() + lost_beside(own));
  }
  return std::min(1.0, share + laid / std::max(1.0, core_box.real_area()));
}

double track_share(const GridRules& grid, LayerId layer, const Library& library) {
  double share = 0;
  for (const StrapRule& rule : grid.straps) {
    if (rule.layer != layer) continue;
    const Coord beside = lost_beside(library.layers[layer]);
    const Coord lost =
        std::min(rule.group_width() + beside, std::ssize(rule.supplies) * (rule.width + beside));
    share += static_cast<double>(lost) / static_cast<double>(rule.pitch);
  }
  return std::min(1.0, share);
}

}  // namespace quoin
