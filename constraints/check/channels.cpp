#include "constraints/check/channels.hpp"

#include <fmt/format.h>

#include "constraints/check/overlaps.hpp"
#include "floorplan/geometry/region.hpp"
#include "floorplan/technology/tracks.hpp"

namespace quoin {

std::string Channel::text(const Design& design) const {
  return fmt::format("the channel between '{}' and {}", design.blocks[blocks[0]].name,
                     blocks.size() > 1 ? "'" + design.blocks[blocks[1]].name + "'" : "the edge");
}

std::vector<Channel> narrow_channels(const Design& design, const Constraints& constraints,
                                     std::span<const Rect> occupied, Coord least_width) {
  const Size closed_below = closed_gap_limit(design);
  std::vector<Channel> found;
  const auto consider = [&](const std::vector<int>& blocks, const Rect& between, Axis axis) {
    const Coord width = between.size()[axis];
    if (width >= least_width || width < closed_below[axis] ||
        std::ranges::all_of(blocks, [&](int block) { return design.blocks[block].fixed; }))
      return;
    const auto is_open = [&](const Rect& part) {
      return part.width() >= closed_below.width && part.height() >= closed_below.height;
    };
    if (std::ranges::any_of(uncovered(between, occupied), is_open))
      found.push_back({blocks, between, width});
  };
  std::vector<Rect> reaches;
  for (int block = 0; block < design.block_count(); ++block) {
    const Rect& box = occupied[block];
    reaches.push_back(box.has_area() ? grown(box, {0, 0, least_width, least_width}) : Rect{});
    if (!constraints.outline || !box.has_area()) continue;
    const Rect& edge = *constraints.outline;
    consider({block}, {edge.left, box.bottom, box.left, box.top}, Axis::x);
    consider({block}, {box.right, box.bottom, edge.right, box.top}, Axis::x);
    consider({block}, {box.left, edge.bottom, box.right, box.bottom}, Axis::y);
    consider({block}, {box.left, box.top, box.right, edge.top}, Axis::y);
  }
  for (const auto& [a, b] : overlapping_pairs(reaches, SIZE_MAX)) {
    for (const Axis axis : both_axes)
      consider({a, b}, space_between(occupied[a], occupied[b], axis), axis);
  }
  return found;
}

}  // namespace quoin
