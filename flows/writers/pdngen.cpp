#include "flows/writers/pdngen.hpp"

#include <set>

#include "floorplan/error.hpp"
#include "floorplan/region.hpp"
#include "floorplan/tracks.hpp"
#include "flows/writers/text.hpp"
#include "flows/writers/tool_names.hpp"

namespace quoin {
namespace {

struct GridProportions {
  /// In wire widths. An odd number suits the width tables of fine processes.
  Coord strap_width = 5;
  /// A layer whose wires are wider than this share of a row needs no wider straps.
  double thick_wire = 0.25;
  /// In strap widths, which leaves about nine tenths of the tracks.
  Coord pitch = 32;
  Coord least_pitch = 6;
  /// An obstruction over this share of a macro closes its layer.
  double closing_share = 0.5;
};
constexpr GridProportions proportions;

/// Where a macro's supply is reached: from straps on one layer, along this much of a pin.
struct Feed {
  LayerConnection layers;
  Coord length = 0;
};

std::string literal_pattern(const std::set<std::string>& names) {
  std::vector<std::string> escaped;
  for (const std::string& name : names) {
    escaped.emplace_back();
    for (const char letter : name) {
      if (std::string_view(R"(\^$.|?*+()[]{})").find(letter) != std::string_view::npos)
        escaped.back() += '\\';
      escaped.back() += letter;
    }
  }
  return fmt::format("^({})$", fmt::join(escaped, "|"));
}

class GridPlanner {
 public:
  explicit GridPlanner(const Design& design) : design_(design), library_(design.chip->library) {
    for (const Master& master : library_.masters) {
      if (master.kind == MasterClass::block) macros_.push_back(&master);
      if (master.kind == MasterClass::block || master.kind == MasterClass::core) add_pins(master);
    }
    if (!rail_) throw InputError("no power grid can be planned, as no cell's LEF has supply pins");
    choose_layers();
  }

  std::string script() const {
    Text text;
    text.line("# A power grid by Quoin, for OpenROAD: source it after tapcell, and run pdngen.");
    text.line("# It is a starting point. Voltage drop has not been analysed.");
    text.line("add_global_connection -net VDD -pin_pattern {} -power",
              tcl_word(literal_pattern(pins_[0])));
    text.line("add_global_connection -net VSS -pin_pattern {} -ground",
              tcl_word(literal_pattern(pins_[1])));
    text.line("global_connect\nset_voltage_domain -power VDD -ground VSS\n");
    text.line("define_pdn_grid -name core -pins {}", name_of(straps_[1]));
    text.line("add_pdn_stripe -grid core -layer {} -width {} -followpins", name_of(rail_),
              design_.units.text(rail_width_));
    for (const LayerId layer : straps_) {
      const Coord pitch = pitch_on(layer);
      text.line("add_pdn_stripe -grid core -layer {} -width {} -pitch {} -offset {}",
                name_of(layer), design_.units.text(width_on(layer)), design_.units.text(pitch),
                design_.units.text(pitch / 4));
    }
    connect("core", {rail_, straps_[0]}, text);
    connect("core", {straps_[0], straps_[1]}, text);
    for (int number = 0; const Master* master : macros_) {
      std::vector<LayerConnection> connections;
      for (const Feed& feed : feeds_of(*master, straps_)) {
        if (feed.length > 0 && std::ranges::count(connections, feed.layers) == 0)
          connections.push_back(feed.layers);
      }
      if (connections.empty()) continue;
      const std::string grid = fmt::format("macros{}", ++number);
      // Without a halo of its own, pdngen takes the DEF's, and some releases misread that.
      text.line("\ndefine_pdn_grid -name {} -macro -cells [list {}] -halo {}", grid,
                tcl_word(literal_pattern({master->name})),
                design_.units.text(library_.layers[straps_[0]].spacing_for(width_on(straps_[0]))));
      for (const LayerConnection layers : connections) connect(grid, layers, text);
    }
    return text.take();
  }

 private:
  using StrapLayers = std::array<LayerId, 2>;

  std::string name_of(LayerId layer) const {
    const std::string& name = library_.layers[layer].name;
    const auto is_plain = [](unsigned char letter) {
      return std::isalnum(letter) != 0 || letter == '_';
    };
    return std::ranges::all_of(name, is_plain) ? name : tcl_word(name);
  }
  void connect(std::string_view grid, LayerConnection layers, Text& text) const {
    text.line("add_pdn_connect -grid {} -layers [list {} {}]", grid, name_of(layers.lower),
              name_of(layers.upper));
  }

