// A circuit in which each array is one block. Annealing seldom lines up blocks of different sizes,
// and does not keep others out of the holes between them.
#pragma once

#include "placers/common/problem.hpp"

namespace quoin {

class RigidArrays {
 public:
  /// Takes the hard arrays whose blocks are hard, may stand upright, and have no other rule than
  /// for halos and orientations. Chips are left alone, as their arrays need channels.
  explicit RigidArrays(const Problem& problem);

  bool empty() const { return design_.block_count() == std::ssize(members_); }
  Problem problem() const;
  /// Of the given problem, from one of `problem()`.
  Placement expanded(const Placement& placement) const;

 private:
  struct Member {
    /// Among the blocks of the smaller design.
    int block = 0;
    /// From the lower left of its array, if it is in one.
    std::optional<Rect> box;
  };

  bool can_be_rigid(const Rule& rule, std::span<const int> rule_counts) const;
  void merge(const Rule& rule);
  void move_pins();
  void move_rules();

  const Problem& given_;
  Design design_;
  Constraints constraints_;
  std::vector<Member> members_;
};

}  // namespace quoin
