// Fills one box: a skyline best-fit heuristic under a local search on the order of preference.
// The lowest gap takes the piece that fits it best, and ties go to the piece that comes first.
// A trial exchanges two pieces in that order, and packs again from the step that placed the first.
#pragma once

#include <optional>

#include "placers/common/random.hpp"
#include "placers/packing/skyline/piece_table.hpp"

namespace quoin {

class BoxSearch {
 public:
  /// The seed also picks the first order of preference. 0 keeps the order of `pieces`.
  BoxSearch(std::span<const Piece> pieces, Size box, std::uint64_t seed);

  /// Searches for about `work` nominal seconds, or until everything is packed.
  void improve(double work);
  /// Starts again in another box, keeping the order of preference.
  void resize(Size box);

  Size box() const { return box_; }
  /// The area of the pieces that are left over.
  Area unpacked() const { return total_area_ - packed_area_; }
  bool is_perfect() const { return unpacked() == 0 || packed_area_ == box_.area(); }
  PackedList layout() const { return {steps_.begin(), steps_.begin() + packed_count_}; }
  std::int64_t evaluations() const { return evaluations_; }

 private:
  /// The skyline is at height `y` from `x` to the next ledge. Two walls close it.
  struct Ledge {
    Coord x;
    Coord y;
  };
  using Step = Packed;
  /// The state before a step that is a multiple of `checkpoint_stride_`.
  struct Checkpoint {
    std::vector<Ledge> skyline;
    Area packed_area = 0;
    Area waste = 0;
  };

  void try_move();
  std::optional<Area> pack_from(int first, Area most_waste, bool record);
  Candidate best_fit(int ledge) const;
  int lowest_ledge() const;
  void raise(int ledge, Coord from, Coord to, Coord height);

  PieceTable table_;
  Size box_;
  Random random_;
  Area total_area_ = 0;

  int checkpoint_stride_;

  std::vector<Ledge> skyline_;
  std::vector<Step> trial_;
  /// The accepted packing, and then the pieces that it leaves over, with empty boxes.
  std::vector<Step> steps_;
  int packed_count_ = 0;
  Area packed_area_ = 0;
  std::vector<Checkpoint> checkpoints_;
  std::int64_t evaluations_ = 0;
  std::int64_t steps_taken_ = 0;
};

}  // namespace quoin
