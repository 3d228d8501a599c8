#include "placers/legalize/contacts.hpp"

#include <tuple>

namespace quoin {
namespace {

/// The edges of the least spanning tree of the gaps, by Kruskal's method, up to `reach`.
void join(const Problem& problem, const Placement& placement, BlockList blocks, Coord reach,
          std::vector<Contacts::WithBlock>& contacts) {
  std::vector<std::tuple<Coord, Coord, std::size_t, std::size_t>> pairs;
  for (std::size_t one = 0; one < blocks.size(); ++one) {
    for (std::size_t other = 0; other < one; ++other) {
      const Rect a = problem.footprint(blocks[one], placement);
      const Rect b = problem.footprint(blocks[other], placement);
      // Of two contacts that are made already, the longer is the easier to keep.
      if (way_to_touch(a, b) <= reach)
        pairs.emplace_back(way_to_touch(a, b), -intersection(a, b).size().longer(), one, other);
    }
  }
  std::ranges::sort(pairs);
  std::vector<int> piece(blocks.begin(), blocks.end());
  for (const auto& [way, length, one, other] : pairs) {
    const int from = piece[one];
    const int to = piece[other];
    if (from == to) continue;
    std::ranges::replace(piece, from, to);
    contacts.push_back({blocks[one], blocks[other]});
  }
}

}  // namespace

Contacts::Contacts(const Problem& problem, const Placement& placement, Coord reach) {
  const Size extent = problem.footprint_extent(placement);
  if (problem.objective == Objective::wirelength && problem.has_outline())
    is_wall_fixed = {true, true};
  for (const RelativeConstraint& constraint : problem.limits.relative_constraints) {
    if (std::holds_alternative<relative::Joined>(constraint.kind))
      join(problem, placement, constraint.blocks, reach, with_blocks);
    const auto* edge = std::get_if<relative::OnEdge>(&constraint.kind);
    if (edge == nullptr) continue;

    const int block = constraint.blocks[0];
    const Rect box = problem.footprint(block, placement);
    const auto distance = [&](const WithWall& to) {
      const Coord high = problem.frame.high()[to.axis];
      return to.is_high ? (high < unbounded ? high : extent[to.axis]) - box.high()[to.axis]
                        : box.low()[to.axis] - problem.frame.low()[to.axis];
    };
    std::vector<WithWall> wanted;
    for (const Axis axis : both_axes) {
      for (const Sides side : {low_side(axis), high_side(axis)}) {
        if (edge->sides == no_side || (edge->sides & side) != 0)
          wanted.push_back({block, axis, side == high_side(axis)});
      }
    }
    if (edge->sides == no_side) wanted = {std::ranges::min(wanted, {}, distance)};
    if (distance(std::ranges::max(wanted, {}, distance)) > reach) continue;
    for (const WithWall& contact : wanted) {
      with_walls.push_back(contact);
      if (contact.is_high && problem.frame.high()[contact.axis] < unbounded)
        is_wall_fixed[contact.axis] = true;
    }
  }
}

}  // namespace quoin
