#include "placers/blocks/stages/l_shapes.hpp"

#include "floorplan/geometry/region.hpp"
#include "placers/common/random.hpp"
#include "placers/legalize/incumbent.hpp"

namespace quoin {
namespace {

struct LShapeParameters {
  double rectangles_share = Tuned("l_search.rectangles_share", 0.5);
  /// Each round places the other blocks anew, by turns for the objective and densely.
  int rounds = Tuned("l_search.rounds", 16);
  /// Blocks that one round cuts from the free space, and shapes that it may try for them.
  int most_blocks = Tuned("l_search.most_blocks", 4);
  int most_tries = Tuned("l_search.most_tries", 300);
  /// Of a block's area outside the corner, the shares that its horizontal arm is offered.
  std::array<double, 3> arm_shares{0.5, 1, 0};
};
const LShapeParameters l_search;

struct LShape {
  Rect box;
  /// It has no area if the shape is a rectangle.
  Rect notch;
};

/// Enough of a strip of that thickness for the area, but no more than `room`.
Coord length_for(Area area, Coord thickness, Coord room) {
  return std::clamp<Coord>((area + thickness - 1) / thickness, 0, room);
}

/// An L as a corner piece, and how far an arm reaches from it along each axis.
struct Arms {
  Size corner;
  Size reach;

  Area area() const {
    return corner.area() + reach.width * corner.height + reach.height * corner.width;
  }
};

/// Ways to trim an L to `area`: shorter arms, or one arm thinner.
std::vector<Arms> trimmings(const Arms& whole, Area area) {
  const auto& [corner, reach] = whole;
  std::vector<Arms> trimmed;
  const Area missing = area - corner.area();
  for (const double share : l_search.arm_shares) {
    const Area offered = std::llround(share * static_cast<double>(missing));
    Coord x = length_for(offered, corner.height, reach.width);
    const Coord y = length_for(missing - x * corner.height, corner.width, reach.height);
    x = length_for(missing - y * corner.width, corner.height, reach.width);
    trimmed.push_back({corner, {x, y}});
  }
  for (const Axis axis : both_axes) {
    const Axis other = across(axis);
    Arms& thinner = trimmed.emplace_back(whole);
    thinner.corner[axis] =
        length_for(area - reach[axis] * corner[other], corner[other] + reach[other], corner[axis]);
  }
  std::erase_if(trimmed, [&](const Arms& arms) {
    return arms.area() < area || std::min(arms.corner.shorter(), arms.reach.shorter()) == 0;
  });
  return trimmed;
}

/// Adds the Ls that have their corner where two free rectangles cross, and an arm in each.
void add_l_shapes(const Rect& horizontal, const Rect& vertical, Area area,
                  std::vector<LShape>& shapes) {
  const Rect crossing = intersection(horizontal, vertical);
  if (!crossing.has_area()) return;
  const auto add = [&](bool rightwards, bool upwards) {
    const Point inner{rightwards ? crossing.right : crossing.left,
                      upwards ? crossing.top : crossing.bottom};
    const Size reach{rightwards ? horizontal.right - inner.x : inner.x - horizontal.left,
                     upwards ? vertical.top - inner.y : inner.y - vertical.bottom};
    const auto from_inner = [&](Size size, int way) {
      const Point end = inner + Point{(rightwards ? way : -way) * size.width,
                                      (upwards ? way : -way) * size.height};
      return hull(Rect::at(inner, {}), Rect::at(end, {}));
    };
    for (const Arms& arms : trimmings({crossing.size(), reach}, area)) {
      const Rect notch = from_inner(arms.reach, 1);
      shapes.push_back({hull(from_inner(arms.corner, -1), notch), notch});
    }
  };
  for (const bool upwards : {true, false}) {
    add(/*rightwards=*/true, upwards);
    add(/*rightwards=*/false, upwards);
  }
}

/// Adds the rectangles that fill `room` one way, from either end.
void add_rectangles(const Rect& room, const SoftShape& soft, Orient orient,
                    std::vector<LShape>& shapes) {
  for (const Axis axis : both_axes) {
    const Size size = oriented(soft.with(axis, oriented(room.size(), orient)[axis]), orient);
    if (!size.fits_in(room.size())) continue;
    shapes.push_back({Rect::at(room.low(), size)});
    shapes.push_back({Rect::at(room.high() - Point{size.width, size.height}, size)});
  }
}

/// Gives blocks that are points their shapes, one after another, and backtracks.
class LShapeCutter {
 public:
  LShapeCutter(const Problem& problem, std::span<const int> blocks, Outcome with_points,
               Incumbent& best)
      : problem_(problem), blocks_(blocks), outcome_(std::move(with_points)), best_(best) {
    outcome_.placement.notches.resize(problem.size());
    outcome_.optimal = false;
  }

