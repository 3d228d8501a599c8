// A netlist as read: blocks, cells, terminals and the nets between them. It does not change
// afterwards. On a chip the blocks are the macros, and the terminals are the I/O pins.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "floorplan/chip/chip.hpp"
#include "floorplan/geometry/region.hpp"
#include "floorplan/geometry/soft_shape.hpp"

namespace quoin {

/// The scale of the database grid.
struct Units {
  /// Grid steps in one unit of the input.
  Coord steps = 1;

  double to_input(double length) const { return length / static_cast<double>(steps); }
  double area_to_input(double area) const { return to_input(to_input(area)); }
  /// A length in the input's units, with no more digits than it needs.
  std::string text(Coord length) const;
  std::string text(Size size) const;
  std::string text(Point point) const;
};

struct Block {
  std::string name;
  /// In orientation N. For a soft block, the shape that its pin offsets refer to.
  Size size;
  std::optional<SoftShape> soft;
  /// The design's own files pin it down. Where is among the constraints.
  bool fixed = false;
  /// For a macro from LEF.
  MasterId master;
  ModuleId module = ModuleTree::top;
  /// A fixed macro that is meant to lie over others: COVER, or as large as the core.
  bool is_overlay = false;
  /// Its true shape, as disjoint rectangles from its lower left in orientation N. Empty if that is
  /// its whole box.
  std::vector<Rect> outline;
  /// Only for the supply pins of which something is known.
  std::vector<SupplyConnection> supplies;
  /// A rule fixes it on the die, but not within the core, as for a logo or a seal ring.
  bool is_outside_core = false;

  Area area() const {
    return soft ? soft->area() : outline.empty() ? size.area() : total_area(outline);
  }
  /// Whether it moves, and other blocks may reach into its box.
  bool may_nest() const { return !fixed && !outline.empty(); }
};

/// Quoin does not place standard cells for good, but they pull on the macros and need room.
struct Cell {
  std::string name;
  Size size;
  bool fixed = false;
  MasterId master;
  ModuleId module = ModuleTree::top;
};

struct Terminal {
  std::string name;
  /// Where the files have it. A placement may have it elsewhere; with neither it adds no length.
  std::optional<RealPoint> position;
  /// Only bookshelf .nodes files give terminals one. The position is its centre.
  Size size;
  Direction direction = Direction::inout;
  /// Power and ground pins are left to the power grid.
  bool is_supply = false;
  /// Of its first shape, if the files place it.
  LayerId layer;
};

enum class Owner : std::uint8_t { block, terminal, cell };

struct Pin {
  Owner owner = Owner::block;
  /// Into the design's list of such owners.
  int index = 0;
  /// From the owner's centre, in orientation N.
  RealPoint offset;
  /// Gives its name and direction, if its owner has a master.
  MasterPinId master_pin;

  CellId cell() const {
    QUOIN_ASSERT(owner == Owner::cell);
    return CellId(index);
  }
  TerminalId terminal() const {
    QUOIN_ASSERT(owner == Owner::terminal);
    return TerminalId(index);
  }
};

inline constexpr double max_net_weight = 1e9;

constexpr bool is_net_weight(double weight) {
  return weight >= 0 && weight <= max_net_weight;
}

struct Net {
  std::string name;
  double weight = 1;
  int first_pin = 0;
  int pin_count = 0;
  /// A further factor for the search alone, which no reported length includes.
  float emphasis = 1;

  double pull() const { return weight * emphasis; }
};

/// Pins that are tied high or low. The flow gives them tie cells nearby, so they pull on nothing.
struct ConstantNet {
  std::string name;
  bool value = false;
  std::vector<Pin> pins;
};

struct Design {
  std::string name;
  Units units;
  std::vector<Block> blocks;
  IdVector<TerminalId, Terminal> terminals;
  IdVector<NetId, Net> nets;
  /// The pins of all nets, net after net.
  std::vector<Pin> pins;
  IdVector<CellId, Cell> cells;
  /// Null for a plain circuit of blocks.
  std::shared_ptr<const Chip> chip;
  std::vector<ConstantNet> constant_nets;

  int block_count() const { return static_cast<int>(blocks.size()); }
  Area block_area() const;
  bool has_soft_blocks() const;
  bool has_nesting_blocks() const;
  /// Without the pad ring.
  Area cell_area() const;
  Coord grid() const { return chip ? chip->library.grid : 1; }
  const Master* master_of(int block) const {
    return blocks[block].master ? &chip->library.masters[blocks[block].master] : nullptr;
  }
  std::span<const Pin> pins_of(const Net& net) const {
    return std::span(pins).subspan(net.first_pin, net.pin_count);
  }
  const std::string& owner_name(const Pin& pin) const;
  /// Null for a terminal, and where no library describes the pin.
  const MasterPin* master_pin_of(const Pin& pin) const;
  void add_net(std::string net_name, std::span<const Pin> net_pins, double weight = 1);
};

/// Of a chip's wires. Where neither the flow nor the LEF has them, they go by the finest pitch.
WireRc wire_rc_of(const Design& design);

/// Maps the terminals' bounding box onto `outline`.
void scale_terminals(Design& design, const Rect& outline);

/// The same design, in which each block that may move fills its box.
Design with_bounding_boxes(Design design);

/// Moves every pin to its owner's centre.
void center_pins(Design& design);

/// The margins that clear a block's metal beyond its size, as in orientation N.
Margins overhang_of(const Design& design, int block, bool on_cell_layers = false);

inline bool is_cover(const Design& design, CellId cell) {
  const MasterId master = design.cells[cell].master;
  return master && design.chip->library.masters[master].kind == MasterClass::cover;
}

inline bool has_power_grid(const Design& design) {
  return design.chip && design.chip->power;
}

}  // namespace quoin
