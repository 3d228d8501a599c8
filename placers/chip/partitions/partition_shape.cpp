#include "placers/chip/partitions/partition_shape.hpp"

#include <tuple>
#include <vector>

#include "placers/common/tuning.hpp"

namespace quoin {
namespace {

struct ShapeParameters {
  double widest_aspect = Tuned("partition_shaping.widest_aspect", 3);
  /// Aspect ratios are tested at this many steps on either side of a square.
  int steps = Tuned("partition_shaping.steps", 24);
  /// The area that is given up for a wider choice of shapes.
  double allowance = Tuned("partition_shaping.allowance", 1.06);
  double growth = Tuned("partition_shaping.growth", 1.01);
};
const ShapeParameters partition_shaping;

/// In rows from the tallest down. Macros are placed with more care, so this is on the safe side.
bool fits_on_shelves(std::span<const Size> tallest_first, Size room) {
  Coord top = 0;
  Coord right = room.width;
  for (const Size size : tallest_first) {
    if (right + size.width > room.width) std::tie(right, top) = std::pair(0, top + size.height);
    right += size.width;
    if (right > room.width || top > room.height) return false;
  }
  return true;
}

}  // namespace

PartitionShapes::PartitionShapes(double room, std::vector<std::vector<Size>> footprints, Size rim)
    : room_(std::max(room, 1.0)), footprints_(std::move(footprints)), rim_(rim) {
  for (std::vector<Size>& macros : footprints_)
    std::ranges::stable_sort(macros, std::greater(), &Size::height);
}

bool PartitionShapes::holds_macros(Size outer) const {
  const Size inside{outer.width - rim_.width, outer.height - rim_.height};
  return inside.width > rim_.width && inside.height > rim_.height &&
         std::ranges::all_of(footprints_,
                             [&](const auto& macros) { return fits_on_shelves(macros, inside); });
}

bool PartitionShapes::has_room(Size outer) const {
  return Rect::at({}, {outer.width - rim_.width, outer.height - rim_.height}).real_area() >= room_;
}

Size PartitionShapes::near(double aspect, Size most) const {
  for (double area = room_;; area *= partition_shaping.growth) {
    double width = std::sqrt(area * aspect);
    if (most.shorter() > 0 && area <= Rect::at({}, most).real_area())
      width = std::clamp(width, area / static_cast<double>(most.height),
                         static_cast<double>(most.width));
    const Size size{static_cast<Coord>(width), static_cast<Coord>(area / width)};
    if (holds_macros(size) && has_room(size)) return size;
  }
}

SoftShape PartitionShapes::soft() const {
  // A shape between two steps is at least as wide as the first, and as high as the second.
  const int steps = partition_shaping.steps;
  const auto aspect = [&](int step) {
    return std::pow(partition_shaping.widest_aspect, static_cast<double>(step - steps) / steps);
  };
  const auto suffices = [&](double area, int step) {
    const auto size = [&](int wide, int high) {
      return Size{static_cast<Coord>(std::sqrt(area * aspect(wide))),
                  static_cast<Coord>(std::sqrt(area / aspect(high)))};
    };
    return holds_macros(size(step, step + 1)) && has_room(size(step, step));
  };
  std::vector<double> areas(2 * steps, room_);
  for (int step = 0; step < 2 * steps; ++step) {
    while (!suffices(areas[step], step)) areas[step] *= partition_shaping.growth;
  }
  const double most = partition_shaping.allowance * std::ranges::min(areas);
  std::pair<int, int> widest{0, 0};
  for (int from = 0, step = 0; step < 2 * steps; ++step) {
    if (areas[step] > most) from = step + 1;
    if (step + 1 - from > widest.second - widest.first) widest = {from, step + 1};
  }
  const double area =
      *std::max_element(areas.begin() + widest.first, areas.begin() + widest.second);
  return {static_cast<Area>(std::ceil(area)), aspect(widest.first), aspect(widest.second)};
}

}  // namespace quoin
