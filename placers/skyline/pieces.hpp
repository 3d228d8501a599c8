// A problem as plain rectangles, for the packers that know nothing of halos, nets or soft blocks.
#pragma once

#include <optional>

#include "placers/search/shapes.hpp"
#include "placers/skyline/piece_table.hpp"

namespace quoin {

/// Footprints, largest first, divided by their common divisor. Soft blocks take one shape, and
/// blocks with no area are left out.
class Pieces {
 public:
  explicit Pieces(const Problem& problem);

  const std::vector<Piece>& all() const { return pieces_; }
  int size() const { return static_cast<int>(pieces_.size()); }
  Area area() const { return area_; }
  Coord divisor() const { return divisor_; }
  /// The most that fits in a box of this real size.
  Size scaled_down(Size box) const { return {box.width / divisor_, box.height / divisor_}; }

  /// From a box for each piece that is packed.
  Placement placement(std::span<const std::optional<Rect>> layout) const;

 private:
  const Problem& problem_;
  Shapes shapes_;
  std::vector<Pose> poses_;
  std::vector<int> blocks_;
  std::vector<Piece> pieces_;
  Coord divisor_ = 0;
  Area area_ = 0;
};

}  // namespace quoin
