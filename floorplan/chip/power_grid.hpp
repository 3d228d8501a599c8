// The power grid that a flow will build around the macros, as a pdngen script states it.
#pragma once

#include <array>
#include <map>

#include "floorplan/support/error.hpp"
#include "floorplan/technology/library.hpp"

namespace quoin {

/// Supplies go by their place in PowerGrid::supplies.
inline constexpr int power_supply = 0;
inline constexpr int ground_supply = 1;
inline constexpr int no_supply = -1;

enum class StrapEnd : std::uint8_t { core, ring, boundary };

/// Groups of straps along a layer's direction, one strap for each supply. Rails have only a layer,
/// a width and an end.
struct StrapRule {
  LayerId layer;
  Coord width = 0;
  StrapEnd end = StrapEnd::core;
  /// Inside a group.
  Coord spacing = 0;
  Coord pitch = 0;
  /// From the edge of the core or the macro to the middle of the first strap.
  Coord offset = 0;
  /// 0 for as many as fit.
  int most_groups = 0;
  bool snaps_to_tracks = false;
  std::vector<int> supplies;

  Coord group_width() const { return std::ssize(supplies) * (width + spacing) - spacing; }
  /// What pdngen takes if none is given.
  Coord even_spacing(Coord grid) const {
    const Coord room = pitch / std::ssize(supplies) - width;
    return room - room % grid;
  }
};

struct RingRule {
  struct Sides {
    LayerId layer;
    Coord width = 0;
    Coord spacing = 0;
  };

  /// Left and right, then bottom and top.
  std::array<Sides, 2> sides;
  Margins offsets;
  /// From the inside out.
  std::vector<int> supplies;
  bool may_leave_die = false;
  /// If set, it keeps these from the pads, and `offsets` count from `uncut_core` whatever rows are
  /// cut away.
  std::optional<Margins> pad_offsets;
  Rect uncut_core;
  bool connects_to_pads = false;

  Rect base(const Rect& surrounded) const { return pad_offsets ? uncut_core : surrounded; }
  /// From what it surrounds to its outer edge.
  Margins reach() const;
  /// What it needs from the core to the pads, or to the die's edge.
  Margins room() const;
};

/// Vias join the wires of one supply on these layers wherever they cross.
struct LayerConnection {
  LayerId lower;
  LayerId upper;

  friend bool operator==(LayerConnection, LayerConnection) = default;
};

struct GridRules {
  std::string name;
  std::vector<RingRule> rings;
  std::vector<StrapRule> straps;
  std::vector<LayerConnection> connections;
};

struct MacroGrid : GridRules {
  /// By block.
  std::vector<bool> takes;
  OrientSet orients = OrientSet::all();
  /// Any other grid that takes a macro goes first.
  bool is_default = false;
  /// Its straps end with the supply pins, and not with the macro.
  bool covers_only_pins = false;
  /// The core's straps keep this far from the macro's metal.
  Margins halo;
};

struct PowerWire {
  enum class Kind : std::uint8_t { rail, strap, ring, channel_strap, given, pin };

  Kind kind = Kind::strap;
  LayerId layer;
  Rect box;
  int supply = no_supply;
};

struct PowerRow {
  Rect box;
  bool has_power_on_top = true;
};

struct SupplyPin {
  MasterPinId pin;
  int supply = no_supply;
  bool is_wired_by_hand = false;

  friend bool operator==(SupplyPin, SupplyPin) = default;
};

struct PowerGrid {
  /// The names of the nets.
  std::vector<std::string> supplies;
  GridRules core;
  /// From the lowest up.
  std::vector<StrapRule> rails;
  std::vector<MacroGrid> macro_grids;
  /// What the DEF has already. It is taken to be connected.
  std::vector<PowerWire> given;
  /// By block.
  std::vector<std::vector<SupplyPin>> pins;
  /// Before they are cut for macros, which takes this much on each side.
  std::vector<PowerRow> rows;
  Size row_halo;
  /// By block: those that take another distance instead, as in orientation N.
  std::map<int, Margins> own_row_halos;
  /// False if there is only what the DEF has.
  bool has_script = false;
  /// The script is Quoin's own, so the sizes of the core's straps may change.
  bool is_planned = false;
  /// Those on which the core's wires are the design's supply pins.
  std::vector<LayerId> pin_layers;
  /// Set if the script uses something that may add or take away connections in ways that are not
  /// known here. What is powered cannot be told then.
  std::optional<Origin> unmodelled;

  Margins row_halo_of(int block, Orient orient) const;
  /// Null if none takes it.
  const MacroGrid* grid_of(int block, Orient orient) const;
  /// The longest way from one of a supply's straps on that layer to the next; 0 with none.
  Coord pitch_on(LayerId layer, const Library& library, const Rect& core_box) const;
  /// The longest of the straps that feed a macro, and that it passes as it moves along `axis`.
  Coord feeding_pitch(int block, Orient orient, Axis axis, const Library& library,
                      const Rect& core_box) const;
  /// What the core's rings need around it, with their spacing from whatever lies beyond.
  Margins ring_room(const Library& library) const;
  /// The share of the layer's tracks that power takes among the cells.
  double track_share(LayerId layer, const Library& library, const Rect& core_box) const;
};

/// The share of the layer's tracks that those straps take.
double track_share(const GridRules& grid, LayerId layer, const Library& library);

}  // namespace quoin
