// The orientations and shapes that each block may take, and random changes between them.
#pragma once

#include <span>
#include <vector>

#include "placers/common/problem.hpp"
#include "placers/common/random.hpp"

namespace quoin {

/// A block's orientation, and its size as placed with its halo around it.
struct Pose {
  Size footprint;
  Orient orient = Orient::N;
  friend bool operator==(const Pose&, const Pose&) = default;
};

class Shapes {
 public:
  explicit Shapes(const Problem& problem);

  int size() const { return static_cast<int>(blocks_.size()); }
  bool is_soft(int block) const { return blocks_[block].soft.has_value(); }
  /// Mirror images are left out unless pins, outlines, halos or rules can tell them apart.
  OrientSet orients(int block) const { return blocks_[block].orients; }

  Pose pose(int block, Orient orient, Size shape) const {
    return {oriented(Size{shape.width + blocks_[block].halo_size.width,
                          shape.height + blocks_[block].halo_size.height},
                     orient),
            orient};
  }
  Pose pose_of(int block, const PlacedBlock& placed) const {
    return pose(block, placed.orient, placed.shape());
  }
  /// The block as drawn, in its first orientation.
  Pose first_pose(int block) const {
    return pose(block, blocks_[block].orients[0], blocks_[block].shape);
  }
  /// The size in orientation N, without the halo.
  Size shape(int block, const Pose& pose) const {
    const Size whole = oriented(pose.footprint, pose.orient);
    return {whole.width - blocks_[block].halo_size.width,
            whole.height - blocks_[block].halo_size.height};
  }
  /// The block itself, when its footprint's lower left corner is at `corner`.
  PlacedBlock placed(int block, const Pose& pose, Point corner) const {
    return {grown(Rect::at(corner, pose.footprint), -oriented(blocks_[block].halo, pose.orient)),
            pose.orient};
  }

  /// The same shape in an orientation that is or is not a quarter turn, if there is one.
  Pose with_turn(int block, const Pose& from, bool turn, Random& random) const {
    const Choices& choices = blocks_[block].by_turn[turn ? 1 : 0];
    if (choices.count == 0) return from;
    const Orient orient = choices.orients[choices.count == 1 ? 0 : random.below(choices.count)];
    return {turn == is_turned(from.orient) ? from.footprint : from.footprint.turned(), orient};
  }
  bool admits(int block, const Pose& pose) const {
    return blocks_[block].soft && blocks_[block].soft->admits(shape(block, pose));
  }
  /// A soft block whose footprint is about `length` along `axis`.
  Pose with_side(int block, const Pose& from, Axis axis, Coord length) const;
  /// Another orientation, or for a soft block another shape.
  Pose changed(int block, const Pose& from, Random& random) const;
  /// A pose that suits a hole of size `hole`.
  Pose fitted(int block, const Pose& from, Size hole, Random& random) const {
    if (is_soft(block)) {
      const Axis axis = random.coin() ? Axis::x : Axis::y;
      return with_side(block, from, axis, hole[axis]);
    }
    const bool agrees =
        (from.footprint.width > from.footprint.height) == (hole.width > hole.height);
    if (agrees && blocks_[block].orients.size() <= 2) return from;
    return with_turn(block, from, is_turned(from.orient) == agrees, random);
  }

  /// A few of the blocks nearest to this one in size. Never empty.
  std::span<const int> alike(int block) const {
    return std::span(alike_).subspan(block * alike_count_, alike_count_);
  }

 private:
  struct Choices {
    std::array<Orient, 4> orients{};
    int count = 0;
  };
  struct Entry {
    Size shape;
    std::optional<SoftShape> soft;
    Margins halo;
    Size halo_size;
    OrientSet orients;
    std::array<Choices, 2> by_turn;
  };
  void share_shape(BlockList blocks);
  void find_alike();

  std::vector<Entry> blocks_;
  int alike_count_ = 0;
  std::vector<int> alike_;
};

}  // namespace quoin