  /// Of the blocks from `next` on. True once the placement is legal.
  bool cut(const Budget& budget, std::size_t next = 0) {
    if (next == blocks_.size()) {
      best_.offer(outcome_);
      outcome_.evaluations = 0;
      return best_.is_legal();
    }
    const int block = blocks_[next];
    PlacedBlock& placed = outcome_.placement.blocks[block];
    const PlacedBlock point = placed;
    for (const auto& [box, notch] : shapes_for(block, blocks_.subspan(next))) {
      if (--tries_left_ < 0 || budget.expired()) break;
      placed.box = box;
      outcome_.placement.notches[block] = notch.has_area() ? placed.to_own(notch) : Rect{};
      if (cut(budget, next + 1)) return true;
    }
    placed = point;
    return false;
  }

 private:
  std::vector<Rect> free_rectangles(int block, std::span<const int> points) const {
    const Placement& placement = outcome_.placement;
    const BlockBounds& limits = problem_.limits.blocks[block];
    const Margins halo = oriented(limits.halo, placement.blocks[block].orient);
    const Margins facing{halo.right, halo.top, halo.left, halo.bottom};
    std::vector<Rect> obstacles;
    for (const Keepout& keepout : problem_.limits.keepouts) {
      if (keepout.applies_to(block)) obstacles.push_back(keepout.box);
    }
    for (int other = 0; other < problem_.size(); ++other) {
      if (std::ranges::count(points, other) > 0) continue;
      const Orient orient = placement.blocks[other].orient;
      for (const Rect& part : outline_of(problem_.design, other, placement))
        obstacles.push_back(grown(problem_.limits.blocks[other].footprint({part, orient}), facing));
    }
    const Rect frame = intersection(grown(problem_.frame, -halo), limits.region);
    return maximal_rectangles(uncovered(frame, obstacles));
  }

  /// The nearest to its point come first.
  std::vector<LShape> shapes_for(int block, std::span<const int> points) const {
    const PlacedBlock& point = outcome_.placement.blocks[block];
    const SoftShape& soft = *problem_.design.blocks[block].soft;
    const std::vector<Rect> rooms = free_rectangles(block, points);
    std::vector<LShape> shapes;
    for (const Rect& room : rooms) {
      add_rectangles(room, soft, point.orient, shapes);
      for (const Rect& other : rooms) add_l_shapes(room, other, soft.area(), shapes);
    }
    std::erase_if(shapes, [&](const LShape& shape) {
      return !soft.admits(oriented(shape.box.size(), point.orient)) ||
             problem_.limits.blocks[block].corner.clamp(shape.box.low()) != shape.box.low();
    });
    std::ranges::stable_sort(shapes, {}, [&](const LShape& shape) {
      const RealPoint way = shape.box.center() - point.box.center();
      return std::abs(way.x) + std::abs(way.y);
    });
    return shapes;
  }

  const Problem& problem_;
  std::span<const int> blocks_;
  Outcome outcome_;
  Incumbent& best_;
  int tries_left_ = l_search.most_tries;
};

Design with_points_for(std::span<const int> blocks, Design design) {
  for (const int block : blocks) {
    design.blocks[block].size = {1, 1};
    design.blocks[block].soft = SoftShape(1, 1, 1);
  }
  for (Pin& pin : design.pins) {
    if (pin.owner == Owner::block && std::ranges::count(blocks, pin.index) > 0) pin.offset = {};
  }
  return design;
}

}  // namespace

Outcome place_with_l_shapes(const Problem& problem, Budget budget,
                            const std::function<Outcome(const Problem&, Budget)>& place) {
  std::vector<int> allowed(problem.constraints.l_shaped_blocks.begin(),
                           problem.constraints.l_shaped_blocks.end());
  std::erase_if(allowed, [&](int block) { return problem.limits.blocks[block].shape.has_value(); });
  if (allowed.empty() || !problem.has_outline()) return place(problem, std::move(budget));

  Incumbent best(problem);
  best.offer(place(problem, budget.take(l_search.rectangles_share)));
  if (best.is_legal()) best.offer(place(problem, budget));

  // The largest are the likeliest not to fit. Once they have had their turns, any may be taken.
  std::ranges::stable_sort(allowed, std::greater(),
                           [&](int block) { return problem.design.blocks[block].area(); });
  const int most = std::min(l_search.most_blocks, static_cast<int>(allowed.size()));
  Random random(budget.next_seed());
  for (int round = 0; round < l_search.rounds && !best.is_legal() && !budget.expired(); ++round) {
    if (round / 2 >= most) random.shuffle(allowed);
    const auto blocks = std::span<const int>(allowed).first(1 + round / 2 % most);
    const Design design = with_points_for(blocks, problem.design);
    const Problem rest(design, problem.constraints,
                       round % 2 == 0 ? problem.objective : Objective::area, problem);
    Outcome outcome = place(rest, budget.take(1.0 / (l_search.rounds - round)));
    LShapeCutter(problem, blocks, std::move(outcome), best).cut(budget);
  }
  return best.best();
}

}  // namespace quoin
