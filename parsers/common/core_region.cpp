#include "parsers/common/core_region.hpp"

#include "floorplan/geometry/region.hpp"

namespace quoin {
namespace {

/// Rows are cut a little way around a macro, and short stubs are removed.
constexpr Coord cut_margin_rows = 3;

bool overlaps_any(std::span<const Rect> boxes, const Rect& box) {
  return std::ranges::any_of(boxes, [&](const Rect& other) { return overlap(other, box); });
}

std::vector<Rect> subtracted(std::span<const Rect> shape, std::span<const Rect> parts) {
  std::vector<Rect> rest;
  for (const Rect& box : shape) std::ranges::copy(uncovered(box, parts), std::back_inserter(rest));
  return rest;
}

}  // namespace

std::vector<Rect> block_gaps_in_rows(const Design& design, const Placement& given,
                                     const Origin& origin, Constraints& constraints) {
  const Floor& floor = design.chip->floor;
  if (floor.rows.empty()) return {};
  const std::vector<Rect> gaps =
      without_slivers(uncovered(constraints.frame(), floor.rows), floor.row_height);
  if (gaps.empty()) return {};

  const std::vector<Margins> halos = halos_of(design, constraints);
  std::vector<Rect> off_rows;
  std::vector<Rect> cuts;
  bool is_any_on_rows = false;
  for (int block = 0; block < std::ssize(given.blocks); ++block) {
    const PlacedBlock& placed = given.blocks[block];
    if (!placed.placed || design.blocks[block].is_overlay) continue;
    if (overlaps_any(floor.rows, placed.box)) {
      is_any_on_rows = true;
    } else if (!design.blocks[block].fixed) {
      off_rows.push_back(placed.box);
      cuts.push_back(grown(
          placed.box, oriented(halos[block], placed.orient) + cut_margin_rows * floor.row_height));
    }
  }
  // A macro off the rows beside others that are on them was put in a gap; the gap was not cut for
  // it.
  if (is_any_on_rows) cuts = off_rows = {};

  std::vector<Rect> blocked;
  for (const std::vector<Rect>& gap : connected_pieces(gaps)) {
    const std::vector<Rect> rest = subtracted(gap, cuts);
    if (2 * total_area(rest) >= total_area(gap))
      std::ranges::copy(rest, std::back_inserter(blocked));
  }
  if (!blocked.empty())
    constraints.rules.push_back(
        {.kind = Blockage{united(blocked), "a part of the core with no rows"}, .origin = origin});
  return off_rows;
}

}  // namespace quoin
