// The gaps between blocks that face each other, and between a block and the outline.
#pragma once

#include "constraints/rules/constraints.hpp"

namespace quoin {

struct Channel {
  /// One, if the outline is on the other side.
  std::vector<int> blocks;
  Rect box;
  Coord width = 0;

  /// "the channel between 'a' and 'b'".
  std::string text(const Design& design) const;
};

/// Those that are open but narrower than `least_width`, unless the design fixes both sides.
/// `occupied` is as occupied_boxes() gives it.
std::vector<Channel> narrow_channels(const Design& design, const Constraints& constraints,
                                     std::span<const Rect> occupied, Coord least_width);

}  // namespace quoin
