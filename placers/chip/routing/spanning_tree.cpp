#include "placers/chip/routing/spanning_tree.hpp"

#include <cmath>

#include "floorplan/metrics/wirelength.hpp"

namespace quoin {
namespace {

/// Prim's method takes the square of the pins, so larger nets are halved first.
constexpr std::size_t largest_whole_net = 24;
/// On random points a Steiner tree is about this much of the spanning tree (Hwang et al. 1992).
constexpr double steiner_share = 0.88;

float manhattan(Vector2 a, Vector2 b) {
  return std::abs(a.x - b.x) + std::abs(a.y - b.y);
}

Bounds bounds_of(std::span<const Vector2> pins) {
  Bounds bounds;
  for (const Vector2 pin : pins) bounds.add(to_real(pin));
  return bounds;
}

double add_tree(std::span<Vector2> pins, std::vector<Connection>& tree) {
  if (pins.size() > largest_whole_net) {
    const Bounds bounds = bounds_of(pins);
    const RealPoint span = bounds.high - bounds.low;
    const Axis axis = span.x > span.y ? Axis::x : Axis::y;
    const std::size_t middle = pins.size() / 2;
    std::ranges::sort(pins, {},
                      [axis](Vector2 pin) { return std::pair(pin[axis], pin[across(axis)]); });
    // The halves share their middle pin, which joins them.
    const Vector2 shared = pins[middle];
    const double first = add_tree(pins.first(middle + 1), tree);
    pins[middle] = shared;
    return first + add_tree(pins.subspan(middle), tree);
  }
  std::array<float, largest_whole_net> distances;
  std::array<Vector2, largest_whole_net> nearest;
  std::fill_n(distances.begin(), pins.size(), std::numeric_limits<float>::infinity());
  double length = 0;
  for (std::size_t joined = 1; joined < pins.size(); ++joined) {
    std::size_t next = joined;
    for (std::size_t pin = joined; pin < pins.size(); ++pin) {
      if (const float distance = manhattan(pins[pin], pins[joined - 1]); distance < distances[pin])
        std::tie(distances[pin], nearest[pin]) = std::pair(distance, pins[joined - 1]);
      next = distances[pin] < distances[next] ? pin : next;
    }
    tree.push_back({nearest[next], pins[next]});
    length += distances[next];
    std::swap(pins[next], pins[joined]);
    std::tie(distances[next], nearest[next]) = std::pair(distances[joined], nearest[joined]);
  }
  return length;
}

}  // namespace

float add_spanning_tree(std::span<Vector2> pins, std::vector<Connection>& tree) {
  if (pins.size() == 2) tree.push_back({pins[0], pins[1]});
  if (pins.size() <= 2) return 1;
  const double least = bounds_of(pins).half_perimeter();
  const double length = add_tree(pins, tree);
  const double expected = pins.size() == 3 ? least : std::max(least, steiner_share * length);
  return length > 0 ? static_cast<float>(expected / length) : 1;
}

}  // namespace quoin
