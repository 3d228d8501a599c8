#include "floorplan/technology/library.hpp"

#include <span>

namespace quoin {

Coord CutLayer::count_in(Size size) const {
  if (width == 0) return 1;
  const auto along = [&](Coord length) {
    return 1 + std::max<Coord>(0, length - 2 * enclosure - width) / (width + spacing);
  };
  return along(size.width) * along(size.height);
}

bool RoutingLayer::are_too_close(const Rect& a, const Rect& b) const {
  const Point apart{gap(a, b, Axis::x), gap(a, b, Axis::y)};
  const Coord width = std::max(a.size().shorter(), b.size().shorter());
  const Coord run = std::max<Coord>(0, intersection(a, b).size().longer());
  Coord needed = 1;
  for (const SpacingRule& rule : spacing_rules) {
    if (width >= rule.width && run >= rule.run) needed = std::max(needed, rule.spacing);
  }
  return apart.x < needed && apart.y < needed;
}

Coord RoutingLayer::widest_spacing() const {
  return spacing_for(unbounded);
}

Coord RoutingLayer::spacing_for(Coord width) const {
  Coord widest = 1;
  for (const SpacingRule& rule : spacing_rules) {
    if (width >= rule.width) widest = std::max(widest, rule.spacing);
  }
  return widest;
}

std::vector<MasterMetal> Master::metal() const {
  std::vector<MasterMetal> all;
  for (const LayerRect& shape : obstructions) all.push_back({shape});
  for (const MasterPinId pin : pins.ids()) {
    for (const LayerRect& shape : pins[pin].supply_shapes) all.push_back({shape, pin});
    for (const LayerRect& shape : pins[pin].signal_shapes) all.push_back({shape, pin});
  }
  return all;
}

Margins Library::overhang_margins(const Master& master, LayerId highest) const {
  const Rect own = Rect::at({}, master.size);
  Margins margins;
  for (const MasterMetal& metal : master.overhang) {
    if (metal.layer > highest) continue;
    const Coord spacing = layers[metal.layer].spacing_for(0);
    const auto cleared = [&](Coord reach) {
      return reach > 0 ? (reach + spacing + grid - 1) / grid * grid : 0;
    };
    const auto [left, bottom, right, top] = margins_between(own, metal.box);
    margins = widest(margins, {cleared(left), cleared(bottom), cleared(right), cleared(top)});
  }
  return margins;
}

bool Library::has_enough_cuts(LayerId lower, LayerId upper, Size via) const {
  const auto are_met = [&](std::span<const MinimumCut> rules, const CutLayer& cuts) {
    return cuts.width == 0 || std::ranges::none_of(rules, [&](const MinimumCut& rule) {
             return via.shorter() > rule.width && cuts.count_in(via) < rule.count;
           });
  };
  // On the layers in between, the metal of a via stack can be as narrow as it likes.
  return are_met(layers[lower].minimum_cuts[1], layers[lower].cuts_above) &&
         are_met(layers[upper].minimum_cuts[0], layers[LayerId(upper.index() - 1)].cuts_above);
}

LayerId Library::cell_layer() const {
  LayerId highest(0);
  for (const Master& master : masters) {
    if (master.kind != MasterClass::core) continue;
    for (const MasterPin& pin : master.pins) {
      for (const LayerRect& shape : pin.supply_shapes) highest = std::max(highest, shape.layer);
    }
  }
  return highest;
}

}  // namespace quoin
