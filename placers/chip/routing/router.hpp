// A quick global route, to estimate routed length and overflow. Each connection starts as an L, and
// those that cross crowded edges try Z shapes and detours, at costs that rise where overflow stays.
#pragma once

#include "floorplan/netlist/buffer_trees.hpp"
#include "placers/chip/routing/maze.hpp"
#include "placers/chip/routing/spanning_tree.hpp"
#include "placers/common/random.hpp"

namespace quoin {

struct RoutingEstimate {
  /// In database units, with detours.
  double length = 0;
  /// Wires beyond the tracks, summed over the edges of a global router's cells.
  double overflow = 0;
  /// The length of wire that lies where tracks are nearly full, by how nearly.
  double crowded_length = 0;
  BinGrid grid{{}, 1, 1};
  /// For each bin, wires over tracks in the fuller direction.
  std::vector<double> congestion;
  /// In nominal seconds.
  double work = 0;
  /// The few bins that have the most overflow.
  Rect worst_place;

  bool overflows() const { return overflow >= 0.5; }
};

/// Simple detours are much quicker, and leave as overflow what a real router would lead around.
enum class Detours { simple, any };

class Router {
 public:
  /// With about `bin_count` bins over `die`, but none smaller than a global router's cell.
  Router(const TrackSupply& supply, const Rect& die, std::span<const PlacedBlock> macros,
         double bin_count);

  /// `count` nets on the same pins, which may be reordered.
  void add_net(std::span<Vector2> pins, float count = 1);
  /// Cells with `length` of wire among them, in a square of `side`.
  void add_cells(Vector2 center, float side, float length);

  RoutingEstimate route(Detours detours = Detours::any, const Cutoff& cutoff = {}) &&;

 private:
  /// Runs along `axis` to the line `middle`, across on that line, and along `axis` again.
  struct Route {
    GridBin from;
    GridBin to;
    float wires;
    Axis axis;
    int middle;
  };
  struct Edges : RoutingEdges {
    std::vector<float> history;
    /// The wires on each edge less those on the one before.
    std::vector<double> changes;
    /// The cost of all the edges before each on its line.
    std::vector<float> cost_before;
  };

  Edges& along(Axis axis) { return edges_[static_cast<int>(axis)]; }
  const Edges& along(Axis axis) const { return edges_[static_cast<int>(axis)]; }
  bool is_sharp() const;
  int pooled_lines() const;
  GridBin bin_at(Vector2 point) const;
  template <class Visit>
  static void for_each_leg(const Route& route, Visit visit);
  void lay(const Route& route, float wires);
  float cost_of(const Route& route) const;
  float length_of(const Route& route) const;
  void set_capacities();
  bool update_costs();
  void improve(Route& route);
  double negotiate(const Cutoff& cutoff);
  float pooled_excess(const Edges& edges, int line, int place) const;
  Rect bins_around(GridBin bin) const;
  void sum_up(RoutingEstimate& estimate) const;

  const TrackSupply& supply_;
  BinGrid grid_;
  ByDirection<std::vector<float>> tracks_;
  /// For each bin, the length of wire that crosses none of its edges.
  std::vector<float> local_length_;
  ByDirection<Edges> edges_;
  std::vector<Route> routes_;
  std::vector<Connection> tree_;
  Random random_{1};
  double length_ = 0;
  std::size_t pin_count_ = 0;
};

/// For a placement that has all its cells.
RoutingEstimate estimate_routing(const Problem& problem, const Placement& placement,
                                 Buffering buffering = Buffering::to_come,
                                 Detours detours = Detours::any);

}  // namespace quoin
