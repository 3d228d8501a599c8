// Footprints that may overlap, and what that costs each of them.
#pragma once

#include <span>

#include "placers/blocks/overlap/box_index.hpp"
#include "placers/common/problem.hpp"
#include "placers/common/shapes.hpp"

namespace quoin {

/// A block with its halo, in a position.
struct Footprint {
  Rect box;
  Orient orient = Orient::N;
  Pose pose() const { return {box.size(), orient}; }
};

class OverlapCost {
 public:
  explicit OverlapCost(const Problem& problem);

  const Footprint& at(int block) const { return members_[block].at; }
  void move(int block, const Footprint& to) {
    members_[block].at = to;
    index_.move(block, to.box);
  }

  /// What `block` would pay at `place`, to all but itself and `ignored`.
  double overlap_cost(int block, const Footprint& place, int ignored) const {
    double total = 0;
    index_.for_each_near(place.box, [&](int other) {
      const bool counts =
          other != block && other != ignored && (other < block_count_ || is_barred(block, other));
      total += counts ? pair_cost(block, place, other, at(other)) : 0;
    });
    return total;
  }

  double pair_cost(int one, const Footprint& a, int other, const Footprint& b) const {
    const double depth_weight = std::max(members_[one].depth_weight, members_[other].depth_weight);
    return (outlines_.empty() ? cost_of(a.box, b.box, depth_weight)
                              : between_outlines(one, a, other, b, depth_weight).cost) *
           weights_[members_[one].key ^ members_[other].key];
  }

  /// A block that covers or nearly covers `point`, or -1.
  int block_at(Point point) const {
    int found = -1;
    index_.for_each_near(Rect::at(point, {1, 1}),
                         [&](int other) { found = other < block_count_ ? other : found; });
    return found;
  }

  /// Returns the area that is covered twice, and lists the free blocks in it. Pairs that overlap
  /// become dearer by the share `rise`, as in guided local search, and all weights fade by `fade`.
  double reweigh(double rise, double fade, std::vector<int>& violators);

  void set_penalty(double penalty) { penalty_ = penalty; }

  /// The footprints, and then the keepouts that bind every block.
  void copy_boxes(std::vector<Rect>& boxes) const;

 private:
  struct Member {
    Footprint at;
    std::uint32_t key = 0;
    double depth_weight = 0;
  };

  struct Shared {
    Area area = 0;
    double cost = 0;
  };

  /// The shared area, and for small blocks also how deep inside each other they are: area alone
  /// would not tell a block that is wholly covered which way is out.
  double cost_of(const Rect& a, const Rect& b, double depth_weight) const {
    const Rect shared = intersection(a, b);
    const Area area = std::max<Coord>(shared.width(), 0) * std::max<Coord>(shared.height(), 0);
    const Coord depth = std::max<Coord>(0, -std::max(gap(a, b, Axis::x), gap(a, b, Axis::y)));
    return static_cast<double>(area) + depth_weight * static_cast<double>(depth) +
           (depth > 0 ? penalty_ : 0);
  }
  Shared between_outlines(int one, const Footprint& a, int other, const Footprint& b,
                          double depth_weight) const;
  template <class Visit>
  void for_each_part(int member, const Footprint& place, Visit visit) const;

  bool is_barred(int block, int keepout) const {
    return problem_->limits.keepouts[keepout - block_count_].applies_to(block);
  }

  const Problem* problem_;
  int block_count_;
  double penalty_ = 0;
  double owed_fade_ = 0;
  /// The blocks, and then the keepouts.
  std::vector<Member> members_;
  /// Empty unless blocks may nest. By member and orientation, from the footprint's lower left.
  std::vector<std::array<std::vector<Rect>, all_orients.size()>> outlines_;
  BoxIndex index_;
  /// Of pairs, hashed by their keys. A collision only makes some other overlap dearer for a while.
  std::vector<float> weights_;
};

}  // namespace quoin
