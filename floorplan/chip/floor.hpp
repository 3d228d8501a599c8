// What a chip is placed on: the die, its rows, its tracks and its blockages.
#pragma once

#include "floorplan/technology/library.hpp"

namespace quoin {

/// Lines at `start`, `start` + `step` and so on.
struct Tracks {
  Coord start = 0;
  Coord step = 1;
};

/// A place where cells may fill only part of the area. Macros are not concerned.
struct CellBlockage {
  Rect box;
  double open_share = 0;
};

/// The wires of a special net, or the shapes of an I/O pin that the design places.
struct FixedMetal {
  std::string net;
  /// None for wires.
  TerminalId pin;
  std::vector<LayerRect> shapes;
};

struct Floor {
  /// The bounding box, if the die is a polygon. Empty in a DEF that is only a netlist.
  Rect die;
  /// The parts of that box that a polygon leaves out.
  std::vector<Rect> outside_die;
  /// The region that the rows cover, as disjoint rectangles.
  std::vector<Rect> rows;
  /// Where the macros stood when the rows were cut around them.
  std::vector<Rect> cut_for_macros;
  /// Of the lowest row. 0 if there are none.
  Coord row_height = 0;
  /// The lowest row's first site.
  Rect first_site;
  /// In each layer's preferred direction.
  IdVector<LayerId, std::vector<Tracks>> tracks;
  std::vector<CellBlockage> cell_blockages;
  std::vector<LayerRect> routing_blockages;
  std::vector<FixedMetal> fixed_metal;
};

}  // namespace quoin