  /// Rails lie on the cells' widest supply shapes along a row's edge.
  void add_pins(const Master& master) {
    for (const MasterPin& pin : master.pins) {
      if (pin.use != PinUse::supply) continue;
      pins_[pin.is_ground ? 1 : 0].insert(pin.name);
      for (const auto& [layer, box] : pin.supply_shapes) {
        if (master.kind != MasterClass::core || box.bottom > 0 || box.width() < master.size.width)
          continue;
        if (layer > rail_) rail_width_ = 0;
        rail_ = std::max(rail_, layer);
        if (layer == rail_)
          rail_width_ = std::max({rail_width_, 2 * box.top, library_.layers[layer].wire_width});
      }
    }
  }

  double obstructed_share(const Master& master, LayerId layer) const {
    std::vector<Rect> boxes;
    for (const LayerRect& shape : master.obstructions) {
      if (shape.layer == layer) boxes.push_back(shape.box);
    }
    return static_cast<double>(total_area(united(boxes))) /
           std::max(1.0, Rect::at({}, master.size).real_area());
  }

  /// For each supply pin, the best. It has no length if there is none.
  std::vector<Feed> feeds_of(const Master& master, StrapLayers straps) const {
    LayerId closed;
    for (const LayerId layer : library_.layers.ids())
      closed = obstructed_share(master, layer) > proportions.closing_share ? layer : closed;
    std::vector<Feed> feeds;
    for (const MasterPin& pin : master.pins) {
      if (pin.supply_shapes.empty()) continue;
      Feed& best = feeds.emplace_back();
      for (const LayerId upper : straps) {
        for (const auto& [layer, box] : pin.supply_shapes) {
          const Coord length = box.size()[library_.layers[upper].axis];
          if (layer < upper && layer >= closed && length > best.length)
            best = {{layer, upper}, length};
        }
      }
    }
    return feeds;
  }

  Coord width_on(LayerId layer) const {
    const Coord wire = std::max<Coord>(1, library_.layers[layer].wire_width);
    const bool is_thick =
        static_cast<double>(wire) >
        proportions.thick_wire * static_cast<double>(design_.chip->floor.row_height);
    return Lattice(2 * library_.grid).at_or_above(is_thick ? wire : proportions.strap_width * wire);
  }

  /// Short enough for each supply to cross every macro wherever it lies, and a small core too.
  Coord pitch_on(LayerId layer) const {
    const Coord width = width_on(layer);
    Coord pitch = std::min(proportions.pitch * width,
                           hull(design_.chip->floor.rows).size()[library_.layers[layer].axis] / 2);
    for (const Master* master : macros_) {
      for (const Feed& feed : feeds_of(*master, straps_)) {
        if (feed.layers.upper == layer) pitch = std::min(pitch, feed.length - width);
      }
    }
    return Lattice(8 * library_.grid).at_or_below(std::max(pitch, proportions.least_pitch * width));
  }

  /// Straps across the rails, and the next layer across those. The lowest pair wins of those that
  /// feed the most supplies, lie above the most macros, and leave a layer to the cells' wires.
  void choose_layers() {
    std::optional<std::tuple<int, int, bool>> best;
    for (int index = rail_.index() + 1; index + 1 < std::ssize(library_.layers); ++index) {
      const StrapLayers pair{LayerId(index), LayerId(index + 1)};
      if (library_.layers[pair[0]].axis != Axis::x || library_.layers[pair[1]].axis != Axis::y)
        continue;
      std::tuple merit{0, 0, index > rail_.index() + 2};
      for (const Master* master : macros_) {
        for (const Feed& feed : feeds_of(*master, pair)) {
          if (feed.length > 0 &&
              feed.length > proportions.least_pitch * width_on(feed.layers.upper))
            ++std::get<0>(merit);
        }
        if (obstructed_share(*master, pair[0]) == 0) ++std::get<1>(merit);
      }
      if (!best || merit > *best) std::tie(best, straps_) = std::pair(merit, pair);
    }
    if (!best)
      throw InputError(
          "no power grid can be planned, as the LEF has no vertical layer with a horizontal one "
          "above it, over the rails");
  }

  const Design& design_;
  const Library& library_;
  std::vector<const Master*> macros_;
  /// The names of the pins for power, and for ground.
  std::array<std::set<std::string>, 2> pins_;
  LayerId rail_;
  Coord rail_width_ = 0;
  StrapLayers straps_;
};

}  // namespace

std::string planned_power_script(const Design& design) {
  if (!design.chip) throw InputError("a power grid needs a DEF or a netlist");
  return GridPlanner(design).script();
}

}  // namespace quoin
