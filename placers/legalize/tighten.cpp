#include "placers/legalize/tighten.hpp"

#include "placers/legalize/difference_program.hpp"
#include "placers/legalize/press.hpp"

namespace quoin {
namespace {

struct TightenParameters {
  /// In mean block sides: how far from holding a rule may be and still be pulled in, and how near
  /// blocks must be to get in each other's way while the last overlaps go.
  double rule_reach = Tuned("tightening.rule_reach", 0.5);
  double neighbourhood = Tuned("tightening.neighbourhood", 1);
  /// Each outweighs those after it. Staying in place weighs 1.
  DifferenceProgram::Weight range_weight = 1LL << 44;
  DifferenceProgram::Weight overlap_weight = 1LL << 34;
  DifferenceProgram::Weight contact_weight = 1LL << 24;
  DifferenceProgram::Weight wall_weight = 1LL << 14;
  double work_per_block = Tuned("tightening.work_per_block", 1e-4);
};
const TightenParameters tightening;

/// The shifts along `axis` that leave no overlap, make the contacts, and bring the wall in.
/// Each pair is kept apart along one axis only, so the two axes are independent.
std::vector<Coord> exact_shifts(const Problem& problem, const Contacts& contacts,
                                const Placement& placement, Axis axis) {
  DifferenceProgram program;
  struct Moving {
    int shift;
    Rect box;
  };
  std::vector<Moving> blocks;
  blocks.reserve(problem.size());
  for (int block = 0; block < problem.size(); ++block)
    blocks.push_back({program.add_variable(), problem.footprint(block, placement)});
  const auto in_order = [&](const Moving& a, const Moving& b) {
    return a.box.center()[axis] < b.box.center()[axis] ? std::pair(a, b) : std::pair(b, a);
  };
  const auto keep_apart = [&](const Moving& a, const Moving& b) {
    if (parting_axis(a.box, b.box) != axis) return;
    const auto [low, high] = in_order(a, b);
    program.keep_apart(low.shift, high.shift, -gap(a.box, b.box, axis), tightening.overlap_weight);
  };

  const int wall = program.add_variable();
  program.add_cost(wall, tightening.wall_weight);
  if (contacts.is_wall_fixed[axis])
    program.keep_at(DifferenceProgram::origin, wall, problem.frame.high()[axis],
                    tightening.range_weight);
  for (int block = 0; const Moving& moving : blocks) {
    const PlacedBlock& placed = placement.blocks[block];
    const Rect range = problem.corner_range(block, placed).moved(Point{} - placed.box.low());
    program.keep_apart(DifferenceProgram::origin, moving.shift, range.low()[axis],
                       tightening.range_weight);
    program.keep_apart(moving.shift, DifferenceProgram::origin,
                       -std::min(range.high()[axis], max_coord), tightening.range_weight);
    program.keep_apart(moving.shift, wall, moving.box.high()[axis], tightening.overlap_weight);
    program.keep_at(DifferenceProgram::origin, moving.shift, 0, 1);
    for (const Keepout& keepout : problem.limits.keepouts) {
      if (keepout.applies_to(block)) keep_apart(moving, {DifferenceProgram::origin, keepout.box});
    }
    ++block;
  }
  const auto near = 1 + static_cast<Coord>(tightening.neighbourhood * problem.mean_side());
  for (const auto& [one, other] : neighbours(problem, placement, near))
    keep_apart(blocks[one], blocks[other]);

  for (const auto& [one, other] : contacts.with_blocks) {
    const Coord shared = parting_axis(blocks[one].box, blocks[other].box) == axis ? 0 : 1;
    const auto [low, high] = in_order(blocks[one], blocks[other]);
    program.keep_apart(high.shift, low.shift, gap(low.box, high.box, axis) + shared,
                       tightening.contact_weight);
  }
  for (const Contacts::WithWall& contact : contacts.with_walls) {
    if (contact.axis != axis) continue;
    const auto& [shift, box] = blocks[contact.block];
    program.keep_at(
        contact.is_high ? wall : DifferenceProgram::origin, shift,
        contact.is_high ? -box.high()[axis] : problem.frame.low()[axis] - box.low()[axis],
        tightening.contact_weight);
  }
  const std::vector<Coord> values = program.solve();
  return {values.begin() + 1, values.begin() + 1 + problem.size()};
}

}  // namespace

bool can_tighten(const Problem& problem) {
  return !problem.design.has_nesting_blocks() && problem.design.grid() == 1 &&
         std::ranges::all_of(problem.limits.relative_constraints,
                             [](const RelativeConstraint& rule) {
                               return std::holds_alternative<relative::OnEdge>(rule.kind) ||
                                      std::holds_alternative<relative::Joined>(rule.kind) ||
                                      std::holds_alternative<relative::SameSize>(rule.kind);
                             });
}

Placement tightened(const Problem& problem, Placement placement) {
  const Contacts contacts(problem, placement,
                          static_cast<Coord>(tightening.rule_reach * problem.mean_side()));
  placement = pressed(problem, Shapes(problem), contacts, placement);
  const std::vector<Coord> right = exact_shifts(problem, contacts, placement, Axis::x);
  const std::vector<Coord> up = exact_shifts(problem, contacts, placement, Axis::y);
  for (int block = 0; PlacedBlock & placed : placement.blocks) {
    placed.box = placed.box.moved({right[block], up[block]});
    ++block;
  }
  return placement;
}

double tightening_work(const Problem& problem) {
  return tightening.work_per_block * problem.size();
}

}  // namespace quoin
