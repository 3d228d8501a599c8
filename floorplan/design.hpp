// A circuit as read: blocks, terminals and the nets between them. It does not change afterwards.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "floorplan/chip.hpp"
#include "floorplan/soft_shape.hpp"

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
  /// Into the chip's masters, for a macro from LEF.
  int master = -1;

  Area area() const { return soft ? soft->area() : size.area(); }
};

struct Terminal {
  std::string name;
  /// A terminal with no position adds nothing to wirelength.
  std::optional<Spot> position;
  /// Only bookshelf .nodes files give terminals one. The position is its centre.
  Size size;
};

enum class Owner : std::uint8_t { block, terminal, cell };

struct Pin {
  Owner owner = Owner::block;
  /// Into the design's list of such owners.
  int index = 0;
  /// From the owner's centre, in orientation N.
  Spot offset;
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
};

struct Design {
  std::string name;
  Units units;
  std::vector<Block> blocks;
  std::vector<Terminal> terminals;
  std::vector<Net> nets;
  /// The pins of all nets, net after net.
  std::vector<Pin> pins;
  std::vector<Cell> cells;
  std::optional<Chip> chip;

  int block_count() const { return static_cast<int>(blocks.size()); }
  Area block_area() const;
  bool has_soft_blocks() const;
  Area cell_area() const;
  Coord grid() const { return chip ? chip->grid : 1; }
  const Master* master_of(int block) const {
    return chip && blocks[block].master >= 0 ? &chip->masters[blocks[block].master] : nullptr;
  }
  std::span<const Pin> pins_of(const Net& net) const {
    return std::span(pins).subspan(net.first_pin, net.pin_count);
  }
  const std::string& owner_name(const Pin& pin) const;
  void add_net(std::string net_name, std::span<const Pin> net_pins, double weight = 1);
};

/// Maps the terminals' bounding box onto `outline`.
void scale_terminals(Design& design, const Rect& outline);

/// Moves every pin to its owner's centre.
void center_pins(Design& design);

}  // namespace quoin
