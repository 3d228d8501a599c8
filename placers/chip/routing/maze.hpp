// Negotiated maze routing (McMurchie and Ebeling 1995) for the connections that simple shapes leave
// on overfull edges. It finds the long ways round macros that a real router takes.
#pragma once

#include "placers/chip/routing/track_supply.hpp"

namespace quoin {

using GridBin = BasicPoint<int>;

/// The edges between bins along one axis: line after line, with a spare place after each.
struct RoutingEdges {
  int length = 0;
  int lines = 0;
  float step = 0;
  /// In tracks.
  std::vector<float> capacity, wires;

  int at(int line, int place) const { return line * length + place; }
};

class Maze {
 public:
  /// The edges already carry all connections.
  Maze(RoutingEdges& along_x, RoutingEdges& along_y);

  /// A connection that may be moved, by the corners of its present way.
  void add(std::span<const GridBin> corners, float wires);
  /// Returns the length that the wires have gained.
  double negotiate(const Cutoff& cutoff = {});
  /// In nominal seconds so far.
  double work() const;

 private:
  struct Way {
    GridBin from;
    GridBin to;
    float wires;
    /// Each is twice its place among those along its axis, and 1 more for y.
    std::vector<int> edges;
  };

  int edge_between(GridBin a, GridBin b) const;
  RoutingEdges& set_of(int edge) const { return *edges_[edge % 2]; }
  float excess_on(int edge) const;
  void lay(const Way& way, float wires);
  void reroute(Way& way, float overflow_price);

  ByDirection<RoutingEdges*> edges_;
  int columns_;
  int rows_;
  std::vector<Way> ways_;
  /// By edge.
  std::vector<float> history_;
  /// By bin. A cost counts only if its bin was reached in the present search.
  std::vector<float> costs_;
  /// The search's number, negated once the cost is final.
  std::vector<int> reached_in_;
  std::vector<GridBin> came_from_;
  int search_count_ = 0;
  std::int64_t visit_count_ = 0;
  double added_length_ = 0;
};

}  // namespace quoin
