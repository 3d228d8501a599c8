#include "placers/chip/global/cell_zones.hpp"

#include "constraints/feasibility/cell_room.hpp"

namespace quoin {
namespace {

/// What the macros that are held to the box, and the blockages, leave of it.
double room_in(const Problem& problem, const Rect& box) {
  std::vector<Rect> taken;
  for (const Keepout& keepout : problem.limits.keepouts) {
    if (keepout.is_closed_to_cells()) taken.push_back(keepout.box);
  }
  double macros = 0;
  for (int block = 0; block < problem.size(); ++block) {
    const BlockBounds& limits = problem.limits.blocks[block];
    const Size size = oriented(problem.design.blocks[block].size, limits.orients[0]);
    const Rect closed = closed_to_cells(
        problem.design, limits,
        {Rect::at(limits.is_pinned() ? limits.corner.low() : Point{}, size), limits.orients[0]});
    if (limits.is_pinned() && !problem.design.blocks[block].is_overlay) taken.push_back(closed);
    if (!limits.is_pinned() && box.contains(limits.region)) macros += closed.real_area();
  }
  return std::max(1.0, static_cast<double>(total_area(uncovered(box, taken))) - macros);
}

}  // namespace

CellZones::CellZones(const Problem& problem, double cell_density) : core_(problem.frame) {
  const auto needed = [&](CellId cell) {
    return static_cast<double>(problem.design.cells[cell].size.area()) / cell_density;
  };
  std::vector<Rect> keep_outs;
  for (const auto& [rule, origin] : keep_outs_of(problem.constraints)) {
    if (!rule->admits_cells) keep_outs.push_back(rule->boxes[0]);
  }
  std::vector<Rect> closed = keep_outs;
  for (const CellRegion& region : problem.constraints.cell_regions) {
    std::size_t zone = zones_.size();
    double room = 0;
    std::vector<Rect> parts;
    for (const Rect& part : united(region.boxes))
      std::ranges::copy(uncovered(intersection(part, core_), keep_outs), std::back_inserter(parts));
    for (const Rect& box : parts) {
      zones_.push_back({box, region.is_fence, 1, room_in(problem, box)});
      room += zones_.back().spare_area;
      if (region.is_fence) closed.push_back(box);
    }
    if (room == 0) continue;
    double load = 0;
    for (const CellId cell : region.cells) load += needed(cell) / room;
    // Neighbours in the netlist tend to belong together, so the boxes are filled in its order.
    zone_of_.resize(problem.design.cells.size(), none);
    for (double filled = 0; const CellId cell : region.cells) {
      if (filled >= load * zones_[zone].spare_area && zone + 1 < zones_.size())
        filled -= load * zones_[zone++].spare_area;
      zone_of_[cell] = static_cast<int>(zone);
      zones_[zone].shrinkage = 1 / std::max(1.0, load);
      filled += needed(cell);
    }
  }
  for (const CellId cell : zone_of_.ids()) {
    if (of(cell) != none) zones_[of(cell)].spare_area -= zones_[of(cell)].shrinkage * needed(cell);
  }
  if (!closed.empty()) open_ = uncovered(core_, closed);
}

Rect CellZones::confined(CellId cell, const Rect& box) const {
  const auto inside = [&](const Rect& room) {
    return grown(room, {0, 0, -box.width(), -box.height()}).clamp(box.low());
  };
  if (of(cell) != none) return Rect::at(inside(zones_[of(cell)].box), box.size());
  Point best = inside(core_);
  Coord least = unbounded;
  for (const Rect& room : open_) {
    const Point way = inside(room) - box.low();
    if (const Coord distance = std::abs(way.x) + std::abs(way.y);
        distance < least && box.size().fits_in(room.size()))
      std::tie(best, least) = std::pair(inside(room), distance);
  }
  return Rect::at(best, box.size());
}

}  // namespace quoin
