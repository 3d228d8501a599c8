// What the tools after Quoin are told, as far as it bears on a floorplan. Whatever is not set here
// is guessed by the functions in chip.hpp.
#pragma once

#include <array>
#include <map>
#include <optional>

#include "floorplan/technology/library.hpp"

namespace quoin {

struct FlowSettings {
  /// The lowest and the highest layer for signals.
  std::optional<std::array<LayerId, 2>> routing_layers;
  /// The share of a layer's tracks that the global router holds back.
  std::map<LayerId, double> layer_adjustments;
  /// Of I/O pins: the horizontal layer, and the vertical one. Either may be missing.
  std::array<LayerId, 2> pin_layers;
  std::optional<WireRc> wire_rc;
  /// The share of the free area that padded cells may fill.
  std::optional<double> cell_density;
  /// What the global placer adds on each side of a cell.
  Coord cell_padding = 0;
};

}  // namespace quoin
