#include "placers/blocks/overlap/relative_cost.hpp"

#include <utility>

#include "placers/blocks/overlap/schedule.hpp"

namespace quoin {
namespace {

using Deviation = RelativeCost::Deviation;

/// The move that puts `box` against a side of the frame: left, right, bottom and top are 0 to 3.
Coord way_to_side(const Rect& box, const Rect& frame, int side) {
  const Axis axis = both_axes[side / 2];
  return side % 2 == 0 ? frame.low()[axis] - box.low()[axis]
                       : frame.high()[axis] - box.high()[axis];
}

int nearest_side(const Rect& box, const Rect& frame) {
  return std::ranges::min(std::array{0, 1, 2, 3}, {},
                          [&](int side) { return std::abs(way_to_side(box, frame, side)); });
}

Rect against(const Rect& box, const Rect& other, Random& random) {
  const bool is_nearer_way = random.chance(0.8);
  const Axis axis =
      (gap(box, other, Axis::x) > gap(box, other, Axis::y)) == is_nearer_way ? Axis::x : Axis::y;
  const Axis along = across(axis);
  const bool is_before = (box.center()[axis] < other.center()[axis]) == random.chance(0.9);
  const Coord shared =
      random.between(1, std::max<Coord>(1, std::min(box.size()[along], other.size()[along])));
  Point corner;
  corner[axis] = is_before ? other.low()[axis] - box.size()[axis] : other.high()[axis];
  corner[along] = gap(box, other, along) < 0
                      ? box.low()[along]
                      : std::max(other.low()[along] + shared - box.size()[along],
                                 std::min(box.low()[along], other.high()[along] - shared));
  return Rect::at(corner, box.size());
}

}  // namespace

RelativeCost::RelativeCost(const Problem& problem, double mean_node_weight)
    : problem_(&problem),
      mean_side_(problem.mean_side()),
      most_soft_price_(overlap_parameters.most_soft_price * mean_node_weight / mean_side_),
      constraints_of_(problem.size()),
      boxes_(problem.size()),
      weights_(constraints().size(), 1) {
  for (int index = 0; index < std::ssize(constraints()); ++index) {
    scratch_.reserve(constraints()[index].blocks.size());
    for (const int block : constraints()[index].blocks) {
      if (constraints_of_[block].empty() || constraints_of_[block].back() != index)
        constraints_of_[block].push_back(index);
    }
  }
}

void RelativeCost::set_prices(double price, double penalty) {
  price_ = price;
  penalty_ = penalty;
}

/// The distances of the scratch values from their median.
Deviation RelativeCost::spread_of_scratch(Coord tolerance, Coord divisor) {
  std::ranges::nth_element(scratch_, scratch_.begin() + std::ssize(scratch_) / 2);
  Deviation total;
  if (std::ranges::max(scratch_) - std::ranges::min(scratch_) <= tolerance) return total;
  for (const Coord value : scratch_)
    total.add((std::abs(value - scratch_[scratch_.size() / 2]) + divisor - 1) / divisor);
  return total;
}

Deviation RelativeCost::deviation(const relative::Level& level, BlockList blocks) {
  scratch_.clear();
  for (const int block : blocks)
    scratch_.push_back(doubled(boxes_[block].inner, level.axis, level.mark));
  return spread_of_scratch(level.mark == Mark::center ? problem_->design.grid() : 0, 2);
}

/// Four times the midpoint of the two blocks from `first` on.
Coord RelativeCost::middle_of_two(BlockList blocks, std::size_t first, Axis axis) const {
  return doubled(boxes_[blocks[first]].inner, axis, Mark::center) +
         doubled(boxes_[blocks[first + 1]].inner, axis, Mark::center);
}

Deviation RelativeCost::deviation(const relative::Mirror& mirror, BlockList blocks) {
  scratch_.clear();
  for (std::size_t first = 0; first < blocks.size(); first += 2)
    scratch_.push_back(middle_of_two(blocks, first, mirror.axis));
  // Half a step off is allowed only where nothing better may exist.
  const bool may_round = problem_->design.grid() > 1 || std::ranges::any_of(blocks, [&](int block) {
                           return problem_->design.blocks[block].soft.has_value();
                         });
  return spread_of_scratch(may_round ? 2 * problem_->design.grid() : 1, 2);
}

Deviation RelativeCost::deviation(const relative::Near& near, BlockList blocks) {
  Deviation total;
  for (std::size_t index = 1; index < blocks.size(); ++index) {
    for (const int other : blocks.first(index)) {
      const Rect& a = boxes_[blocks[index]].inner;
      const Rect& b = boxes_[other].inner;
      const Point way = a.low() + a.high() - b.low() - b.high();
      total.add(std::max<Coord>(0, (std::abs(way.x) + std::abs(way.y) + 1) / 2 - near.distance));
    }
  }
  return total;
}

Deviation RelativeCost::deviation(const relative::Far& far, BlockList blocks) {
  Deviation total;
  total.add(far.shortfall(boxes_[blocks[0]].inner, boxes_[blocks[1]].inner));
  return total;
}

/// The least spanning tree of the gaps, by Prim's method.
Deviation RelativeCost::deviation(const relative::Joined& /*joined*/, BlockList blocks) {
  constexpr Coord in_tree = unbounded + 1;
  Deviation total;
  scratch_.assign(blocks.size(), unbounded);
  for (std::size_t added = 0, count = 1; count < blocks.size(); ++count) {
    scratch_[added] = in_tree;
    const Rect& box = boxes_[blocks[added]].outer;
    for (std::size_t other = 0; other < blocks.size(); ++other) {
      if (scratch_[other] == in_tree) continue;
      scratch_[other] = std::min(scratch_[other], way_to_touch(box, boxes_[blocks[other]].outer));
      added = scratch_[other] < scratch_[added] ? other : added;
    }
    total.add(scratch_[added]);
  }
  return total;
}

Deviation RelativeCost::deviation(const relative::SameSize& /*same*/, BlockList blocks) {
  Deviation total;
  for (const Axis axis : both_axes) {
    scratch_.clear();
    for (const int block : blocks) scratch_.push_back(boxes_[block].inner.size()[axis]);
    const Deviation part = spread_of_scratch(0, 1);
    total = {total.length + part.length, std::max(total.breaks, part.breaks)};
  }
  return total;
}

Deviation RelativeCost::deviation(const relative::OnEdge& edge, BlockList blocks) {
  const Rect& box = boxes_[blocks[0]].outer;
  const unsigned sides =
      edge.sides != no_side ? edge.sides : 1U << nearest_side(box, problem_->frame);
  Deviation total;
  for (int side = 0; side < 4; ++side)
    total.add((sides >> side & 1U) != 0 ? std::abs(way_to_side(box, problem_->frame, side)) : 0);
  return total;
}

Deviation RelativeCost::deviation(const relative::Array& array, BlockList blocks) {
  Deviation total;
  const int count = static_cast<int>(blocks.size());
  for (const Axis axis : both_axes) {
    const int step = axis == Axis::x ? 1 : array.columns;
    scratch_.assign(axis == Axis::x ? array.columns - 1 : count / array.columns - 1, unbounded);
    for (int index = 0; index < count; ++index) {
      const int line = axis == Axis::x ? index % array.columns : index / array.columns;
      if (line < std::ssize(scratch_))
        scratch_[line] = std::min(scratch_[line], boxes_[blocks[index + step]].outer.low()[axis] -
                                                      boxes_[blocks[index]].outer.high()[axis]);
    }
    for (const Coord least_gap : scratch_) total.add(std::abs(least_gap));
  }
  return total;
}

Deviation RelativeCost::deviation(const RelativeConstraint& constraint) {
  return std::visit([&](const auto& kind) { return this->deviation(kind, constraint.blocks); },
                    constraint.kind);
}

double RelativeCost::cost(int block, const Boxes& at) {
  const Boxes home = std::exchange(boxes_[block], at);
  double total = 0;
  for (const int index : constraints_of_[block]) {
    const auto [length, breaks] = deviation(constraints()[index]);
    // A soft constraint's price is capped, so that an overlap always comes to cost more.
    const double price = constraints()[index].soft
                             ? std::min(price_ * weights_[index], most_soft_price_)
                             : price_ * weights_[index];
    total += price * (0.5 * mean_side_ * static_cast<double>(length) + penalty_ * breaks);
  }
  boxes_[block] = home;
  return total;
}

RelativeCost::Totals RelativeCost::reweigh(double rise, double fade, std::vector<int>& violators) {
  Totals totals;
  for (std::size_t index = 0; index < constraints().size(); ++index) {
    const RelativeConstraint& constraint = constraints()[index];
    const Deviation found = deviation(constraint);
    weights_[index] = std::min(
        1e6, (weights_[index] - fade * (weights_[index] - 1)) * (found.breaks > 0 ? 1 + rise : 1));
    Deviation& total = constraint.soft ? totals.soft : totals.hard;
    total = {total.length + found.length, total.breaks + found.breaks};
    if (found.breaks == 0 || (constraint.soft && price_ * weights_[index] > most_soft_price_))
      continue;
    std::ranges::copy_if(constraint.blocks, std::back_inserter(violators),
                         [&](int block) { return !problem_->limits.blocks[block].is_pinned(); });
  }
  return totals;
}

Rect RelativeCost::repaired(const RelativeConstraint& constraint, int block, const Boxes& at,
                            Random& random) const {
  const BlockList blocks = constraint.blocks;
  const auto own = static_cast<std::size_t>(std::ranges::find(blocks, block) - blocks.begin());
  const std::size_t pick = (own + 1 + random.below(std::ssize(blocks) - 1)) % blocks.size();
  const Boxes& other = boxes_[blocks[pick]];

  if (const auto* level = std::get_if<relative::Level>(&constraint.kind)) {
    return at.outer.moved(level->axis, (doubled(other.inner, level->axis, level->mark) -
                                        doubled(at.inner, level->axis, level->mark)) /
                                           2);
  }
  if (const auto* mirror = std::get_if<relative::Mirror>(&constraint.kind)) {
    const Coord wanted = middle_of_two(blocks, pick / 2 * 2, mirror->axis);
    const Coord center = doubled(at.inner, mirror->axis, Mark::center);
    const int twin = blocks[own ^ 1U];
    return at.outer.moved(
        mirror->axis,
        twin == block
            ? (wanted - 2 * center) / 4
            : (wanted - center - doubled(boxes_[twin].inner, mirror->axis, Mark::center)) / 2);
  }
  if (const auto* edge = std::get_if<relative::OnEdge>(&constraint.kind)) {
    const unsigned sides =
        edge->sides != no_side
            ? edge->sides
            : 1U << (random.coin() ? nearest_side(at.outer, problem_->frame) : random.below(4));
    Rect box = at.outer;
    for (int side = 0; side < 4; ++side)
      box = box.moved(both_axes[side / 2],
                      (sides >> side & 1U) != 0 ? way_to_side(box, problem_->frame, side) : 0);
    return box;
  }
  if (const auto* array = std::get_if<relative::Array>(&constraint.kind)) {
    const auto columns = static_cast<Coord>(array->columns);
    const auto slot = [&](std::size_t index) {
      return Point{static_cast<Coord>(index) % columns, static_cast<Coord>(index) / columns};
    };
    const Point way = slot(own) - slot(pick);
    const Size pitch = other.outer.size();
    return Rect::at(other.outer.low() + Point{way.x * pitch.width, way.y * pitch.height},
                    at.outer.size());
  }
  if (std::holds_alternative<relative::SameSize>(constraint.kind)) {
    return grown(at.outer, {0, 0, other.inner.width() - at.inner.width(),
                            other.inner.height() - at.inner.height()});
  }
  // Both Near and Joined are best served by abutting one of the others.
  const Boxes& second =
      boxes_[blocks[(own + 1 + random.below(std::ssize(blocks) - 1)) % blocks.size()]];
  return against(at.outer,
                 way_to_touch(at.outer, other.outer) < way_to_touch(at.outer, second.outer)
                     ? other.outer
                     : second.outer,
                 random);
}

}  // namespace quoin
