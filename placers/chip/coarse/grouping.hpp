// Gathers clusters of cells, and macros, into a few groups of about equal area with little wire
// between them. Each call draws other groups.
#pragma once

#include "placers/chip/global/global_placement.hpp"

namespace quoin {

struct Groups {
  /// By point of the coarsest level, or -1.
  std::vector<int> of_point;
  int count = 0;
};

class Grouper {
 public:
  Grouper(const Problem& problem, const MultilevelNetlist& netlist);

  /// What a cluster or a macro takes of the core.
  double area_of(int point) const { return areas_[point]; }
  /// About `count` groups of these clusters and macros. No group spans two zones.
  Groups grouped(std::span<const int> points, int count, Worker& worker) const;

 private:
  struct Link {
    int point;
    float weight;
  };
  class Merger;

  /// By point.
  std::vector<std::vector<Link>> links_;
  std::vector<double> areas_;
  std::vector<int> zones_;
};

}  // namespace quoin
