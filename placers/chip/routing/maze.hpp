// Negotiated maze routing (McMurchie and Ebeling 1995) for the connections that simple shapes leave
// on overfull edges. It finds the long ways round macros that a real router takes. Only the stretch
// around an overfull edge is routed again, so that the work does not grow with the length of the
// wires.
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
    float wires;
    /// From one end to the other.
    std::vector<GridBin> bins;
  };
  /// What a search knows of a bin. It counts only if the bin was reached in the present search.
  struct Visit {
    float cost = 0;
    /// The search's number, negated once the cost is final.
    int search = 0;
    GridBin came_from;
  };

  /// An edge is twice its place among those along its axis, and 1 more for y.
  int edge_between(GridBin a, GridBin b) const;
  RoutingEdges& set_of(int edge) const { return *edges_[edge % 2]; }
  float excess_on(int edge) const;
  void lay(std::span<const GridBin> bins, float wires);
  std::vector<GridBin> cheapest_way(GridBin from, GridBin to, float wires, float overflow_price,
                                    int reach);
  void reroute(Way& way, float overflow_price, int reach);
  double add_history();

  ByDirection<RoutingEdges*> edges_;
  int columns_;
  int rows_;
  std::vector<Way> ways_;
  /// By edge.
  std::vector<float> history_;
  std::vector<Visit> visits_;
  int search_count_ = 0;
  std::int64_t visit_count_ = 0;
  double added_length_ = 0;
};

}  // namespace quoin
