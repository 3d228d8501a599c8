#include "floorplan/library.hpp"

namespace quoin {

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

}  // namespace quoin
