// The wires of a power grid as they are laid and joined, among what is in their way.
#pragma once

#include <span>

#include "floorplan/chip/power_grid.hpp"

namespace quoin::power {

/// In place of a macro: the core's grid, or nobody's.
inline constexpr int no_macro = -1;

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

class Wiring {
 public:
  /// Only wires that reach into `window` are kept, and those that leave it count as powered.
  Wiring(const Library& library, int supply_count, const Rect& window);

  void block(LayerId layer, const Obstacle& obstacle) { obstacles_[layer].push_back(obstacle); }
  /// For wires that may yet be taken up again, and so are not laid.
  void block(std::span<const PowerWire> wires);
  void unblock(std::span<const PowerWire> wires);
  std::span<const Obstacle> obstacles(LayerId layer) const { return obstacles_[layer]; }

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
  /// What lies on the layers between two, near the upper one's wire.
  std::vector<Rect> obstacles_under(const PowerWire& upper, LayerId lower, int macro) const;
  bool can_be_built(const Rect& via, const Wire& lower, const Wire& upper) const;

  const Library* library_;
  int supply_count_;
  Rect window_;
  std::vector<Wire> wires_;
  IdVector<LayerId, std::vector<int>> on_layer_;
  IdVector<LayerId, std::vector<Obstacle>> obstacles_;
  /// Disjoint sets of a source for each supply, and then of the wires.
  mutable std::vector<int> parents_;
  std::vector<bool> has_source_;
};

}  // namespace quoin::power
