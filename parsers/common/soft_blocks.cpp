#include "parsers/common/soft_blocks.hpp"

#include <cmath>

#include <fmt/format.h>

namespace quoin {

SoftShape SoftBlockReader::shape(std::string_view name, double area, double one_aspect,
                                 double other_aspect, const Origin& origin) {
  const auto is_aspect = [](double ratio) { return ratio >= 1e-4 && ratio <= 1e4; };
  if (!is_aspect(one_aspect) || !is_aspect(other_aspect))
    throw InputError(origin, "aspect ratios must be from 0.0001 to 10000");
  if (area < 0 || std::isnan(area)) {
    throw InputError(
        origin, fmt::format("the area of {} is {}, but cannot be negative", quote(name), area));
  }
  const auto [lowest, highest] = std::minmax(one_aspect, other_aspect);
  const auto steps = static_cast<double>(reading_.units().steps);
  const double scaled = std::ceil(area * steps * steps - 1e-6);
  if (std::sqrt(scaled * std::max(highest, 1 / lowest)) > double{max_coord}) {
    throw InputError(origin, fmt::format("{} is larger than the limit of {}", quote(name),
                                         reading_.units().text(max_coord)));
  }
  areas_.push_back(area);
  return {static_cast<Area>(scaled), lowest, highest};
}

// Rounding a soft block up to the grid wastes area. With 256 steps a side it is under 0.4%.
void SoftBlockReader::refine_grid() {
  if (areas_.empty()) return;
  std::ranges::sort(areas_);
  const double typical_side = std::sqrt(areas_[areas_.size() / 2]);
  for (const Coord steps : {1, 8, 16, 80, 400, 2000, 10'000}) {
    if (typical_side * static_cast<double>(steps) >= 256) return reading_.require_steps(steps);
  }
  if (typical_side > 0) reading_.require_steps(10'000);
}

}  // namespace quoin
