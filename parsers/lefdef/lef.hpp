// The part of LEF 5.6 to 5.8 that macro placement needs. Lengths are in microns.
#pragma once

#include <map>
#include <set>
#include <string>

#include "floorplan/metrics/wirelength.hpp"
#include "floorplan/support/names.hpp"
#include "parsers/io/source.hpp"

namespace quoin::lef {

template <class Value>
using ByName = std::map<std::string, Value, std::less<>>;

/// A rectangle's two corners, or a polygon's many.
struct Shape {
  std::string layer;
  std::vector<RealPoint> corners;
};

struct Pin {
  /// Around all its shapes, from the macro's lower left.
  Bounds box;
  /// The first shape, which stands for the pin on the routing tracks.
  std::string layer;
  RealPoint first_center;
  Direction direction = Direction::inout;
  PinUse use = PinUse::signal;
  /// Not kept for the signals of standard cells.
  std::vector<Shape> shapes;
  bool is_ground = false;
  bool is_analog = false;
};

struct Macro {
  MasterClass kind = MasterClass::core;
  /// Negative if it has none, which matters only if it is used.
  RealPoint size;
  OrientSet orients{Orient::N};
  /// By name without backslashes, and with square brackets around a bit.
  ByName<Pin> pins;
  std::vector<Shape> obstructions;
  Origin origin;
  /// Where it is defined again with another size.
  std::optional<Origin> rival;
  std::string site;
  /// The second word of its CLASS, if any.
  std::string subclass;

  /// A pad, a spacer or a corner.
  bool is_for_ring() const {
    return kind == MasterClass::pad ||
           (kind == MasterClass::endcap &&
            is_one_of(subclass, "BOTTOMLEFT", "BOTTOMRIGHT", "TOPLEFT", "TOPRIGHT"));
  }
  bool is_block() const { return kind == MasterClass::block || kind == MasterClass::ring; }
};

struct Site {
  RealPoint size;
  bool is_pad = false;
};

/// For shapes wider than `width` that lie side by side for more than `run`.
struct Spacing {
  double width = 0;
  double run = 0;
  double spacing = 0;
};

struct MinimumCut {
  double count = 0;
  double width = 0;
  /// Whether it holds for vias down, and up.
  std::array<bool, 2> holds{true, true};
};

struct Cuts {
  double width = 0;
  double spacing = 0;
  double enclosure = 0;
  std::string name;
  /// Of one cut, in ohms.
  double resistance = 0;
};

struct Layer {
  std::string name;
  /// The coordinate that its tracks fix.
  Axis axis = Axis::y;
  RealPoint pitch;
  double width = 0;
  /// Of its tracks from the origin.
  std::optional<RealPoint> offset;
  /// If set, its tracks start anew in each row, this far from the row's edges.
  double first_last_pitch = 0;
  std::vector<Spacing> spacings;
  /// Ohms a square, picofarads a square micron, and picofarads a micron of each edge.
  double resistance = 0;
  double capacitance = 0;
  double edge_capacitance = 0;
  std::vector<MinimumCut> minimum_cuts;
  /// Of the cut layer that follows it.
  Cuts cuts_above;
};

/// Files add to it in any order.
struct Library {
  ByName<Macro> macros;
  /// The layers of TYPE OVERLAP, whose obstructions are a macro's true outline.
  std::set<std::string, std::less<>> overlap_layers{"OVERLAP"};
  ByName<Site> sites;
  /// The routing layers, from the lowest up.
  std::vector<Layer> layers;
  /// For each VIA, the shorter side of its rectangle on each layer.
  std::vector<ByName<double>> via_pads;
  double grid = 0;
  /// In a micron.
  Coord database_units = 1000;
  bool has_units = false;
};

/// INPUT, OUTPUT, or any other word for both. DEF has the same words.
Direction direction_named(std::string_view word);

void read_into(Library& library, const Source& source);

}  // namespace quoin::lef
