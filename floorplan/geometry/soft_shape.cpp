#include "floorplan/geometry/soft_shape.hpp"

#include <cmath>

namespace quoin {

SoftShape::SoftShape(Area area, double min_aspect, double max_aspect)
    : area_(area), min_aspect_(min_aspect), max_aspect_(max_aspect) {
  const auto width_at = [&](double aspect) {
    return std::clamp(std::sqrt(static_cast<double>(area) * aspect), 1.0, double{max_coord});
  };
  // Files write 0.33 for a third. Keeping to the third suits tools that divide the other way too.
  const double lowest =
      is_symmetric() ? std::clamp(1 / max_aspect, min_aspect, max_aspect) : min_aspect;
  min_width_ = static_cast<Coord>(std::ceil(width_at(lowest)));
  // Rounding the height up makes a shape taller, so the narrowest widths may be out of range.
  const auto widest = static_cast<Coord>(width_at(max_aspect));
  while (min_width_ < widest && static_cast<double>(min_width_) <
                                    lowest * static_cast<double>(rounded_up(area, min_width_))) {
    ++min_width_;
  }
  max_width_ = std::max(min_width_, widest);
}

bool SoftShape::admits(Size size) const {
  if (size.width < 0 || size.height < 0 || size.area() < area_) return false;
  if (area_ == 0) return true;
  // A narrow range may hold no shape on the grid, so it is kept to one grid step.
  const double slack = max_width_ == min_width_ ? 1 : 1e-6;
  const auto width = static_cast<double>(size.width);
  const auto height = static_cast<double>(size.height);
  return width + slack >= min_aspect_ * (height - slack) &&
         width - slack <= max_aspect_ * (height + slack);
}

Size SoftShape::squarest() const {
  return with_width(std::llround(std::sqrt(area_)));
}

}  // namespace quoin
