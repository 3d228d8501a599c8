// The moves of an OverlapChain that repair a relative constraint, or keep one by moving all its
// blocks.
#include "placers/blocks/overlap/overlap_chain.hpp"

namespace quoin {

Footprint OverlapChain::repaired(int block, const Footprint& from) {
  const Rect wanted = state_.relative.repaired(state_.relative.random_constraint(block, random_),
                                               block, {placed(block, from).box, from.box}, random_);
  const Pose pose = resized(block, from.pose(), wanted.size());
  return confined(block, pose,
                  pose == from.pose() ? wanted.low() : aligned(from.box, pose.footprint))
      .value_or(from);
}

Pose OverlapChain::resized(int block, const Pose& from, Size footprint) {
  if (footprint == from.footprint) return from;
  if (!shapes_.is_soft(block))
    return shapes_.with_turn(block, from, !is_turned(from.orient), random_);
  const Pose exact{footprint, from.orient};
  return shapes_.admits(block, exact) ? exact
                                      : shapes_.with_side(block, from, Axis::x, footprint.width);
}

/// Moves a block whatever it costs, and returns the rise in cost.
double OverlapChain::force_move(int block, const Footprint& to) {
  state_.wires.gather(block, partner_net_boxes_);
  const auto cost = [&](const Footprint& at) {
    return field_cost(partner_net_boxes_, at) +
           state_.overlap_price * state_.overlaps.overlap_cost(block, at, block);
  };
  const double rise = cost(to) - cost(footprint_of(block));
  undo_.emplace_back(block, footprint_of(block));
  commit(block, to);
  return rise;
}

void OverlapChain::try_moving_together(int block) {
  const RelativeConstraint& constraint = state_.relative.random_constraint(block, random_);
  const bool shares_shape = std::holds_alternative<relative::SameSize>(constraint.kind);
  const Point step = random_step();
  const Pose model = shapes_.changed(block, footprint_of(block).pose(), random_);

  undo_.clear();
  double rise = 0;
  for (const int member : constraint.blocks) {
    if (!undo_.empty() && undo_.back().first == member) continue;  // its own mirror image
    const Footprint from = footprint_of(member);
    const Pose pose = shares_shape ? resized(member, from.pose(), model.footprint) : from.pose();
    const auto to = confined(
        member, pose, shares_shape ? aligned(from.box, pose.footprint) : from.box.low() + step);
    rise += force_move(member, to.value_or(from));
  }
  if (rise <= temperature_ * random_.exponential()) return;
  for (const auto& [member, footprint] : undo_) commit(member, footprint);
}

}  // namespace quoin
