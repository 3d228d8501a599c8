// A problem as plain rectangles, for the packers that know nothing of halos, nets or soft blocks.
#pragma once

#include <optional>

#include "placers/common/problem.hpp"
#include "placers/common/random.hpp"
#include "placers/packing/pieces/filling.hpp"

namespace quoin {

/// Footprints, largest first, from the frame's corner and divided by their common divisor. Soft
/// blocks take one shape, pinned blocks become obstacles, and blocks with no area are left out.
class Pieces {
 public:
  explicit Pieces(const Problem& problem);

  const std::vector<Piece>& all() const { return pieces_; }
  int size() const { return static_cast<int>(pieces_.size()); }
  Area area() const { return area_; }
  int block_of(int piece) const { return blocks_[piece]; }
  Size scaled_down(Size box) const { return {box.width / divisor_, box.height / divisor_}; }
  Size scaled_up(Size box) const { return {box.width * divisor_, box.height * divisor_}; }
  /// The obstacles, cut to `box`.
  std::vector<Rect> obstacles_in(Size box) const;

  /// The largest box that the frame allows.
  Size largest_box() const { return largest_; }
  /// No smaller width or height can hold every piece.
  Size smallest_box() const { return smallest_; }
  /// What the area objective charges for a layout of this extent, in real units.
  double cost(Size extent) const;
  /// The tallest box of this width that costs less than `limit` and may hold everything.
  std::optional<Size> box_below(Coord width, double limit) const;
  /// A box like that, with one side a sum of pieces' sides, in a random shape.
  std::optional<Size> random_box_below(double limit, Random& random) const;

  Placement placement(const PackedList& layout) const;
  /// Adds the missing pieces in rows above the rest, however far out of the frame that is.
  PackedList completed(PackedList layout, Coord width) const;

 private:
  std::optional<Size> box_below(Axis axis, Coord length, double limit) const;

  const Problem& problem_;
  /// Every block in its first pose: at its pin, or else with its footprint at the frame's corner.
  Placement start_;
  std::vector<int> blocks_;
  std::vector<Piece> pieces_;
  std::vector<Rect> obstacles_;
  Size pinned_extent_;
  Size smallest_;
  Size largest_;
  Coord divisor_ = 0;
  Area area_ = 0;
};

}  // namespace quoin
