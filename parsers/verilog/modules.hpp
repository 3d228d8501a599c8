// The modules of a gate-level netlist, with every signal resolved to bits.
#pragma once

#include <functional>
#include <span>
#include <unordered_map>

#include "floorplan/technology/library.hpp"
#include "parsers/verilog/tokens.hpp"

namespace quoin::verilog {

/// A module's bits are numbered through its wires. An x or a z is no bit.
inline constexpr int no_bit = -1;

struct Wire {
  std::string_view name;
  /// Its bits follow each other from the left index to the right one.
  int first_bit = 0;
  int left = 0;
  int right = 0;
  bool is_bus = false;
  std::optional<Direction> direction;
  /// It stands for the module's 0s or 1s, and is called zero_ or one_ as in OpenROAD.
  bool is_literal = false;

  int width() const { return std::abs(left - right) + 1; }
  int index_of(int bit) const { return left + (left <= right ? 1 : -1) * (bit - first_bit); }
};

/// A port, or what an instance connects to one. Its bits are in the module's `bits`, leftmost
/// first.
struct Bundle {
  /// Empty for a connection by position.
  std::string_view name;
  int first = 0;
  int width = 0;
  bool is_constant = false;
};

struct Instance {
  std::string_view master;
  std::string_view name;
  int first_connection = 0;
  int connection_count = 0;
};

struct Module {
  std::string_view name;
  std::vector<Wire> wires;
  std::vector<Bundle> ports;
  std::vector<Instance> instances;
  std::vector<Bundle> connections;
  std::vector<int> bits;
  /// The bits that an assignment joins.
  std::vector<std::pair<int, int>> aliases;
  /// The bits of literals and of supply0 and supply1 wires, with their values.
  std::vector<std::pair<int, bool>> constants;
  /// What sets the names of the literals apart from those of the module's own wires.
  std::string literal_suffix;

  int bit_count() const {
    return wires.empty() ? 0 : wires.back().first_bit + wires.back().width();
  }
  std::span<const int> bits_of(const Bundle& bundle) const {
    return std::span(bits).subspan(bundle.first, bundle.width);
  }
  const Wire& wire_of(int bit) const {
    return *(std::ranges::upper_bound(wires, bit, {}, &Wire::first_bit) - 1);
  }
};

/// Of a module that `is_cell` names, only the ports are read: it is a model of a library cell.
std::vector<Module> read_modules(Sources& sources, std::span<const std::filesystem::path> paths,
                                 const std::function<bool(std::string_view)>& is_cell);

}  // namespace quoin::verilog
