#include "flows/run/layers.hpp"

#include <fmt/format.h>

#include "floorplan/names.hpp"

namespace quoin {
namespace {

LayerId layer_named(const std::string& name, std::string_view option, const Design& design) {
  Suggestion suggestion(name);
  if (design.chip) {
    const auto& layers = design.chip->library.layers;
    for (const LayerId layer : layers.ids()) {
      if (layers[layer].name == name) return layer;
      suggestion.consider(layers[layer].name);
    }
  }
  throw InputError(fmt::format("{} names {}, which is no routing layer of the LEF{}", option,
                               quote(name), suggestion.text()));
}

}  // namespace

std::array<LayerId, 2> routing_layers_of(const Request& request, const Design& design) {
  if (!request.routing_layers) return {};
  const auto& [low, high] = *request.routing_layers;
  const std::array ends{layer_named(low, "--routing-layers", design),
                        layer_named(high, "--routing-layers", design)};
  std::set<Axis> axes;
  for (int index = ends[0].index(); index <= ends[1].index(); ++index)
    axes.insert(design.chip->library.layers[LayerId(index)].axis);
  if (axes.size() < 2)
    throw InputError(
        fmt::format("--routing-layers needs a horizontal and a vertical layer from {} up to {}",
                    quote(low), quote(high)));
  return ends;
}

std::array<LayerId, 2> pin_layers_of(const Request& request, const Design& design) {
  std::array<LayerId, 2> layers;
  for (int index = 0; request.pin_layers && index < 2; ++index) {
    const std::string& name = (*request.pin_layers)[index];
    layers[index] = layer_named(name, "--pin-layers", design);
    if (design.chip->library.layers[layers[index]].axis != (index == 0 ? Axis::y : Axis::x))
      throw InputError(
          fmt::format("--pin-layers takes a horizontal layer and then a vertical one, but {} is {}",
                      quote(name), index == 0 ? "vertical" : "horizontal"));
  }
  return layers;
}

}  // namespace quoin
