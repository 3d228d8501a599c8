#include "parsers/verilog/new_floor.hpp"

#include <cmath>

#include <fmt/format.h>

#include "floorplan/names.hpp"

namespace quoin::verilog {
namespace {

/// Room for wires to fan out from the I/O pins, and for a power ring.
constexpr double margin_in_rows = 4;
constexpr Coord most_rows = 1'000'000;

/// By default the narrowest of those that are as tall as most of the cells.
const std::string& site_for(const FlatCircuit& circuit, const FloorChoice& choice,
                            const lef::Library& library) {
  std::map<double, std::size_t> cells_by_height;
  for (const FlatCircuit::Component& component : circuit.components)
    ++cells_by_height[component.master->second.size.y];
  const std::string* best = nullptr;
  std::pair<std::size_t, double> best_rank;
  Suggestion suggestion(choice.site);
  for (const auto& [name, site] : library.sites) {
    suggestion.consider(name);
    if (site.size.x <= 0 || site.size.y <= 0 ||
        (choice.site.empty() ? site.is_pad : name != choice.site))
      continue;
    const std::pair rank(cells_by_height[site.size.y], -site.size.x * site.size.y);
    if (best == nullptr || rank > best_rank) std::tie(best, best_rank) = std::pair(&name, rank);
  }
  if (best != nullptr) return *best;
  throw InputError(
      choice.site.empty()
          ? "no LEF has a site for the rows; give the technology's with --lef"
          : fmt::format("--site {} is in no LEF{}", quote(choice.site), suggestion.text()));
}

NewFloor floor_for(const FlatCircuit& circuit, const FloorChoice& choice,
                   const lef::Library& library) {
  NewFloor floor{site_for(circuit, choice, library)};
  const Units units{library.database_units};
  const auto scaled = [&](double microns) {
    const double length = microns * static_cast<double>(units.steps);
    if (length > double{max_coord} / 2)
      throw InputError(
          fmt::format("the die would be beyond the limit of {}", units.text(max_coord / 2)));
    return static_cast<Coord>(std::llround(length));
  };
  const RealPoint site_size = library.sites.at(floor.site).size;
  floor.site_size = {std::max<Coord>(1, scaled(site_size.x)),
                     std::max<Coord>(1, scaled(site_size.y))};
  double area = 0;
  for (const FlatCircuit::Component& component : circuit.components)
    area += component.master->second.size.x * component.master->second.size.y;
  const double core_area = 100 * std::max(0.0, area) / choice.utilization.value_or(100);
  const RealPoint wanted{std::sqrt(core_area * choice.aspect),
                         std::sqrt(core_area / choice.aspect)};
  const Coord margin = scaled(choice.margin.value_or(margin_in_rows * site_size.y));
  Point corner;
  Size core;
  for (const Axis axis : both_axes) {
    // OpenROAD starts its rows on multiples of the site, so these do too.
    const Coord step = floor.site_size[axis];
    const auto whole_sites = [&](Coord length) { return (length + step - 1) / step * step; };
    corner[axis] = whole_sites(margin);
    core[axis] = choice.die ? (scaled((*choice.die)[axis]) - margin - corner[axis]) / step * step
                            : whole_sites(scaled(wanted[axis]));
    floor.die[axis] = choice.die ? scaled((*choice.die)[axis]) : core[axis] + 2 * corner[axis];
  }
  floor.core = Rect::at(corner, core);
  if (!floor.core.has_area())
    throw InputError(fmt::format("a die of {} has no room for rows inside a margin of {}",
                                 units.text(floor.die), units.text(margin)));
  if (core.height / floor.site_size.height > most_rows)
    throw InputError(fmt::format("the core would have over {} rows", most_rows));

  const Coord grid = std::max<Coord>(1, scaled(library.grid));
  for (const lef::Layer& layer : library.layers) {
    NewFloor::LayerTracks tracks{layer.name};
    for (const Axis axis : both_axes) {
      tracks.pitch[axis] = scaled(layer.pitch[axis]);
      tracks.offset[axis] = layer.offset[axis] > 0 ? scaled(layer.offset[axis])
                                                   : tracks.pitch[axis] / 2 / grid * grid;
    }
    if (tracks.pitch.x > 0 && tracks.pitch.y > 0 && tracks.offset.x < floor.die.width &&
        tracks.offset.y < floor.die.height)
      floor.tracks.push_back(std::move(tracks));
  }
  return floor;
}

void write_floor(const NewFloor& floor, std::string& text) {
  const auto out = std::back_inserter(text);
  fmt::format_to(out, "DIEAREA ( 0 0 ) ( {} {} ) ;\n", floor.die.width, floor.die.height);
  for (Coord row = 0; row < floor.core.height() / floor.site_size.height; ++row)
    fmt::format_to(out, "ROW ROW_{} {} {} {} {} DO {} BY 1 STEP {} 0 ;\n", row, floor.site,
                   floor.core.left, floor.core.bottom + row * floor.site_size.height,
                   row % 2 == 0 ? "N" : "FS", floor.core.width() / floor.site_size.width,
                   floor.site_size.width);
  for (const auto& [layer, offset, pitch] : floor.tracks) {
    for (const Axis axis : both_axes)
      fmt::format_to(
          out, "TRACKS {} {} DO {} STEP {} LAYER {} ;\n", axis == Axis::x ? 'X' : 'Y', offset[axis],
          std::max<Coord>(1, (floor.die[axis] - offset[axis] - pitch[axis] / 2) / pitch[axis] + 1),
          pitch[axis], layer);
  }
}

/// A DEF's word may not start a comment or a string, nor be a mark on its own.
std::string_view guard_of(std::string_view name) {
  const bool is_mark = name.size() == 1 && name.find_first_of(";()+-*") == 0;
  return is_mark || name.find_first_of("#\"") == 0 ? "\\" : "";
}

void write_netlist(const FlatCircuit& circuit, std::string& text) {
  const auto word = [&](std::string_view name) -> std::string& {
    return text.append(" ").append(guard_of(name)).append(name);
  };
  text += fmt::format("COMPONENTS {} ;\n", circuit.components.size());
  for (const auto& [name, master] : circuit.components) {
    text += '-';
    word(name).append(" ").append(master->first).append(" ;\n");
  }
  text += fmt::format("END COMPONENTS\nPINS {} ;\n", circuit.ports.size());
  std::multimap<int, std::string_view> ports_by_net;
  for (const auto& [name, direction, net] : circuit.ports) {
    constexpr std::array directions{"INOUT", "INPUT", "OUTPUT"};
    text += '-';
    word(name) += " + NET";
    word(circuit.nets[net]) +=
        fmt::format(" + DIRECTION {} + USE SIGNAL ;\n", directions[static_cast<int>(direction)]);
    ports_by_net.emplace(net, name);
  }
  text += fmt::format("END PINS\nNETS {} ;\n", circuit.nets.size());
  auto port = ports_by_net.begin();
  auto pin = circuit.pins.begin();
  constexpr int pins_per_line = 8;
  for (int net = 0; net < std::ssize(circuit.nets); ++net) {
    text += '-';
    word(circuit.nets[net]);
    for (; port != ports_by_net.end() && port->first == net; ++port) {
      text += " ( PIN";
      word(port->second) += " )";
    }
    bool is_supply = false;
    for (int count = 1; pin != circuit.pins.end() && pin->net == net; ++pin, ++count) {
      const FlatCircuit::Component& component = circuit.components[pin->component];
      text += count % pins_per_line == 0 ? "\n  (" : " (";
      word(component.name).append(" ").append(*pin->name).append(" )");
      is_supply = is_supply ||
                  (count == 1 &&
                   component.master->second.pins.find(*pin->name)->second.use == PinUse::supply);
    }
    // A power net pulls on nothing.
    text += is_supply ? " + WEIGHT 0 ;\n" : " ;\n";
  }
  text += "END NETS\n";
}

}  // namespace

std::shared_ptr<DefOriginal> as_def(const FlatCircuit& circuit, const FloorChoice& choice,
                                    const lef::Library& library, const std::string& name) {
  std::string text = fmt::format(
      "VERSION 5.8 ;\nDIVIDERCHAR \"/\" ;\nBUSBITCHARS \"[]\" ;\nDESIGN {}{} ;\nUNITS DISTANCE "
      "MICRONS {} ;\n",
      guard_of(circuit.name), circuit.name, library.database_units);
  std::optional<NewFloor> floor;
  if (choice.die || choice.utilization)
    write_floor(floor.emplace(floor_for(circuit, choice, library)), text);
  write_netlist(circuit, text);
  text += "END DESIGN\n";
  auto original = std::make_shared<DefOriginal>(name + " (as DEF)", std::move(text));
  original->new_floor = std::move(floor);
  return original;
}

}  // namespace quoin::verilog
