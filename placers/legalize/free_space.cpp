#include "placers/legalize/free_space.hpp"

namespace quoin {

bool FreeSpace::keeps_channels(const Rect& box) const {
  if (min_channel == 0) return true;
  const auto is_sliver = [&](const Rect& between, Axis axis) {
    if (!between.has_area() || between.size()[axis] >= min_channel ||
        between.size()[axis] < closed_below[axis])
      return false;
    Area open = between.area();
    for (const Rect& other : neighbours)
      open -= overlap(other, between) ? intersection(other, between).area() : 0;
    return open > 0;
  };
  const auto has_sliver_to = [&](const Rect& other) {
    return is_sliver(space_between(box, other, Axis::x), Axis::x) ||
           is_sliver(space_between(box, other, Axis::y), Axis::y);
  };
  const std::array edges{Rect{walls.left, walls.bottom, walls.left, walls.top},
                         Rect{walls.right, walls.bottom, walls.right, walls.top},
                         Rect{walls.left, walls.bottom, walls.right, walls.bottom},
                         Rect{walls.left, walls.top, walls.right, walls.top}};
  return std::ranges::none_of(neighbours, has_sliver_to) &&
         std::ranges::none_of(edges, has_sliver_to);
}

std::optional<Point> FreeSpace::nearest(Size size, Point wanted, const Rect& range, Coord grid,
                                        Point shift) const {
  if (range.is_inverted()) return std::nullopt;
  wanted = range.clamp(wanted);

  // The nearest place is level with the wanted one or against something, in each axis.
  const auto candidates = [&](Axis axis, std::span<const Rect> obstacles) {
    const Lattice lattice(grid);
    std::vector<Coord> found;
    const auto add = [&](Coord edge, int side) {
      for (const Coord at : {edge, edge + side * min_channel}) {
        found.push_back((side > 0 ? lattice.at_or_above(at + shift[axis])
                                  : lattice.at_or_below(at + shift[axis])) -
                        shift[axis]);
      }
    };
    for (const Coord edge : {wanted[axis], range.low()[axis], walls.low()[axis]}) add(edge, 1);
    for (const Coord edge : {wanted[axis], range.high()[axis], walls.high()[axis] - size[axis]})
      add(edge, -1);
    for (const Rect& obstacle : obstacles) {
      add(obstacle.high()[axis], 1);
      add(obstacle.low()[axis] - size[axis], -1);
    }
    std::erase_if(found, [&](Coord at) {
      return at < range.low()[axis] || at > std::min(range.high()[axis], unbounded / 2);
    });
    std::ranges::sort(found, {},
                      [&](Coord at) { return std::pair(std::abs(at - wanted[axis]), at); });
    found.erase(std::unique(found.begin(), found.end()), found.end());
    return found;
  };

  std::vector<Rect> obstacles = neighbours;
  obstacles.insert(obstacles.end(), keepouts.begin(), keepouts.end());
  std::optional<Point> best;
  Coord least = unbounded;
  std::vector<Rect> in_column;
  for (const Coord x : candidates(Axis::x, obstacles)) {
    if (std::abs(x - wanted.x) >= least) break;
    in_column.clear();
    std::ranges::copy_if(obstacles, std::back_inserter(in_column), [&](const Rect& other) {
      return other.left < x + size.width + min_channel && x - min_channel < other.right;
    });
    for (const Coord y : candidates(Axis::y, in_column)) {
      const Coord distance = std::abs(x - wanted.x) + std::abs(y - wanted.y);
      if (distance >= least) break;
      const Rect box = Rect::at({x, y}, size);
      if (std::ranges::any_of(in_column, [&](const Rect& other) { return overlap(box, other); }) ||
          !keeps_channels(box))
        continue;
      least = distance;
      best = box.low();
    }
  }
  return best;
}

}  // namespace quoin
