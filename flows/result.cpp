#include "flows/result.hpp"

#include "floorplan/wirelength.hpp"

namespace quoin {

Rect Result::extent() const {
  if (design.chip) return hull(placement().extent(), design.chip->die);
  return hull(placement().extent(), {0, 0, constraints.strip_width.value_or(0), 0});
}

double Result::density_percent() const {
  const Spot size = to_spot(extent().high() - extent().low());
  return size.x * size.y > 0
             ? 100 * static_cast<double>(placement().placed_area(design)) / (size.x * size.y)
             : 0;
}

double Result::wirelength() const {
  return design.units.to_input(hpwl(design, placement()));
}

}  // namespace quoin
