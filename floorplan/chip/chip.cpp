#include "floorplan/chip/chip.hpp"

namespace quoin {
namespace {

/// What open flows commonly set.
struct FlowGuesses {
  double cell_density = 0.75;
  double layer_adjustment = 0.25;
  /// Vias to the cells take more of the lowest layers.
  double low_layer_adjustment = 0.45;
  int low_layers = 2;
};
constexpr FlowGuesses flow_guesses;

}  // namespace

std::array<LayerId, 2> Chip::signal_layers() const {
  const auto count = std::ssize(library.layers);
  return flow.routing_layers.value_or(std::array{LayerId(count > 2 ? 1 : 0), LayerId(count - 1)});
}

LayerId Chip::pin_layer(Axis axis) const {
  LayerId best = flow.pin_layers[axis == Axis::y ? 0 : 1];
  if (best) return best;
  const auto [low, high] = signal_layers();
  const auto distance = [middle = low.index() + high.index()](LayerId layer) {
    return std::abs(2 * layer.index() - middle + 1);
  };
  // Of two as near to the middle the upper wins, as its pins lie no closer than a flow's would.
  for (const LayerId layer : library.layers.ids()) {
    if (library.layers[layer].axis == axis && library.layers[layer].pitch > 0 &&
        (!best || distance(layer) <= distance(best)))
      best = layer;
  }
  return best;
}

double Chip::layer_adjustment(LayerId layer) const {
  if (flow.layer_adjustments.contains(layer)) return flow.layer_adjustments.at(layer);
  return layer.index() < signal_layers()[0].index() + flow_guesses.low_layers
             ? flow_guesses.low_layer_adjustment
             : flow_guesses.layer_adjustment;
}

double Chip::signal_tracks(LayerId layer) const {
  const auto [low, high] = signal_layers();
  if (layer < low || layer > high) return 0;
  double tracks = 0;
  if (!floor.tracks.empty()) {
    for (const Tracks& set : floor.tracks[layer]) tracks += 1 / static_cast<double>(set.step);
  }
  // A DEF may list the same tracks in several stretches.
  if (const auto pitch = static_cast<double>(library.layers[layer].pitch); pitch > 0)
    tracks = tracks > 0 ? std::min(tracks, 1 / pitch) : 1 / pitch;
  return tracks;
}

std::optional<WireRc> Chip::known_wire_rc() const {
  if (flow.wire_rc || library.layers.empty()) return flow.wire_rc;
  const auto [low, high] = signal_layers();
  const std::optional<WireRc>& first = library.layers[low].rc;
  const std::optional<WireRc>& second = library.layers[std::min(high, LayerId(low.index() + 1))].rc;
  if (!first || !second) return first ? first : second;
  return WireRc{(first->ohms + second->ohms) / 2, (first->femtofarads + second->femtofarads) / 2};
}

double Chip::cell_density() const {
  // Room between cells is for routing, which a circuit with no layers does not model.
  return flow.cell_density.value_or(library.layers.empty() ? 1 : flow_guesses.cell_density);
}

}  // namespace quoin
