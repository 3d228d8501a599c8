// What a real chip has beyond the netlist in its Design.
#pragma once

#include <map>
#include <set>

#include "floorplan/chip/floor.hpp"
#include "floorplan/chip/flow_settings.hpp"
#include "floorplan/chip/pad_ring.hpp"
#include "floorplan/chip/power_grid.hpp"
#include "floorplan/netlist/module_tree.hpp"

namespace quoin {

struct Chip {
  Library library;
  Floor floor;
  ModuleTree hierarchy;
  FlowSettings flow;
  std::optional<PowerGrid> power;
  /// Set if the design has pads.
  std::optional<PadRing> ring;
  /// The nets of the core's power and ground, as power_supply and ground_supply count them.
  std::array<std::string, 2> core_supplies{"VDD", "VSS"};
  /// By the name of a supply pin of standard cells: the nets that the design connects it to.
  std::map<std::string, std::set<std::string>> cell_supplies;

  /// Those of the ring, if there is one.
  std::span<const Pad> pads() const {
    return ring ? std::span(ring->pads) : std::span<const Pad>();
  }
  /// The lowest and the highest. By default all, but for the lowest of several, which belongs to
  /// the cells.
  std::array<LayerId, 2> signal_layers() const;
  /// For I/O pins on tracks that fix `axis`. By default the one nearest to the middle of the stack.
  LayerId pin_layer(Axis axis) const;
  double layer_adjustment(LayerId layer) const;
  /// The tracks in a unit of width, by the floor or else the LEF. 0 if signals may not use them.
  double signal_tracks(LayerId layer) const;
  /// The flow's, or else the mean of the two lowest signal layers, which carry most wires.
  std::optional<WireRc> known_wire_rc() const;
  double cell_density() const;
};

}  // namespace quoin
