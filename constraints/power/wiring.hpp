// The wires of a power grid as they are laid and joined, among what is in their way.
#pragma once

#include <optional>
#include <span>

#include "constraints/power/shape_index.hpp"
#include "floorplan/chip/power_grid.hpp"

namespace quoin::power {

/// In place of a macro: the core's grid, or nobody's.
inline constexpr int no_macro = -1;

inline Axis run_of(const Rect& wire) {
  return wire.width() > wire.height() ? Axis::x : Axis::y;
}

struct Obstacle {
  Rect box;
  /// What it asks for around itself.
  Coord spacing = 0;
  /// Rails and this macro's own grid may pass.
  int macro = no_macro;
};

struct Wire : PowerWire {
  int macro = no_macro;
  /// Both count the vias that pdngen plans, even if it then cannot build them.
  bool has_via_above = false;
  bool has_via_below = false;
};

/// A stack of vias, between two places among the wires.
struct Via {
  int lower = 0;
  int upper = 0;
  Rect area;
};

class Wiring {
 public:
  /// Only wires that reach into `window` are kept, and those that leave it count as powered.
  /// `bins` is an empty index that suits them.
  Wiring(const Library& library, int supply_count, const Rect& window, const ShapeIndex& bins);

  ShapeIndex new_index() const { return bins_; }

  void block(LayerId layer, const Obstacle& obstacle);
  /// For wires that may yet be taken up again, and so are not laid.
  void block(std::span<const PowerWire> wires);
  void unblock(std::span<const PowerWire> wires);
  /// Those that touch the box with their spacing, in the order in which they came.
  std::vector<Obstacle> obstacles_at(LayerId layer, const Rect& box) const;
  /// The places among the wires of those that touch the box.
  std::vector<int> wires_at(LayerId layer, const Rect& box) const {
    return wire_index_[layer].touching(box);
  }

  /// What the obstacles leave of these wires.
  std::vector<PowerWire> cut(std::span<const PowerWire> wires, int macro) const;
  /// They are then in the way of later ones.
  void lay(std::span<const PowerWire> wires, int macro);
  /// Its shapes count as joined. Returns the place of the first among the wires.
  int add_pin(std::span<const PowerWire> shapes, int macro);
  /// For the wires of a macro's grid, or of the core's, and only vias to those from `first_new` on.
  /// `via_metal` gets what the vias take on the layers between.
  void connect(LayerConnection layers, int macro, const Rect& area, int first_new = 0,
               std::vector<PowerWire>* via_metal = nullptr);
  /// Whether they cross with nothing between them.
  bool may_connect(const PowerWire& lower, const PowerWire& upper) const;
  /// Takes the most extensive set of joined wires for the source of each supply that has none.
  void feed_largest_pieces();

  std::span<const Wire> wires() const { return wires_; }
  std::span<const Via> vias() const { return vias_; }
  bool is_powered(int wire) const {
    return piece_of(node_of(wire)) == piece_of(wires_[wire].supply);
  }
  bool leaves_window(const Wire& wire) const { return !window_.contains(wire.box); }

 private:
  int node_of(int wire) const { return supply_count_ + wire; }
  int piece_of(int node) const;
  void join(int a, int b) { parents_[piece_of(a)] = piece_of(b); }
  void add(const PowerWire& wire, int macro);
  /// Where two wires overlap, once each is lengthened across the other if it can be.
  Rect via_area(const PowerWire& lower, const PowerWire& upper, int macro) const;
  /// Calls visit(obstacle) for those that touch the box with their spacing.
  void for_each_obstacle(LayerId layer, const Rect& box, auto visit) const;
  /// Whether something on the layers between two is in the way of a via.
  bool is_obstructed(const Rect& via, const PowerWire& lower, const PowerWire& upper,
                     int macro) const;
  bool can_be_built(const Rect& via, const Wire& lower, const Wire& upper) const;

  const Library* library_;
  int supply_count_;
  Rect window_;
  std::vector<Wire> wires_;
  std::vector<Via> vias_;
  /// Those that have been taken up again are none.
  std::vector<std::optional<Obstacle>> obstacles_;
  ShapeIndex bins_;
  IdVector<LayerId, ShapeIndex> wire_index_;
  IdVector<LayerId, ShapeIndex> obstacle_index_;
  /// Disjoint sets of a source for each supply, and then of the wires.
  mutable std::vector<int> parents_;
  std::vector<bool> has_source_;
};

}  // namespace quoin::power
