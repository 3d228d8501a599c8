#include "parsers/verilog/new_floor.hpp"

#include <cmath>

#include <fmt/format.h>

#include "floorplan/geometry/region.hpp"
#include "floorplan/support/names.hpp"
#include "floorplan/technology/tracks.hpp"
#include "parsers/verilog/netlist_def.hpp"

namespace quoin::verilog {
namespace {

/// Room for wires to fan out from the I/O pins, and for a power ring.
constexpr double margin_in_rows = 4;
constexpr Coord most_rows = 1'000'000;

/// Those that the LEFs name for the netlist's standard cells.
std::set<std::string_view> sites_in_use(const FlatCircuit& circuit) {
  std::set<std::string_view> names;
  for (const FlatCircuit::Component& component : circuit.components) {
    if (component.master->second.kind == MasterClass::core)
      names.insert(component.master->second.site);
  }
  return names;
}

/// By default the smallest in use, or else the narrowest of those as tall as most of the cells.
const std::string& site_for(const FlatCircuit& circuit, const FloorChoice& choice,
                            const lef::Library& library) {
  std::map<double, std::size_t> cells_by_height;
  for (const FlatCircuit::Component& component : circuit.components)
    ++cells_by_height[component.master->second.size.y];
  const std::set<std::string_view> used = sites_in_use(circuit);
  const std::string* best = nullptr;
  std::pair<std::size_t, double> best_rank;
  Suggestion suggestion(choice.site);
  for (const auto& [name, site] : library.sites) {
    suggestion.consider(name);
    if (site.size.x <= 0 || site.size.y <= 0 ||
        (choice.site.empty() ? site.is_pad : name != choice.site))
      continue;
    const std::pair rank(used.contains(name) ? SIZE_MAX : cells_by_height[site.size.y],
                         -site.size.x * site.size.y);
    if (best == nullptr || rank > best_rank) std::tie(best, best_rank) = std::pair(&name, rank);
  }
  if (best != nullptr) return *best;
  throw InputError(
      choice.site.empty()
          ? "no LEF has a site for the rows; give the technology's with --lef"
          : fmt::format("--site {} is in no LEF{}", quote(choice.site), suggestion.text()));
}

class FloorMaker {
 public:
  FloorMaker(const FlatCircuit& circuit, const FloorChoice& choice, const lef::Library& library)
      : circuit_(circuit), choice_(choice), library_(library) {}

  /// Appends DIEAREA, the rows and the tracks.
  NewFloor write(std::string& text) && {
    floor_.site = site_for(circuit_, choice_, library_);
    floor_.site_size = size_of(library_.sites.at(floor_.site));
    make_die_and_core();
    for (const TrackCommand& command : choice_.tracks) {
      for (const lef::Layer& layer : library_.layers) {
        if (command.layer.empty() || command.layer == layer.name) add_tracks(command, layer);
      }
    }
    const Rect die = hull(floor_.die);
    text += "DIEAREA";
    for (const Point corner :
         floor_.die.size() > 1 ? corners_of(floor_.die) : std::vector{die.low(), die.high()})
      text += fmt::format(" ( {} {} )", corner.x, corner.y);
    text += " ;\n";
    write_rows(text);
    write_tracks(text);
    return std::move(floor_);
  }

 private:
  Coord scaled(double microns) const {
    const double length = microns * static_cast<double>(units_.steps);
    if (std::abs(length) > double{max_coord} / 2)
      throw InputError(
          fmt::format("the die would be beyond the limit of {}", units_.text(max_coord / 2)));
    return std::llround(length);
  }

  Size size_of(const lef::Site& site) const {
    return {std::max<Coord>(1, scaled(site.size.x)), std::max<Coord>(1, scaled(site.size.y))};
  }

  /// OpenROAD starts its rows on multiples of the site, so these do too.
  Lattice sites(Axis axis) const { return Lattice(floor_.site_size[axis]); }

