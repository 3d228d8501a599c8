#include "placers/squeeze/tie_field.hpp"

#include <utility>

namespace quoin {
namespace {

using Strain = TieField::Strain;

/// How far one footprint must go to share a stretch of edge with another.
Coord way_to_touch(const Rect& a, const Rect& b) {
  const auto [nearer, further] = std::minmax({gap(a, b, Axis::x), gap(a, b, Axis::y)});
  return std::max<Coord>(further, 0) + std::max<Coord>(nearer + 1, 0);
}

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

TieField::TieField(const Problem& problem, double mean_pull)
    : problem_(&problem),
      mean_side_(problem.mean_side()),
      most_soft_price_(60.0 * mean_pull / mean_side_),
      ties_of_(problem.size()),
      boxes_(problem.size()),
      weights_(ties().size(), 1) {
  for (int index = 0; index < std::ssize(ties()); ++index) {
    scratch_.reserve(ties()[index].blocks.size());
    for (const int block : ties()[index].blocks) {
      if (ties_of_[block].empty() || ties_of_[block].back() != index)
        ties_of_[block].push_back(index);
    }
  }
}

void TieField::set_prices(double price, double toll) {
  price_ = price;
  toll_ = toll;
}

/// The distances of the scratch values from their median.
Strain TieField::spread_of_scratch(Coord tolerance, Coord divisor) {
  std::ranges::nth_element(scratch_, scratch_.begin() + std::ssize(scratch_) / 2);
  Strain total;
  if (std::ranges::max(scratch_) - std::ranges::min(scratch_) <= tolerance) return total;
  for (const Coord value : scratch_)
    total.add((std::abs(value - scratch_[scratch_.size() / 2]) + divisor - 1) / divisor);
  return total;
}

Strain TieField::strain(const tie::Level& level, BlockList blocks) {
  scratch_.clear();
  for (const int block : blocks)
    scratch_.push_back(doubled(boxes_[block].inner, level.axis, level.mark));
  return spread_of_scratch(level.mark == Mark::center ? problem_->design.grid() : 0, 2);
}

/// Four times the midpoint of the two blocks from `first` on.
Coord TieField::middle_of_two(BlockList blocks, std::size_t first, Axis axis) const {
  return doubled(boxes_[blocks[first]].inner, axis, Mark::center) +
         doubled(boxes_[blocks[first + 1]].inner, axis, Mark::center);
}

Strain TieField::strain(const tie::Mirror& mirror, BlockList blocks) {
  scratch_.clear();
  for (std::size_t first = 0; first < blocks.size(); first += 2)
    scratch_.push_back(middle_of_two(blocks, first, mirror.axis));
  // Half a step off is allowed only where nothing better may exist.
  const bool may_round = problem_->design.grid() > 1 || std::ranges::any_of(blocks, [&](int block) {
                           return problem_->design.blocks[block].soft.has_value();
                         });
  return spread_of_scratch(may_round ? 2 * problem_->design.grid() : 1, 2);
}

Strain TieField::strain(const tie::Near& near, BlockList blocks) {
  Strain total;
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

/// The least spanning tree of the gaps, by Prim's method.
Strain TieField::strain(const tie::Joined& /*joined*/, BlockList blocks) {
  constexpr Coord in_tree = unbounded + 1;
  Strain total;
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

Strain TieField::strain(const tie::SameSize& /*same*/, BlockList blocks) {
  Strain total;
  for (const Axis axis : both_axes) {
    scratch_.clear();
    for (const int block : blocks) scratch_.push_back(boxes_[block].inner.size()[axis]);
    const Strain part = spread_of_scratch(0, 1);
    total = {total.length + part.length, std::max(total.breaks, part.breaks)};
  }
  return total;
}

Strain TieField::strain(const tie::OnEdge& edge, BlockList blocks) {
  const Rect& box = boxes_[blocks[0]].outer;
  const unsigned sides =
      edge.sides != no_side ? edge.sides : 1U << nearest_side(box, problem_->frame);
  Strain total;
  for (int side = 0; side < 4; ++side)
    total.add((sides >> side & 1U) != 0 ? std::abs(way_to_side(box, problem_->frame, side)) : 0);
  return total;
}

Strain TieField::strain(const Tie& tie) {
  return std::visit([&](const auto& kind) { return this->strain(kind, tie.blocks); }, tie.kind);
}

double TieField::cost(int block, const Boxes& at) {
  const Boxes home = std::exchange(boxes_[block], at);
  double total = 0;
  for (const int index : ties_of_[block]) {
    const auto [length, breaks] = strain(ties()[index]);
    // A wish has its price, so that an overlap always comes to cost more.
    const double price = ties()[index].soft ? std::min(price_ * weights_[index], most_soft_price_)
                                            : price_ * weights_[index];
    total += price * (0.5 * mean_side_ * static_cast<double>(length) + toll_ * breaks);
  }
  boxes_[block] = home;
  return total;
}

TieField::Totals TieField::reweigh(double rise, double fade, std::vector<int>& tangled) {
  Totals totals;
  for (std::size_t index = 0; index < ties().size(); ++index) {
    const Tie& tie = ties()[index];
    const Strain found = strain(tie);
    weights_[index] = std::min(
        1e6, (weights_[index] - fade * (weights_[index] - 1)) * (found.breaks > 0 ? 1 + rise : 1));
    Strain& total = tie.soft ? totals.soft : totals.hard;
    total = {total.length + found.length, total.breaks + found.breaks};
    if (found.breaks == 0 || (tie.soft && price_ * weights_[index] > most_soft_price_)) continue;
    std::ranges::copy_if(tie.blocks, std::back_inserter(tangled),
                         [&](int block) { return !problem_->limits.blocks[block].is_pinned(); });
  }
  return totals;
}

Rect TieField::mended(const Tie& tie, int block, const Boxes& at, Random& random) const {
  const BlockList blocks = tie.blocks;
  const auto own = static_cast<std::size_t>(std::ranges::find(blocks, block) - blocks.begin());
  const std::size_t pick = (own + 1 + random.below(std::ssize(blocks) - 1)) % blocks.size();
  const Boxes& other = boxes_[blocks[pick]];

  if (const auto* level = std::get_if<tie::Level>(&tie.kind)) {
    return at.outer.moved(level->axis, (doubled(other.inner, level->axis, level->mark) -
                                        doubled(at.inner, level->axis, level->mark)) /
                                           2);
  }
  if (const auto* mirror = std::get_if<tie::Mirror>(&tie.kind)) {
    const Coord wanted = middle_of_two(blocks, pick / 2 * 2, mirror->axis);
    const Coord center = doubled(at.inner, mirror->axis, Mark::center);
    const int twin = blocks[own ^ 1U];
    return at.outer.moved(
        mirror->axis,
        twin == block
            ? (wanted - 2 * center) / 4
            : (wanted - center - doubled(boxes_[twin].inner, mirror->axis, Mark::center)) / 2);
  }
  if (const auto* edge = std::get_if<tie::OnEdge>(&tie.kind)) {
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
  if (std::holds_alternative<tie::SameSize>(tie.kind)) {
    return grown(at.outer, {0, 0, other.inner.width() - at.inner.width(),
                            other.inner.height() - at.inner.height()});
  }
  // Both Near and Joined are best served by standing against one of the others.
  const Boxes& second =
      boxes_[blocks[(own + 1 + random.below(std::ssize(blocks) - 1)) % blocks.size()]];
  return against(at.outer,
                 way_to_touch(at.outer, other.outer) < way_to_touch(at.outer, second.outer)
                     ? other.outer
                     : second.outer,
                 random);
}

}  // namespace quoin
