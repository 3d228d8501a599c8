// What a real chip has beyond blocks and nets: a die, a grid, tracks and standard cells.
#pragma once

#include <string>
#include <vector>

#include "floorplan/orientation.hpp"

namespace quoin {

/// Quoin does not place standard cells for good, but they pull on the macros and need room.
struct Cell {
  std::string name;
  Size size;
  bool fixed = false;
};

/// Lines at `start`, `start` + `step` and so on.
struct Tracks {
  Coord start = 0;
  Coord step = 1;
};

struct RoutingLayer {
  /// The coordinate that tracks fix: y for a layer whose wires run horizontally.
  Axis axis = Axis::y;
  std::vector<Tracks> tracks;
};

/// A macro's signal pin on a layer that has tracks.
struct TrackPin {
  int layer = 0;
  /// From the macro's centre, in orientation N.
  Spot offset;
};

struct Master {
  std::string name;
  /// What its SYMMETRY allows.
  OrientSet orients = OrientSet::all();
  std::vector<TrackPin> pins;
};

/// A place where cells may fill only part of the area. Macros are not concerned.
struct CellBlockage {
  Rect box;
  double open_share = 0;
};

struct Chip {
  /// The bounding box, if the die is a polygon.
  Rect die;
  /// Macros lie on multiples of this.
  Coord grid = 1;
  std::vector<RoutingLayer> layers;
  std::vector<Master> masters;
  std::vector<CellBlockage> cell_blockages;
};

}  // namespace quoin
