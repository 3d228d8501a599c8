// The technology and the masters that a chip uses, as LEF describes them.
#pragma once

#include <climits>
#include <optional>
#include <string>

#include "floorplan/geometry/orientation.hpp"
#include "floorplan/support/ids.hpp"

namespace quoin {

enum class Direction : std::uint8_t { inout, input, output };
enum class PinUse : std::uint8_t { signal, clock, supply };
enum class MasterClass : std::uint8_t { core, block, ring, pad, cover, endcap };

struct Site {
  std::string name;
  Size size;
  bool is_pad = false;
};

/// Of a micron of wire.
struct WireRc {
  double ohms = 0;
  double femtofarads = 0;
};

/// Holds between shapes of which one is at least `width` wide, side by side for at least `run`.
struct SpacingRule {
  Coord width = 0;
  Coord run = 0;
  Coord spacing = 0;
};

/// The cuts of the vias from a routing layer to the next.
struct CutLayer {
  Coord width = 0;
  Coord spacing = 0;
  /// The larger of those below and above.
  Coord enclosure = 0;
  std::string name;
  /// Of one cut. 0 if unknown.
  double ohms = 0;

  /// How many cuts an array of this size has. At least one.
  Coord count_in(Size size) const;
};

/// A via on a wire that is wider than `width` needs so many cuts.
struct MinimumCut {
  Coord count = 0;
  Coord width = 0;
};

struct RoutingLayer {
  std::string name;
  /// The coordinate that its tracks fix: y for a layer whose wires run horizontally.
  Axis axis = Axis::y;
  Coord pitch = 0;
  Coord wire_width = 0;
  std::optional<WireRc> rc;
  std::vector<SpacingRule> spacing_rules;
  /// The narrowest wire that holds a via down, and one up. 0 if the LEF has none.
  std::array<Coord, 2> via_widths{};
  /// Likewise down and up.
  std::array<std::vector<MinimumCut>, 2> minimum_cuts;
  /// Its width is 0 if the LEF does not give one.
  CutLayer cuts_above;
  /// Of a square. 0 if unknown.
  double sheet_ohms = 0;

  /// Whether two shapes touch, or lie nearer than the rules allow.
  bool are_too_close(const Rect& a, const Rect& b) const;
  /// The most that any rule asks for.
  Coord widest_spacing() const;
  /// Beside a long wire of this width.
  Coord spacing_for(Coord width) const;
};

struct LayerRect {
  LayerId layer;
  Rect box;
};

struct MasterPin {
  /// Without backslashes.
  std::string name;
  Direction direction = Direction::inout;
  PinUse use = PinUse::signal;
  /// The middle of all its shapes, from the master's centre in orientation N.
  RealPoint offset;
  /// Its first shape, which stands for it on the routing tracks.
  LayerId layer;
  RealPoint access_point;
  /// Only of a supply: its shapes on routing layers, from the master's lower left in orientation N.
  std::vector<LayerRect> supply_shapes;
  bool is_ground = false;
  bool is_analog = false;
  /// Only of a pad, and likewise: the shape that a port would lie on. It may have no area.
  LayerRect bond_shape;
  /// Likewise the shapes of any other pin, unless its master is a standard cell.
  std::vector<LayerRect> signal_shapes;
};

/// What a design, its rules or its power grid say of a pin of one instance.
struct SupplyConnection {
  MasterPinId pin;
  /// Empty if unknown.
  std::string net;
  /// The user's own wires feed it, so the grid need not.
  bool is_wired_by_hand = false;
};

/// A pin's shape, or with no pin an obstruction.
struct MasterMetal : LayerRect {
  MasterPinId pin;
};

struct Master {
  std::string name;
  MasterClass kind = MasterClass::core;
  Size size;
  /// What its SYMMETRY allows.
  OrientSet orients = OrientSet::all();
  IdVector<MasterPinId, MasterPin> pins;
  /// From its lower left in orientation N.
  std::vector<LayerRect> obstructions;
  /// Likewise its true shape, from the OVERLAP layer. Empty if that is its whole box.
  std::vector<Rect> outline;
  /// Its size and its pins' corners are multiples of the manufacturing grid.
  bool is_on_grid = true;
  /// The parts of its metal that lie beyond its size. A standard cell's rails do not count.
  std::vector<MasterMetal> overhang;

  std::vector<MasterMetal> metal() const;
};

struct Library {
  /// The manufacturing grid. Macros lie on multiples of it.
  Coord grid = 1;
  IdVector<SiteId, Site> sites;
  /// From the lowest up.
  IdVector<LayerId, RoutingLayer> layers;
  IdVector<MasterId, Master> masters;

  /// How far other metal must keep from a master's box, to clear its overhang on the layers up to
  /// `highest`.
  Margins overhang_margins(const Master& master, LayerId highest = LayerId(INT_MAX)) const;
  /// Whether vias of this size from one layer to the other have the cuts that the LEF asks for.
  bool has_enough_cuts(LayerId lower, LayerId upper, Size via) const;
  /// The highest layer with a supply pin of a standard cell.
  LayerId cell_layer() const;
};

}  // namespace quoin
