// The moves of a SqueezeChain that restore a tie, or keep one by moving all its blocks.
#include "placers/squeeze/squeeze_chain.hpp"

namespace quoin {

SqueezeChain::Stand SqueezeChain::mended(int block, const Stand& from) {
  const Rect wanted = state_.ties.mended(state_.ties.random_tie(block, random_), block,
                                         {placed(block, from).box, from.box}, random_);
  const Pose pose = resized(block, from.pose(), wanted.size());
  return confined(block, pose,
                  pose == from.pose() ? wanted.low() : aligned(from.box, pose.footprint))
      .value_or(from);
}

Pose SqueezeChain::resized(int block, const Pose& from, Size footprint) {
  if (footprint == from.footprint) return from;
  if (!shapes_.is_soft(block))
    return shapes_.with_turn(block, from, !is_turned(from.orient), random_);
  const Pose exact{footprint, from.orient};
  return shapes_.admits(block, exact) ? exact
                                      : shapes_.with_side(block, from, Axis::x, footprint.width);
}

/// Moves a block whatever it costs, and returns the rise in cost.
double SqueezeChain::force(int block, const Stand& to) {
  state_.wires.gather(block, partner_pull_);
  const auto cost = [&](const Stand& at) {
    return field_cost(partner_pull_, at) +
           state_.overlap_price * state_.crowd.overlap_cost(block, at.box, block);
  };
  const double rise = cost(to) - cost(stand_of(block));
  undo_.emplace_back(block, stand_of(block));
  settle(block, to);
  return rise;
}

void SqueezeChain::try_moving_together(int block) {
  const Tie& tie = state_.ties.random_tie(block, random_);
  const bool shares_shape = std::holds_alternative<tie::SameSize>(tie.kind);
  const Point step = random_step();
  const Pose model = shapes_.changed(block, stand_of(block).pose(), random_);

  undo_.clear();
  double rise = 0;
  for (const int member : tie.blocks) {
    if (!undo_.empty() && undo_.back().first == member) continue;  // its own mirror image
    const Stand from = stand_of(member);
    const Pose pose = shares_shape ? resized(member, from.pose(), model.footprint) : from.pose();
    const auto to = confined(
        member, pose, shares_shape ? aligned(from.box, pose.footprint) : from.box.low() + step);
    rise += force(member, to.value_or(from));
  }
  if (rise <= temperature_ * random_.exponential()) return;
  for (const auto& [member, stand] : undo_) settle(member, stand);
}

}  // namespace quoin
