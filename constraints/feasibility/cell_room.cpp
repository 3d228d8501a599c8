#include "constraints/feasibility/cell_room.hpp"

#include <fmt/format.h>

namespace quoin {
namespace {

std::vector<Rect> common_keepouts(const PlacementBounds& limits) {
  std::vector<Rect> boxes;
  for (const Keepout& keepout : limits.keepouts) {
    if (keepout.is_closed_to_cells()) boxes.push_back(keepout.box);
  }
  return boxes;
}

}  // namespace

Rect closed_to_cells(const Design& design, const BlockBounds& limits, const PlacedBlock& placed) {
  // Rows are cut this far from a macro for its tap cells, if its halo is as wide.
  constexpr Coord cut_rows = 2;
  const Coord cut = design.chip ? cut_rows * design.chip->floor.row_height : 0;
  const Rect footprint = limits.footprint(placed);
  const Rect rowless = intersection(footprint, grown(placed.box, cut));
  // The footprint of a fixed macro that is no rectangle is only its largest part.
  if (!footprint.contains(placed.box)) return rowless;
  return hull(rowless, grown(placed.box, oriented(limits.cell_halo, placed.orient)));
}

std::vector<Rect> open_to_cells(const Design& design, const Constraints& constraints,
                                const Placement& placement) {
  const PlacementBounds limits = limits_of(design, constraints);
  std::vector<Rect> closed = common_keepouts(limits);
  for (int block = 0; block < design.block_count(); ++block) {
    const PlacedBlock& placed = placement.blocks[block];
    if (design.blocks[block].is_overlay) continue;
    const Rect whole = closed_to_cells(design, limits.blocks[block], placed);
    if (!design.blocks[block].may_nest()) {
      closed.push_back(whole);
      continue;
    }
    for (const Rect& part : outline_of(design, block, placed))
      closed.push_back(grown(part, margins_between(placed.box, whole)));
  }
  return uncovered(constraints.frame(), closed);
}

double area_open_to_cells(const Design& design, const PlacementBounds& limits, const Rect& core) {
  double area = 0;
  std::vector<Rect> closed = common_keepouts(limits);
  for (int block = 0; block < design.block_count(); ++block) {
    const BlockBounds& own = limits.blocks[block];
    const Orient orient = own.orients[0];
    const Point corner = own.is_pinned() ? own.corner.low() : Point{};
    const Rect box = closed_to_cells(
        design, own, {Rect::at(corner, oriented(design.blocks[block].size, orient)), orient});
    if (!own.is_pinned()) {
      area -= box.real_area();
    } else if (!design.blocks[block].is_overlay) {
      closed.push_back(box);
    }
  }
  for (const Rect& open : uncovered(core, closed)) area += open.real_area();
  return std::max(area, 1.0);
}

double padded_cell_area(const Design& design) {
  const Coord padding = design.chip ? 2 * design.chip->flow.cell_padding : 0;
  double area = 0;
  for (const Cell& cell : design.cells) {
    if (!cell.fixed)
      area +=
          static_cast<double>(cell.size.width + padding) * static_cast<double>(cell.size.height);
  }
  return area;
}

void check_cell_room(const Design& design, const Constraints& constraints,
                     const Placement& placement, Verdict& verdict) {
  double needed = 0;
  for (const Cell& cell : design.cells)
    needed += cell.fixed ? 0 : static_cast<double>(cell.size.area());
  if (needed == 0) return;
  const auto open = static_cast<double>(total_area(open_to_cells(design, constraints, placement)));
  const std::optional<double>& density = design.chip->flow.cell_density;
  if (needed > open) {
    verdict.violations.push_back(
        {.kind = "cells",
         .message =
             fmt::format("the cells need an area of {:.6g}, but macros, halos and blockages "
                         "leave {:.6g} of the core",
                         design.units.area_to_input(needed), design.units.area_to_input(open)),
         .where = constraints.frame()});
  } else if (density && padded_cell_area(design) > *density * open) {
    verdict.warnings.push_back(
        {.kind = "cells",
         .message =
             fmt::format("the cells need a density of {:.3f} to fit, but the flow's is {:.3f}",
                         padded_cell_area(design) / open, *density),
         .where = constraints.frame()});
  }
}

}  // namespace quoin
