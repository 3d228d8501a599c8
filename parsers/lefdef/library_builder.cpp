#include "parsers/lefdef/library_builder.hpp"

#include <cmath>
#include <numeric>

#include <fmt/format.h>

#include "floorplan/geometry/region.hpp"
#include "floorplan/support/names.hpp"
#include "parsers/lefdef/def.hpp"

namespace quoin {
namespace {

template <class Value>
const Value& look_up(const lef::ByName<Value>& table, const Source& source, std::string_view name,
                     std::string_view user) {
  if (const auto found = table.find(name); found != table.end()) return found->second;
  Suggestion suggestion(name);
  for (const auto& known : table) suggestion.consider(known.first);
  source.fail(name, fmt::format("{} {}, which no LEF defines{}; give each LEF with --lef", user,
                                quote(name), suggestion.text()));
}

std::optional<WireRc> rc_of(const lef::Layer& layer) {
  constexpr double femto_per_pico = 1000;
  const double picofarads = layer.capacitance * layer.width + 2 * layer.edge_capacitance;
  if (layer.resistance == 0 || picofarads == 0 || layer.width == 0) return std::nullopt;
  return WireRc{layer.resistance / layer.width, femto_per_pico * picofarads};
}

/// Some LEFs show it only in their vias.
double cut_width(const lef::Library& lef, const lef::Cuts& cuts) {
  for (const auto& pads : lef.via_pads) {
    if (cuts.width == 0 && pads.contains(cuts.name)) return pads.at(cuts.name);
  }
  return cuts.width;
}

/// The largest on the highest layer. Supply shapes that reach the pad's sides are the ring's rails.
LayerRect bond_shape(std::vector<LayerRect> shapes, Size pad, PinUse use) {
  if (use == PinUse::supply)
    std::erase_if(shapes, [&](const LayerRect& shape) {
      return shape.box.left <= 0 || shape.box.right >= pad.width;
    });
  if (shapes.empty()) return {};
  return std::ranges::max(
      shapes, {}, [](const LayerRect& shape) { return std::pair(shape.layer, shape.box.area()); });
}

/// Cells and pads share their rails with their neighbours on purpose.
std::vector<MasterMetal> overhang_of(const Master& master) {
  if (master.kind == MasterClass::core || master.kind == MasterClass::endcap ||
      master.kind == MasterClass::pad)
    return {};
  const std::array own{Rect::at({}, master.size)};
  std::vector<MasterMetal> outside;
  for (const MasterMetal& metal : master.metal()) {
    if (own[0].contains(metal.box)) continue;
    for (const Rect& part : uncovered(metal.box, own))
      outside.push_back({{metal.layer, part}, metal.pin});
  }
  return outside;
}

}  // namespace

LibraryBuilder::LibraryBuilder(const lef::Library& lef, const Source& source, Units units,
                               Library& library)
    : lef_(lef), source_(source), units_(units), library_(library) {
  constexpr Coord millionths = 1'000'000;
  const Coord grid = std::llround(std::min(lef.grid, 100.0) * millionths) * units.steps;
  library.grid = grid == 0 ? 1 : grid / std::gcd(grid, millionths);
  const auto length = [&](double microns) { return rounded({microns}).x; };
  const auto above = [&](double microns) { return microns > 0 ? length(microns) + 1 : 0; };
  for (const lef::Layer& layer : lef.layers) {
    RoutingLayer own{layer.name, layer.axis, length(layer.pitch[layer.axis]), length(layer.width),
                     rc_of(layer)};
    for (const auto& [width, run, spacing] : layer.spacings)
      own.spacing_rules.push_back({above(width), above(run), length(spacing)});
    if (layer.spacings.empty() && own.wire_width > 0)
      own.spacing_rules.push_back({.spacing = own.pitch - own.wire_width});
    for (const lef::MinimumCut& rule : layer.minimum_cuts) {
      for (const int way : {0, 1}) {
        if (rule.holds[way])
          own.minimum_cuts[way].push_back({std::llround(rule.count), length(rule.width)});
      }
    }
    const lef::Cuts& cuts = layer.cuts_above;
    own.cuts_above = {cuts.spacing > 0 ? length(cut_width(lef, cuts)) : 0, length(cuts.spacing),
                      length(cuts.enclosure), cuts.name, cuts.resistance};
    own.sheet_ohms = layer.resistance;
    library.layers.add(std::move(own));
  }
  for (const auto& pads : lef.via_pads) {
    std::map<LayerId, Coord> widths;
    for (const auto& [name, width] : pads) {
      if (const LayerId on = layer(name)) widths[on] = length(width);
    }
    for (const auto& [on, width] : widths) {
      Coord& least = library.layers[on].via_widths[on == widths.begin()->first ? 1 : 0];
      if (widths.size() == 2) least = least == 0 ? width : std::min(least, width);
    }
  }
}

RealPoint LibraryBuilder::scaled(RealPoint microns) const {
  return {microns.x * static_cast<double>(units_.steps),
          microns.y * static_cast<double>(units_.steps)};
}

Point LibraryBuilder::rounded(RealPoint microns) const {
  const RealPoint point = scaled(microns);
  return Rect{-max_coord, -max_coord, max_coord, max_coord}.clamp(
      {std::llround(point.x), std::llround(point.y)});
}

/// Rounded up, as a LEF may have a finer grid than the design.
Size LibraryBuilder::size_of(RealPoint microns, std::string_view user) const {
  const RealPoint size = scaled(microns);
  if (std::max(size.x, size.y) > double{max_coord})
    source_.fail(user, fmt::format("{} is larger than the limit of {}", quote(user),
                                   units_.text(max_coord)));
  return {static_cast<Coord>(std::ceil(size.x - 1e-6)),
          static_cast<Coord>(std::ceil(size.y - 1e-6))};
}

SiteId LibraryBuilder::site(std::string_view name) {
  SiteId& id = sites_[name];
  if (id) return id;
  const lef::Site& site = look_up(lef_.sites, source_, name, "a row uses site");
  return id = library_.sites.add({std::string(name), size_of(site.size, name), site.is_pad});
}

MasterId LibraryBuilder::master(std::string_view name, std::string_view instance) {
  MasterId& id = masters_[name];
  if (id) return id;
  const lef::Macro& macro =
      look_up(lef_.macros, source_, name, fmt::format("component {} uses master", quote(instance)));
  if (macro.size.x < 0)
    throw InputError(macro.origin, fmt::format("macro {} has no SIZE", quote(name)));
  if (macro.rival)
    throw InputError(*macro.rival, fmt::format("macro {} has another size at {}", quote(name),
                                               macro.origin.text()));
  macros_.add(&macro);
  return id = library_.masters.add(converted(name, macro));
}

Master LibraryBuilder::converted(std::string_view name, const lef::Macro& macro) const {
  Master master{std::string(name), macro.kind, size_of(macro.size, name), macro.orients};
  const auto offset = [&](RealPoint microns) {
    return std::isfinite(microns.x) && macro.size != RealPoint{}
               ? scaled(microns) - Rect::at({}, master.size).center()
               : RealPoint{};
  };
  const auto boxes_of = [&](const lef::Shape& drawn) {
    def::Shape shape;
    for (const RealPoint corner : drawn.corners) shape.corners.push_back(rounded(corner));
    return shape.boxes();
  };
  const auto on_routing_layers = [&](std::span<const lef::Shape> shapes) {
    std::vector<LayerRect> found;
    for (const lef::Shape& shape : shapes) {
      const LayerId on = layer(shape.layer);
      for (const Rect& box : on ? boxes_of(shape) : std::vector<Rect>()) found.push_back({on, box});
    }
    return found;
  };
  for (const auto& [pin_name, pin] : macro.pins) {
    std::vector<LayerRect> shapes = on_routing_layers(pin.shapes);
    const LayerRect bond =
        macro.kind == MasterClass::pad ? bond_shape(shapes, master.size, pin.use) : LayerRect{};
    MasterPin own{pin_name,
                  pin.direction,
                  pin.use,
                  offset(pin.box.center()),
                  layer(pin.layer),
                  offset(pin.first_center),
                  {},
                  pin.is_ground,
                  pin.is_analog,
                  bond};
    (pin.use == PinUse::supply ? own.supply_shapes : own.signal_shapes) = std::move(shapes);
    master.pins.add(std::move(own));
  }
  master.obstructions = on_routing_layers(macro.obstructions);
  master.overhang = overhang_of(master);
  for (const lef::Shape& obstruction : macro.obstructions) {
    if (!lef_.overlap_layers.contains(obstruction.layer)) continue;
    for (const Rect& box : boxes_of(obstruction))
      master.outline.push_back(intersection(box, Rect::at({}, master.size)));
  }
  master.outline = united(master.outline);
  if (total_area(master.outline) == master.size.area()) master.outline.clear();
  const auto is_on_grid = [&](RealPoint microns) {
    const auto is_whole = [&](double length) {
      return std::abs(std::remainder(length, lef_.grid)) < 1e-4 * lef_.grid;
    };
    return lef_.grid == 0 || !std::isfinite(microns.x) ||
           (is_whole(microns.x) && is_whole(microns.y));
  };
  master.is_on_grid =
      is_on_grid(macro.size) && std::ranges::all_of(macro.pins, [&](const auto& pin) {
        return is_on_grid(pin.second.box.low) && is_on_grid(pin.second.box.high);
      });
  return master;
}

LayerId LibraryBuilder::layer(std::string_view name) const {
  const auto at = std::ranges::find(lef_.layers, name, &lef::Layer::name);
  return at == lef_.layers.end() ? LayerId() : LayerId(at - lef_.layers.begin());
}

MasterPinId LibraryBuilder::pin(MasterId master, std::string_view name) const {
  const auto& pins = library_.masters[master].pins;
  const auto find = [&](std::string_view spelling) {
    const auto at = std::ranges::lower_bound(pins, spelling, {}, &MasterPin::name);
    return at != pins.end() && at->name == spelling ? MasterPinId(at - pins.begin())
                                                    : MasterPinId();
  };
  const MasterPinId exact = find(name);
  return exact ? exact : find(unescaped(name));
}

}  // namespace quoin