  Rect die_around_cells(const Margins& margins) const {
    double area = 0;
    for (const FlatCircuit::Component& component : circuit_.components) {
      const lef::Macro& macro = component.master->second;
      if (!macro.is_for_ring()) area += macro.size.x * macro.size.y;
    }
    const double core_area = 100 * std::max(0.0, area) / choice_.utilization.value_or(100);
    const auto side = [&](Axis axis, double ratio, Coord before, Coord after) {
      return sites(axis).at_or_above(before) + sites(axis).at_or_above(after) +
             sites(axis).at_or_above(scaled(std::sqrt(core_area * ratio)));
    };
    return {0, 0, side(Axis::x, choice_.aspect, margins.left, margins.right),
            side(Axis::y, 1 / choice_.aspect, margins.bottom, margins.top)};
  }

  std::vector<Rect> die_within_corners() const {
    def::Shape shape;
    for (const RealPoint corner : choice_.die_corners)
      shape.corners.push_back({scaled(corner.x), scaled(corner.y)});
    if (!shape.is_rectilinear())
      throw InputError("--die-polygon has an edge that is neither horizontal nor vertical");
    std::vector<Rect> die = shape.boxes();
    if (connected_pieces(die).size() != 1 ||
        total_area(inside_polygon(corners_of(die))) != total_area(die))
      throw InputError("--die-polygon must go once round one area with no hole");
    return die;
  }

  void make_die_and_core() {
    const double usual = margin_in_rows * library_.sites.at(floor_.site).size.y;
    const auto [left, bottom, right, top] =
        choice_.margins.value_or(std::array{usual, usual, usual, usual});
    const Margins margins{scaled(left), scaled(bottom), scaled(right), scaled(top)};
    floor_.die = !choice_.die_corners.empty() ? die_within_corners()
                 : choice_.die
                     ? std::vector{Rect{0, 0, scaled(choice_.die->x), scaled(choice_.die->y)}}
                     : std::vector{die_around_cells(margins)};
    const Rect box = hull(floor_.die);
    const Lattice x = sites(Axis::x);
    const Lattice y = sites(Axis::y);
    std::vector<Rect> notches = uncovered(box, floor_.die);
    for (Rect& notch : notches)
      notch = {x.at_or_below(notch.left - margins.right), y.at_or_below(notch.bottom - margins.top),
               x.at_or_above(notch.right + margins.left),
               y.at_or_above(notch.top + margins.bottom)};
    const Rect inside = grown(box, -margins);
    floor_.core = uncovered({x.at_or_above(inside.left), y.at_or_above(inside.bottom),
                             x.at_or_below(inside.right), y.at_or_below(inside.top)},
                            notches);
    if (connected_pieces(floor_.core).size() != 1)
      throw InputError(fmt::format(
          "a die of {} has no room for {} inside a margin of {}", units_.text(box.size()),
          floor_.core.empty() ? "rows" : "a core in one piece",
          units_.text(std::max({margins.left, margins.bottom, margins.right, margins.top}))));
    if (hull(floor_.core).height() / floor_.site_size.height > most_rows)
      throw InputError(fmt::format("the core would have over {} rows", most_rows));
  }

  void add_tracks(const TrackCommand& command, const lef::Layer& layer) {
    const Coord grid = std::max<Coord>(1, scaled(library_.grid));
    const auto on_grid = [&](double microns) { return (scaled(microns) + grid / 2) / grid * grid; };
    NewFloor::LayerTracks tracks{layer.name};
    for (const Axis axis : both_axes) {
      const auto& [given_offset, given_pitch] = command.along(axis);
      const Coord pitch = given_pitch ? on_grid(*given_pitch) : scaled(layer.pitch[axis]);
      if (pitch <= 0) return;
      const Coord offset = given_offset   ? on_grid(*given_offset)
                           : layer.offset ? scaled((*layer.offset)[axis])
                                          : pitch / 2 / grid * grid;
      tracks.pitch[axis] = pitch;
      // No wire fits on the die's very edge.
      tracks.offset[axis] = offset > 0 ? offset : pitch + offset % pitch;
    }
    const Coord edge = scaled(layer.first_last_pitch);
    const Coord row = floor_.site_size.height;
    if (!command.layer.empty() || edge == 0 || layer.axis != Axis::y || 2 * edge > row) {
      floor_.tracks.push_back(std::move(tracks));
      return;
    }
    // One track lies under the rail between two rows, and the others between the rails.
    const Coord shift = hull(floor_.die).bottom % row;
    const auto add = [&](Coord offset) {
      floor_.tracks.push_back({layer.name,
                               {tracks.offset.x, offset - shift + (offset > shift ? 0 : row)},
                               {tracks.pitch.x, row}});
    };
    constexpr Coord most_per_row = 100;
    for (Coord count = 0; count < most_per_row && edge + count * tracks.pitch.y <= row - edge;
         ++count)
      add(edge + count * tracks.pitch.y);
    add(row);
  }

