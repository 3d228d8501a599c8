#include "placers/chip/partitions/partition_shape.hpp"

#include <tuple>
#include <vector>

namespace quoin {
namespace {

struct ShapeParameters {
  double widest_aspect = 3;
  /// Aspect ratios are tested at this many steps on either side of a square.
  int steps = 24;
  /// The area that is given up for a wider choice of shapes.
  double allowance = 1.06;
  double growth = 1.01;
};
constexpr ShapeParameters partition_shaping;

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

SoftShape shape_to_hold(double room, std::span<const std::vector<Size>> footprints, Size rounding) {
  std::vector sets(footprints.begin(), footprints.end());
  for (std::vector<Size>& macros : sets)
    std::ranges::stable_sort(macros, std::greater(), &Size::height);
  const double needed = std::max(room, 1.0);

  // A shape between two steps is at least as wide as the first, and as high as the second.
  const int steps = partition_shaping.steps;
  const auto aspect = [&](int step) {
    return std::pow(partition_shaping.widest_aspect, static_cast<double>(step - steps) / steps);
  };
  const auto suffices = [&](double area, int step) {
    const auto inside = [&](int wide, int high) {
      return Size{static_cast<Coord>(std::sqrt(area * aspect(wide))) - rounding.width,
                  static_cast<Coord>(std::sqrt(area / aspect(high))) - rounding.height};
    };
    const Size least = inside(step, step + 1);
    return least.width > rounding.width && least.height > rounding.height &&
           Rect::at({}, inside(step, step)).real_area() >= needed &&
           std::ranges::all_of(sets,
                               [&](const auto& macros) { return fits_on_shelves(macros, least); });
  };
  std::vector<double> areas(2 * steps, needed);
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
