// Places on the wires of one supply: where its current enters, and where instances draw it.
#pragma once

#include "constraints/power/network.hpp"

namespace quoin {

struct Tap {
  /// Among the network's wires.
  int wire = 0;
  /// Along it.
  Coord at = 0;

  // NOLINTNEXTLINE(modernize-use-nullptr): it mistakes the generated comparison with 0
  friend auto operator<=>(const Tap&, const Tap&) = default;
};

/// In the order in which they are looked for.
enum class SourceKind : std::uint8_t { points, pads, pins, strap_ends };

struct SupplySources {
  SourceKind kind = SourceKind::points;
  std::vector<Tap> taps;
  /// Those that are held at the supply's voltage all along.
  std::vector<int> whole_wires;
};

class SupplyTaps {
 public:
  SupplyTaps(const Design& design, const PowerNetwork& network, int supply);

  /// False if the core's grid has no wire of this supply.
  bool has_wires() const { return !highest_.empty(); }
  Point place_of(Tap tap) const;
  /// These two need a wire.
  Tap on_highest_layer(Point near) const { return nearest(highest_, near); }
  SupplySources sources(const Placement& placement) const;
  /// Where a further pad could feed it: along the ring, or else at the ends of the highest straps.
  std::vector<Tap> pad_sites() const;

  /// Nothing if no rail is near.
  std::optional<Tap> of_cell(Point center) const;
  /// Nothing if it has no pin on this supply.
  std::optional<Tap> of_macro(int macro) const;

 private:
  void trim_straps(const PowerNetwork& network);
  const Rect& box_of(int wire) const;
  Tap tap_on(int wire, Point near) const;
  double distance(int wire, Point from) const;
  Tap nearest(std::span<const int> wires, Point near) const;
  std::vector<Tap> strap_ends() const;
  std::vector<Tap> pad_taps(const Placement& placement) const;
  void add_pins(SupplySources& sources) const;

  const Design& design_;
  std::span<const power::Wire> wires_;
  int supply_;
  /// Of the core's grid: all but the rails, those on its highest layer, and the rings.
  std::vector<int> upper_;
  std::vector<int> highest_;
  std::vector<int> rings_;
  /// By wire on the highest layer: what is left of it.
  std::map<int, Rect> trimmed_;
  /// By their middle line, and from the left.
  std::map<Coord, std::vector<int>> rails_;
  /// By macro: one of its pins' shapes.
  std::map<int, int> pins_;
};

}  // namespace quoin
