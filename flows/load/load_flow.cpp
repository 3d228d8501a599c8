#include "flows/load/load_flow.hpp"

#include <cmath>

#include <fmt/format.h>

#include "constraints/feasibility/cell_room.hpp"
#include "floorplan/support/names.hpp"

namespace quoin {
namespace {

struct DensityRules {
  /// OpenROAD-flow-scripts adds this beside its add-on.
  double addon_margin = 0.01;
  /// In a search for the die, densities are this much above an even spread, which leaves room for
  /// buffers, and are rounded up to a step.
  double even_margin = 1.25;
  double even_step = 0.05;
  /// Below this, thinner cells route no better, and only have longer wires.
  double least_even = 0.3;
};
constexpr DensityRules density_rules;

LayerId layer_named(const std::string& name, std::string_view option, const Library& library) {
  Suggestion suggestion(name);
  for (const LayerId layer : library.layers.ids()) {
    if (library.layers[layer].name == name) return layer;
    suggestion.consider(library.layers[layer].name);
  }
  throw InputError(fmt::format("{} names {}, which is no routing layer of the LEF{}", option,
                               quote(name), suggestion.text()));
}

std::array<LayerId, 2> routing_layers(const LayerNames& names, const Library& library) {
  const std::array ends{layer_named(names[0], "--routing-layers", library),
                        layer_named(names[1], "--routing-layers", library)};
  std::set<Axis> axes;
  for (int index = ends[0].index(); index <= ends[1].index(); ++index)
    axes.insert(library.layers[LayerId(index)].axis);
  if (axes.size() < 2)
    throw InputError(
        fmt::format("--routing-layers needs a horizontal and a vertical layer from {} up to {}",
                    quote(names[0]), quote(names[1])));
  return ends;
}

std::array<LayerId, 2> pin_layers(const LayerNames& names, const Library& library) {
  std::array<LayerId, 2> layers;
  for (const int index : {0, 1}) {
    layers[index] = layer_named(names[index], "--pin-layers", library);
    if (library.layers[layers[index]].axis != (index == 0 ? Axis::y : Axis::x))
      throw InputError(
          fmt::format("--pin-layers takes a horizontal layer and then a vertical one, but {} is {}",
                      quote(names[index]), index == 0 ? "vertical" : "horizontal"));
  }
  return layers;
}

/// A micron is of a wire of the layer's own width, as for set_layer_rc.
void take_resistance(const std::string& name, double ohms, const Units& units, Library& library) {
  for (RoutingLayer& layer : library.layers) {
    if (layer.cuts_above.name != name) continue;
    layer.cuts_above.ohms = ohms;
    return;
  }
  RoutingLayer& layer = library.layers[layer_named(name, "--layer-resistance", library)];
  layer.sheet_ohms = ohms * units.to_input(static_cast<double>(layer.wire_width));
}

void take_layers(const FlowOptions& options, Chip& chip) {
  if (options.routing_layers)
    chip.flow.routing_layers = routing_layers(*options.routing_layers, chip.library);
  if (options.pin_layers) chip.flow.pin_layers = pin_layers(*options.pin_layers, chip.library);
  for (const auto& [names, share] : options.layer_adjustments) {
    const LayerId low = layer_named(names[0], "--layer-adjustment", chip.library);
    const LayerId high = layer_named(names[1], "--layer-adjustment", chip.library);
    if (high < low)
      throw InputError(
          fmt::format("--layer-adjustment takes the lower layer first, but {} is above {}",
                      quote(names[0]), quote(names[1])));
    for (int index = low.index(); index <= high.index(); ++index)
      chip.flow.layer_adjustments[LayerId(index)] = share;
  }
}

std::optional<double> cell_density(const FlowOptions& options, bool searches_die,
                                   const Circuit& circuit) {
  const auto& outline = circuit.constraints.outline;
  if (options.cell_density || !outline || !(options.density_addon || searches_die))
    return options.cell_density;
  const Design& design = circuit.design;
  const double even = padded_cell_area(design) /
                      area_open_to_cells(design, limits_of(design, circuit.constraints), *outline);
  if (options.density_addon)
    return std::min(1.0, std::lerp(even, 1, *options.density_addon) + density_rules.addon_margin);
  const double steps = std::ceil(density_rules.even_margin * even / density_rules.even_step);
  return std::min(std::max(steps * density_rules.even_step, density_rules.least_even),
                  design.chip->cell_density());
}

}  // namespace

void load_flow(const FlowOptions& options, bool searches_die, Circuit& circuit) {
  const auto chip = std::make_shared<Chip>(circuit.design.chip ? *circuit.design.chip : Chip{});
  take_layers(options, *chip);
  for (const auto& [name, ohms] : options.layer_resistances)
    take_resistance(name, ohms, circuit.design.units, chip->library);
  if (!circuit.design.chip) return;
  circuit.design.chip = chip;
  if (options.mirrors_all) {
    for (Master& master : chip->library.masters) {
      for (const Orient orient : {Orient::FN, Orient::FS, Orient::S}) master.orients.insert(orient);
    }
  }
  for (const auto& [rule, origin] : keep_outs_of(circuit.constraints)) {
    for (const LayerId layer : rule->layers)
      chip->floor.routing_blockages.push_back({layer, rule->boxes[0]});
    if (rule->admits_cells) chip->floor.cell_blockages.push_back({rule->boxes[0], rule->density});
  }
  chip->flow.wire_rc = options.wire_rc;
  chip->flow.cell_padding = options.cell_padding * chip->floor.first_site.width();
  chip->flow.cell_density = cell_density(options, searches_die, circuit);
}

}  // namespace quoin
