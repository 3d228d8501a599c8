// The part of LEF 5.6 to 5.8 that macro placement needs. Lengths are in microns.
#pragma once

#include <map>
#include <string>

#include "floorplan/wirelength.hpp"
#include "parsers/source.hpp"

namespace quoin::lef {

template <class Value>
using ByName = std::map<std::string, Value, std::less<>>;

struct Pin {
  /// Around all its shapes, from the macro's lower left.
  Bounds box;
  /// The first shape, which stands for the pin on the routing tracks.
  std::string layer;
  Spot first_center;
  bool is_supply = false;
};

enum class Class { cell, block, pad, cover };

struct Macro {
  Class kind = Class::cell;
  Spot size;
  OrientSet orients{Orient::N};
  /// By name without backslashes.
  ByName<Pin> pins;
  Origin origin;
  /// Where it is defined again with another size.
  std::optional<Origin> rival;
};

/// Files add to it in any order.
struct Library {
  ByName<Macro> macros;
  ByName<Spot> sites;
  /// For each routing layer, the coordinate that its tracks fix.
  ByName<Axis> layers;
  double grid = 0;
};

void read_into(Library& library, const Source& source);

}  // namespace quoin::lef
