#include "placers/chip/global/cell_legalizer.hpp"

#include <map>

#include "constraints/feasibility/cell_room.hpp"
#include "floorplan/geometry/bin_grid.hpp"
#include "floorplan/geometry/region.hpp"

namespace quoin {
namespace {

Lattice lattice_through(Coord start, Coord step) {
  return Lattice(step, {(start % step + step) % step});
}

/// The sites of one area that no cell has taken yet.
class FreeSites {
 public:
  FreeSites(const Floor& floor, std::span<const Rect> area, std::span<const Rect> obstacles)
      : site_width_(floor.first_site.width()),
        row_height_(floor.row_height),
        columns_(lattice_through(floor.first_site.left, site_width_)) {
    const Rect whole = hull(area);
    std::vector<Rect> closed = uncovered(whole, area);
    std::ranges::copy(uncovered(whole, floor.rows), std::back_inserter(closed));
    std::ranges::copy_if(obstacles, std::back_inserter(closed),
                         [&](const Rect& obstacle) { return overlap(obstacle, whole); });
    bottom_ = lattice_through(floor.first_site.bottom, row_height_).at_or_above(whole.bottom);
    for (Coord y = bottom_; y + row_height_ <= whole.top; y += row_height_)
      rows_.push_back(spans_of({whole.left, y, whole.right, y + row_height_}, closed));
  }

  /// Takes the sites for a cell that are nearest to `box`, and gives their corner.
  std::optional<Point> take_near(const Rect& box) {
    const Coord width = Lattice(site_width_).at_or_above(box.width());
    const Point wanted{columns_.at_or_below(box.left + site_width_ / 2), box.bottom};
    Choice best;
    const Coord first = std::clamp<Coord>((box.bottom - bottom_) / row_height_ + 1, 0, row_count());
    for (Coord row = first - 1; row >= 0 && try_row(row, wanted, width, best);) --row;
    for (Coord row = first; row < row_count() && try_row(row, wanted, width, best);) ++row;
    if (best.distance == unbounded) return std::nullopt;

    Spans& spans = rows_[best.row];
    const auto [left, right] = *std::prev(spans.upper_bound(best.x));
    spans.erase(left);
    if (left < best.x) spans[left] = best.x;
    if (best.x + width < right) spans[best.x + width] = right;
    return Point{best.x, bottom_ + best.row * row_height_};
  }

 private:
  /// The right end of each free stretch of a row, by its left end.
  using Spans = std::map<Coord, Coord>;

  struct Choice {
    Coord distance = unbounded;
    Coord row = 0;
    Coord x = 0;
  };

  Coord row_count() const { return std::ssize(rows_); }

  Spans spans_of(const Rect& row, std::span<const Rect> closed) const {
    Spans spans;
    for (const Rect& open : pieces_of_row(row, closed))
      spans[columns_.at_or_above(open.left)] = columns_.at_or_below(open.right);
    return spans;
  }

  /// False if the row itself is too far away to improve on `best`.
  bool try_row(Coord row, Point wanted, Coord width, Choice& best) const {
    const Coord rise = std::abs(bottom_ + row * row_height_ - wanted.y);
    const auto try_span = [&](const Spans::value_type& span) {
      const auto [left, right] = span;
      const Coord x = std::max(left, std::min(wanted.x, right - width));
      const Coord distance = rise + std::abs(x - wanted.x);
      if (distance >= best.distance) return false;
      if (x + width <= right) best = {distance, row, x};
      return true;
    };
    const Spans& spans = rows_[row];
    const auto middle = spans.upper_bound(wanted.x);
    for (auto span = std::reverse_iterator(middle); span != spans.rend() && try_span(*span);)
      ++span;
    for (auto span = middle; span != spans.end() && try_span(*span);) ++span;
    return rise < best.distance;
  }

  Coord site_width_;
  Coord row_height_;
  Lattice columns_;
  Coord bottom_;
  std::vector<Spans> rows_;
};

std::vector<Rect> blockages_of(const Problem& problem) {
  std::vector<Rect> closed;
  for (const Keepout& keepout : problem.limits.keepouts) {
    if (keepout.is_closed_to_cells()) closed.push_back(keepout.box);
  }
  for (const CellBlockage& blockage : problem.design.chip->floor.cell_blockages) {
    if (blockage.open_share == 0) closed.push_back(blockage.box);
  }
  return closed;
}

}  // namespace

void legalize_cells(const Problem& problem, Placement& placement) {
  const Design& design = problem.design;
  const Floor& floor = design.chip->floor;
  if (!floor.first_site.has_area()) return;

  std::vector<Rect> obstacles = blockages_of(problem);
  for (int block = 0; block < problem.size(); ++block) {
    if (!design.blocks[block].is_overlay) obstacles.push_back(problem.footprint(block, placement));
  }
  std::vector<CellId> movable;
  for (const CellId cell : placement.cells.ids()) {
    const Rect& box = placement.cells[cell].box;
    if (design.cells[cell].fixed || box.height() > floor.row_height) {
      obstacles.push_back(box);
    } else if (box.has_area()) {
      movable.push_back(cell);
    }
  }

  std::vector<FreeSites> areas;
  constexpr int unfenced = -1;
  IdVector<CellId, int> area_of;
  area_of.resize(design.cells.size(), unfenced);
  std::vector<Rect> fences;
  for (const CellRegion& region : problem.constraints.cell_regions) {
    if (!region.is_fence) continue;
    for (const CellId cell : region.cells) area_of[cell] = static_cast<int>(areas.size());
    areas.emplace_back(floor, region.boxes, obstacles);
    std::ranges::copy(region.boxes, std::back_inserter(fences));
  }
  std::ranges::copy(fences, std::back_inserter(obstacles));
  FreeSites outside(floor, std::array{problem.frame}, obstacles);

  std::ranges::stable_sort(movable, std::greater(),
                           [&](CellId cell) { return placement.cells[cell].box.width(); });
  for (const CellId cell : movable) {
    Rect& box = placement.cells[cell].box;
    FreeSites& sites = area_of[cell] == unfenced ? outside : areas[area_of[cell]];
    if (const auto corner = sites.take_near(box)) box = Rect::at(*corner, box.size());
  }
}

void evict_cells_from_macros(const Problem& problem, Placement& placement) {
  const Floor& floor = problem.design.chip->floor;
  if (!floor.first_site.has_area()) return;
  std::vector<Rect> closed;
  for (int macro = 0; macro < problem.size(); ++macro) {
    if (!problem.design.blocks[macro].is_overlay)
      closed.push_back(
          closed_to_cells(problem.design, problem.limits.blocks[macro], placement.blocks[macro]));
  }
  const BinGrid grid(problem.frame, 64, 64);
  std::vector<std::vector<Rect>> closed_in(grid.size());
  for (const Rect& box : closed)
    grid.for_each_bin(box, [&](int bin, double) { closed_in[bin].push_back(box); });

  std::ranges::copy(blockages_of(problem), std::back_inserter(closed));
  FreeSites sites(floor, std::array{problem.frame}, closed);
  for (const CellId cell : placement.cells.ids()) {
    Rect& box = placement.cells[cell].box;
    if (problem.design.cells[cell].fixed || box.height() > floor.row_height) continue;
    const RealPoint at = grid.in_bins(box.center());
    const auto covers = [&](const Rect& macro) { return macro.contains(box); };
    if (std::ranges::none_of(
            closed_in[static_cast<int>(at.y) * grid.columns + static_cast<int>(at.x)], covers))
      continue;
    if (const auto corner = sites.take_near(box)) box = Rect::at(*corner, box.size());
  }
}

}  // namespace quoin
