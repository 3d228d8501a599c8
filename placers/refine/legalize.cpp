#include "placers/refine/legalize.hpp"

#include <numeric>

#include "constraints/overlaps.hpp"
#include "placers/refine/slide.hpp"
namespace quoin {
namespace {

/// The blocks that are out of bounds, or are the smaller or freer one of an overlapping pair.
std::vector<int> misfits(const Problem& problem, const Placement& placement) {
  std::vector<Rect> boxes;
  std::vector<int> found;
  const auto is_pinned = [&](int block) { return problem.limits.blocks[block].is_pinned(); };
  for (int block = 0; block < problem.size(); ++block) {
    const Rect box = boxes.emplace_back(problem.footprint(block, placement));
    const PlacedBlock& placed = placement.blocks[block];
    const auto bars = [&](const Keepout& keepout) {
      return !is_pinned(block) && keepout.applies_to(block) && overlap(box, keepout.box);
    };
    if (!problem.corner_range(block, placed).contains(Rect::at(placed.box.low(), {})) ||
        std::ranges::any_of(problem.limits.keepouts, bars)) {
      found.push_back(block);
    }
  }
  const auto inertia = [&](int block) {
    return std::tuple(is_pinned(block), problem.limits.blocks[block].is_confined(),
                      boxes[block].area(), block);
  };
  for (const auto& [a, b] : overlapping_pairs(boxes, 1000 * boxes.size()))
    found.push_back(inertia(a) < inertia(b) ? a : b);
  std::ranges::sort(found, std::greater(), inertia);
  found.erase(std::unique(found.begin(), found.end()), found.end());
  return found;
}

/// Takes the misfits out and puts each back at the nearest free place. True if all found one.
bool relocate(const Problem& problem, const std::vector<int>& blocks, Placement& placement) {
  std::vector<bool> is_out(problem.size());
  for (const int block : blocks) is_out[block] = true;
  for (const int block : blocks) {
    std::vector<Rect> obstacles;
    for (int other = 0; other < problem.size(); ++other) {
      if (!is_out[other]) obstacles.push_back(problem.footprint(other, placement));
    }
    for (const Keepout& keepout : problem.limits.keepouts) {
      if (keepout.applies_to(block)) obstacles.push_back(keepout.box);
    }
    PlacedBlock& placed = placement.blocks[block];
    const Rect box = problem.footprint(block, placement);
    const Rect range = problem.corner_range(block, placed).moved(box.low() - placed.box.low());
    const auto corner = nearest_free_corner(box.size(), box.low(), range, std::move(obstacles));
    if (!corner) return false;
    placed.box = placed.box.moved(*corner - box.low());
    is_out[block] = false;
  }
  return true;
}

Coord movement(const Placement& from, const Placement& to) {
  Coord total = 0;
  for (std::size_t block = 0; block < from.blocks.size(); ++block) {
    const Point step = to.blocks[block].box.low() - from.blocks[block].box.low();
    total += std::abs(step.x) + std::abs(step.y);
  }
  return total;
}

}  // namespace

Placement legalized(const Problem& problem, const Placement& placement) {
  if (misfits(problem, placement).empty()) return placement;
  const Coord reach =
      problem.size() <= 300 ? unbounded : 1 + static_cast<Coord>(problem.mean_side());
  std::optional<Placement> best;
  const auto consider = [&](Placement trial) {
    if (!relocate(problem, misfits(problem, trial), trial)) return;
    if (!best || movement(placement, trial) < movement(placement, *best)) best = std::move(trial);
  };
  consider(placement);
  Placement slid = placement;
  // Later passes try the other axis for the pairs that would not part along their first.
  for (int pass = 0; pass < 6 && !misfits(problem, slid).empty(); ++pass) {
    slide_home(problem, placement, both_axes[pass % 2], reach, pass >= 3, slid);
    if (pass > 0 || misfits(problem, slid).empty()) consider(slid);
  }
  return best.value_or(slid);
}

std::optional<Point> nearest_free_corner(Size size, Point wanted, const Rect& range,
                                         std::vector<Rect> obstacles) {
  if (range.is_inverted()) return std::nullopt;
  wanted = range.clamp(wanted);
  // Grown by the box, the obstacles become open rectangles that the corner must stay out of.
  std::vector<Coord> columns{wanted.x};
  std::erase_if(obstacles, [](const Rect& obstacle) { return !obstacle.has_area(); });
  for (Rect& obstacle : obstacles) {
    obstacle = grown(obstacle, {size.width, size.height, 0, 0});
    columns.insert(columns.end(), {obstacle.left, obstacle.right});
  }
  std::erase_if(columns, [&](Coord x) { return x < range.left || x > range.right; });
  std::ranges::sort(columns, {}, [&](Coord x) { return std::pair(std::abs(x - wanted.x), x); });
  columns.erase(std::unique(columns.begin(), columns.end()), columns.end());
  std::ranges::sort(obstacles, {}, &Rect::bottom);

  std::optional<Point> best;
  Coord least = unbounded;
  for (const Coord x : columns) {
    if (std::abs(x - wanted.x) >= least) break;
    Coord free_from = range.bottom;
    const auto offer_up_to = [&](Coord free_to) {
      if (free_from > free_to) return;
      const Coord y = std::clamp(wanted.y, free_from, free_to);
      if (const Coord distance = std::abs(x - wanted.x) + std::abs(y - wanted.y);
          distance < least) {
        least = distance;
        best = Point{x, y};
      }
    };
    for (const Rect& obstacle : obstacles) {
      if (x <= obstacle.left || x >= obstacle.right) continue;
      offer_up_to(std::min(obstacle.bottom, range.top));
      free_from = std::max(free_from, obstacle.top);
    }
    offer_up_to(range.top);
  }
  return best;
}

}  // namespace quoin
