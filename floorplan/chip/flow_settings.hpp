// What the tools after Quoin are told, as far as it bears on a floorplan. Whatever is not set here
// is guessed by the functions in chip.hpp.
#pragma once

#include <array>
#include <map>
#include <optional>

#include "floorplan/technology/library.hpp"

namespace quoin {

/// Where current enters a net of the power grid.
struct SupplyPoint {
  std::string net;
  Point at;
};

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
  /// Transitions of each data net in the shortest clock period.
  double activity = 0.1;
  std::vector<SupplyPoint> supply_points;
  /// The most that a supply may drop, as a share of its voltage.
  std::optional<double> max_drop;
};

}  // namespace quoin
