#include "placers/legalize/free_space.hpp"

#include <map>

#include "placers/common/tuning.hpp"

namespace quoin {
namespace {

struct NearestParameters {
  /// With more obstacles than this, a search looks nearby first, and then so many times as far.
  std::size_t few_obstacles = Tuned("nearest_search.few_obstacles", 500);
  Coord widening = 3;
};
const NearestParameters nearest_search;

/// Whether `height` fits anywhere from `low` to `high` between boxes that are sorted by bottom.
bool has_gap(std::span<const Rect> column, Coord height, Coord low, Coord high) {
  for (const Rect& box : column) {
    if (box.bottom - low >= height || low > high) break;
    if (box.has_area()) low = std::max(low, box.top);
  }
  return low <= high;
}

}  // namespace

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
  std::vector<Rect> obstacles;
  const std::size_t count = neighbours.size() + keepouts.size();
  for (Coord reach = count > nearest_search.few_obstacles ? 1 + size.longer() : unbounded;;
       reach *= nearest_search.widening) {
    const Rect window = grown(Rect::at(wanted, size), std::min(reach, unbounded / 4) + min_channel);
    obstacles.clear();
    for (const auto* boxes : {&neighbours, &keepouts}) {
      std::ranges::copy_if(*boxes, std::back_inserter(obstacles), [&](const Rect& box) {
        return reach >= unbounded / 4 || !intersection(box, window).is_inverted();
      });
    }
    const bool has_all = obstacles.size() == count;
    std::ranges::sort(obstacles, {}, &Rect::bottom);
    const auto found =
        nearest_among(obstacles, has_all ? unbounded : reach, size, wanted, range, grid, shift);
    if (found || has_all) return found;
  }
}

std::optional<Point> FreeSpace::nearest_among(std::span<const Rect> obstacles, Coord reach,
                                              Size size, Point wanted, const Rect& range,
                                              Coord grid, Point shift) const {
  // The nearest place is level with the wanted one or against something, in each axis.
  const auto candidates = [&](Axis axis, std::span<const Rect> boxes) {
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
    for (const Rect& obstacle : boxes) {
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

  std::optional<Point> best;
  Coord least = reach;
  const auto select = [&](std::span<const Rect> from, Coord left, Coord right,
                          std::vector<Rect>& to) {
    to.clear();
    std::ranges::copy_if(from, std::back_inserter(to), [&](const Rect& other) {
      return other.left < right + min_channel && left - min_channel < other.right;
    });
  };
  const Lattice slabs(std::max<Coord>(1, size.width));
  std::map<Coord, std::vector<Rect>> in_slab;
  std::vector<Rect> in_column;
  for (const Coord x : candidates(Axis::x, obstacles)) {
    if (std::abs(x - wanted.x) >= least) break;
    // Many places share a slab as wide as the box, and with it the few obstacles that matter.
    const Coord slab_left = slabs.at_or_below(x);
    const auto [slab, is_new] = in_slab.try_emplace(slab_left);
    if (is_new) select(obstacles, slab_left, slab_left + 2 * size.width, slab->second);
    select(slab->second, x, x + size.width, in_column);
    const Coord slack = std::min(least - std::abs(x - wanted.x), unbounded / 2);
    if (min_channel == 0 &&
        !has_gap(in_column, size.height, std::max(range.bottom, wanted.y - slack),
                 std::min(range.top, wanted.y + slack)))
      continue;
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
