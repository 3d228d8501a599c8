// The regions of standard cells, as global placement takes them: one box for each cell.
#pragma once

#include "placers/common/problem.hpp"

namespace quoin {

/// One rectangle of a region, with its share of the region's cells.
struct CellZone {
  Rect box;
  bool is_fence = false;
  /// What its cells' areas are multiplied by, so that they fit at the target density.
  double shrinkage = 1;
  /// What its cells and macros leave free.
  double spare_area = 0;
};

class CellZones {
 public:
  static constexpr int none = -1;

  CellZones(const Problem& problem, double cell_density);

  std::span<const CellZone> all() const { return zones_; }
  int of(CellId cell) const { return zone_of_.empty() ? none : zone_of_[cell]; }
  /// The nearest place for the cell: in its zone, or with none outside the fences and keep-outs.
  Rect confined(CellId cell, const Rect& box) const;

 private:
  Rect core_;
  std::vector<CellZone> zones_;
  IdVector<CellId, int> zone_of_;
  /// The core without those.
  std::vector<Rect> open_;
};

}  // namespace quoin