  /// Taller sites get rows of their own, which lie over the others.
  void write_rows(std::string& text) const {
    const Rect core = hull(floor_.core);
    const std::vector<Rect> notches = uncovered(core, floor_.core);
    const std::set<std::string_view> used = sites_in_use(circuit_);
    const Coord step = floor_.site_size.width;
    int count = 0;
    for (const auto& [name, site] : library_.sites) {
      if (name != floor_.site && (!used.contains(name) || site.is_pad)) continue;
      const Coord height = size_of(site).height;
      if (height % floor_.site_size.height != 0)
        throw InputError(fmt::format(
            "some cells need rows of site {}, whose height is no multiple of that of {}",
            quote(name), quote(floor_.site)));
      for (Coord row = 0; row < core.height() / height; ++row) {
        const Rect whole =
            Rect::at({core.left, core.bottom + row * height}, {core.width(), height});
        for (const Rect& piece : pieces_of_row(whole, notches))
          text += fmt::format("ROW ROW_{} {} {} {} {} DO {} BY 1 STEP {} 0 ;\n", count++, name,
                              piece.left, piece.bottom, row % 2 == 0 ? "N" : "FS",
                              piece.width() / step, step);
      }
    }
  }

  /// As many as have their wires inside the die.
  void write_tracks(std::string& text) {
    const Rect die = hull(floor_.die);
    std::erase_if(floor_.tracks, [&](const NewFloor::LayerTracks& tracks) {
      return tracks.offset.x > die.width() || tracks.offset.y > die.height();
    });
    for (const auto& [layer, offset, pitch] : floor_.tracks) {
      const Coord half =
          scaled(std::ranges::find(library_.layers, layer, &lef::Layer::name)->width) / 2;
      for (const Axis axis : both_axes) {
        const Coord first = offset[axis] + (offset[axis] < half ? pitch[axis] : 0);
        const Coord room = die.size()[axis] - half - first;
        if (room >= 0)
          text +=
              fmt::format("TRACKS {} {} DO {} STEP {} LAYER {} ;\n", axis == Axis::x ? 'X' : 'Y',
                          die.low()[axis] + first, room / pitch[axis] + 1, pitch[axis], layer);
      }
    }
  }

  const FlatCircuit& circuit_;
  const FloorChoice& choice_;
  const lef::Library& library_;
  Units units_{library_.database_units};
  NewFloor floor_;
};

}  // namespace

std::shared_ptr<DefOriginal> as_def(const FlatCircuit& circuit, const FloorChoice& choice,
                                    const lef::Library& library, const std::string& name) {
  std::string text = fmt::format(
      "VERSION 5.8 ;\nDIVIDERCHAR \"/\" ;\nBUSBITCHARS \"[]\" ;\nDESIGN {} ;\nUNITS DISTANCE "
      "MICRONS {} ;\n",
      guarded(circuit.name), library.database_units);
  std::optional<NewFloor> floor;
  if (choice.die || choice.utilization || !choice.die_corners.empty())
    floor = FloorMaker(circuit, choice, library).write(text);
  write_netlist(circuit, text);
  text += "END DESIGN\n";
  auto original = std::make_shared<DefOriginal>(name + " (as DEF)", std::move(text));
  original->new_floor = std::move(floor);
  original->is_from_netlist = true;
  return original;
}

}  // namespace quoin::verilog
