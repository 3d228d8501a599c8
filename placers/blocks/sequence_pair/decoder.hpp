// Semi-normalised decoding of a sequence pair (Pisinger 2007, sections 3, 5 and 6).
// Unlike the paper,
//  - neighbours on the contour come from a layered bitset, with no linked list beside it;
//  - a trial starts from a saved contour at the first step that its move changed;
//  - a trial is also abandoned when it has sealed in much more waste than the accepted packing had
//    by the same step, which is no proof that it would lose, but nearly always right;
//  - a block beyond its range is not rejected but measured, so that annealing has a slope to
//  follow.
//  - a pre-placed block is an obstacle that the others are lifted past, so it is always in place.
#pragma once

#include <limits>
#include <memory>
#include <optional>

#include "placers/blocks/sequence_pair/sequence_pair.hpp"

namespace quoin {

struct Packing {
  /// From the origin.
  Size box;
  /// The area that blocks would sweep on their way back into the outline and their ranges.
  double excess = 0;
  /// The empty area under the contour. Only differences are used, so it may wrap around.
  std::uint64_t waste = 0;
};

/// A trial is abandoned as soon as it passes one of these.
struct DecodeLimit {
  double area_cost = std::numeric_limits<double>::infinity();
  double excess = std::numeric_limits<double>::infinity();
  Area extra_waste = std::numeric_limits<Area>::max();
};

class Decoder {
 public:
  static constexpr int most_blocks = 64 * 64 * 64 - 2;

  explicit Decoder(const Problem& problem);

  /// Makes `slots` the accepted packing. Before step `first` they must be as last accepted.
  const Packing& accept(std::span<const Slot> slots, int first = 0);
  const Packing& accepted() const { return trail_.back(); }

  /// Packs `slots`, which are as accepted before step `first`. Returns nothing if it is cut off.
  /// Otherwise corner_of() shows the trial until accept() or discard().
  [[nodiscard]] std::optional<Packing> attempt(std::span<const Slot> slots, int first,
                                               const DecodeLimit& cutoff);
  void discard(std::span<const Slot> slots, int first);

  /// The upper right corner of a slot's footprint.
  Point corner_of(const Slot& slot) const { return corners_[slot.rank]; }
  Placement placement(std::span<const Slot> slots, const Shapes& shapes) const;

 private:
  /// Where a footprint may be.
  struct Window {
    Point lowest;
    Point highest;
    Point highest_top_right;
    bool is_obstacle = false;
  };
  struct Confinement {
    /// For each block and orientation.
    std::vector<Window> windows;
    std::vector<Keepout> obstacles;
  };

  Point past_obstacles(const Slot& slot, const Window& window, Point low) const;

  template <int Levels, bool Confined, bool Record>
  int pack(std::span<const Slot> slots, int first, const DecodeLimit& cutoff, Packing& packing);
  template <bool Record>
  int dispatch(std::span<const Slot> slots, int first, const DecodeLimit& cutoff, Packing& packing);
  int saved_step(int step) const { return step >> stride_bits_ << stride_bits_; }

  const Problem* problem_;
  int levels_;
  int words_;
  /// A contour is saved every 2^stride_bits_ steps, which keeps memory linear.
  int stride_bits_;
  /// Null when nothing confines any block.
  std::shared_ptr<const Confinement> confinement_;

  /// By rank, with the paper's sentinels s and t at the two ends.
  std::vector<Point> corners_;
  std::vector<Point> accepted_corners_;
  std::vector<std::uint64_t> contour_;
  std::vector<std::uint64_t> saved_contours_;
  /// The accepted packing before each step, and after the last.
  std::vector<Packing> trail_;
};

}  // namespace quoin
