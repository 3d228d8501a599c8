// A sequence pair, with the annealer's moves and their undoing.
#pragma once

#include <span>
#include <vector>

#include "placers/common/shapes.hpp"

namespace quoin {

/// One step of packing. The order of the slots is the paper's sequence B.
struct Slot {
  Pose pose;
  int block = 0;
  /// The place in sequence A, from 1.
  int rank = 0;
};

/// Moves take steps, not blocks. Each returns the first step that may now pack differently.
class SequencePair {
 public:
  /// The blocks in random order, in so many rows, or with 0 in rows that make about a square.
  SequencePair(const Shapes& shapes, Random& random, int rows = 0);
  /// A pair that packs no block further right or up than a legal `placement` has it.
  SequencePair(const Problem& problem, const Shapes& shapes, const Placement& placement);

  int size() const { return static_cast<int>(slots_.size()); }
  std::span<const Slot> slots() const { return slots_; }
  const Slot& operator[](int step) const { return slots_[step]; }
  int step_of(int block) const { return step_of_[block]; }

  void assign(std::span<const Slot> slots) {
    std::ranges::copy(slots, slots_.begin());
    index_steps();
  }

  int set_pose(int step, const Pose& pose) {
    remember(step, step);
    slots_[step].pose = pose;
    return step;
  }
  int swap_in_a(int one, int other) {
    remember(one, other);
    std::swap(slots_[one].rank, slots_[other].rank);
    return std::min(one, other);
  }
  int swap_in_b(int one, int other) {
    remember(one, other);
    std::swap(slots_[one], slots_[other]);
    return std::min(one, other);
  }
  /// The two blocks trade places, mostly turned or shaped to suit their new ones.
  int swap_in_both(int one, int other, const Shapes& shapes, Random& random) {
    remember(one, other);
    const bool at_random = random.below(4) == 0;
    const auto put = [&](const Slot& from, Slot& to) {
      to.pose = at_random ? shapes.with_turn(from.block, from.pose, random.coin(), random)
                          : shapes.fitted(from.block, from.pose, to.pose.footprint, random);
      to.block = from.block;
    };
    put(saved_[0], slots_[other]);
    if (one != other) put(saved_[1], slots_[one]);
    return std::min(one, other);
  }
  /// Takes a block out and puts it next to another in both sequences, before or after it.
  int move_beside(int step, int neighbour, const Pose& pose, bool after_in_a, bool after_in_b);

  /// Every move must be followed by one of these two.
  void keep();
  void undo() {
    if (moved_many_) {
      slots_.swap(backup_);
    } else {
      slots_[touched_[0]] = saved_[0];
      slots_[touched_[1]] = saved_[1];
    }
  }

 private:
  void remember(int one, int other) {
    moved_many_ = false;
    touched_ = {one, other};
    saved_ = {slots_[one], slots_[other]};
  }
  void index_steps();

  std::vector<Slot> slots_;
  std::vector<int> step_of_;
  bool moved_many_ = false;
  std::array<int, 2> touched_{};
  std::array<Slot, 2> saved_;
  std::vector<Slot> backup_;
};

}  // namespace quoin
