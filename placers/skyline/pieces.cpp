#include "placers/skyline/pieces.hpp"

#include <numeric>

namespace quoin {

Pieces::Pieces(const Problem& problem) : problem_(problem), shapes_(problem) {
  for (int block = 0; block < problem.size(); ++block) {
    Pose pose = shapes_.first_pose(block);
    for (const Axis axis : both_axes) {
      const Coord room = problem.frame.size()[axis];
      if (pose.footprint[axis] > room) pose = shapes_.with_side(block, pose, axis, room);
    }
    poses_.push_back(pose);
    if (pose.footprint.area() == 0) continue;
    blocks_.push_back(block);
    divisor_ = std::gcd(divisor_, std::gcd(pose.footprint.width, pose.footprint.height));
  }
  divisor_ = std::max<Coord>(divisor_, 1);
  std::ranges::stable_sort(blocks_, std::greater(),
                           [&](int block) { return poses_[block].footprint.area(); });
  for (const int block : blocks_) {
    const bool may_turn =
        !shapes_.orients(block).with_turn(!is_turned(poses_[block].orient)).empty();
    pieces_.push_back({scaled_down(poses_[block].footprint), may_turn});
    area_ += pieces_.back().size.area();
  }
}

Placement Pieces::placement(std::span<const std::optional<Rect>> layout) const {
  Placement result;
  const Point origin = problem_.frame.low();
  for (int block = 0; block < problem_.size(); ++block)
    result.blocks.push_back(shapes_.placed(block, poses_[block], origin));
  for (int piece = 0; piece < size(); ++piece) {
    const int block = blocks_[piece];
    const std::optional<Rect>& box = layout[piece];
    Pose pose = poses_[block];
    if (box && box->size() != pieces_[piece].size) {
      pose = {pose.footprint.turned(),
              shapes_.orients(block).with_turn(!is_turned(pose.orient))[0]};
    }
    result.blocks[block] =
        box ? shapes_.placed(block, pose,
                             origin + Point{box->left * divisor_, box->bottom * divisor_})
            : PlacedBlock::nowhere();
  }
  return result;
}

}  // namespace quoin
