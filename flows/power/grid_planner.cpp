#include "flows/power/grid_planner.hpp"

#include <set>
#include <utility>

#include "constraints/power/layout.hpp"
#include "constraints/power/pad_supply.hpp"
#include "floorplan/chip/ring_layout.hpp"
#include "floorplan/chip/supplies.hpp"
#include "floorplan/geometry/region.hpp"
#include "floorplan/netlist/partition.hpp"
#include "floorplan/support/error.hpp"
#include "floorplan/technology/tracks.hpp"
#include "flows/power/global_connections.hpp"
#include "flows/text/text.hpp"
#include "flows/text/tool_names.hpp"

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
  Coord ring_width = 2;
  /// What a limit on the drop may choose from: in wire widths, and in usual strap widths. A
  /// wider strap would close a whole cell of the global router, which then overflows there.
  std::array<double, 7> thin_widths{3, 4, 5, 7, 9, 11, 13};
  std::array<double, 7> thick_widths{1, 1.25, 1.5, 2, 2.5, 3.25, 4};
  Coord longest_pitch = 128;
};
constexpr GridProportions proportions;

/// Where a macro's supply is reached: from straps on one layer, along this much of a pin.
struct Feed {
  LayerConnection layers;
  Coord length = 0;
};

/// The core's two. Under a limit on the drop also the further nets of macros, unless their current
/// comes through pads: pdngen would not join those to their straps.
std::vector<std::string> planned_supplies(const Design& design) {
  std::vector<std::string> nets(design.chip->core_supplies.begin(),
                                design.chip->core_supplies.end());
  if (!design.chip->flow.max_drop || ring_of(design) != nullptr) return nets;
  for (const Block& block : design.blocks) {
    for (const auto& [pin, net, is_wired_by_hand] : block.supplies) {
      if (!net.empty() && !is_wired_by_hand && std::ranges::count(nets, net) == 0 &&
          !design.chip->library.masters[block.master].pins[pin].supply_shapes.empty())
        nets.push_back(net);
    }
  }
  return nets;
}

class GridPlanner {
 public:
  /// With a `top`, straps go up to just that layer, and only the design's own macros count.
  GridPlanner(const Design& design, LayerId top) : design_(design), library_(design.chip->library) {
    for (const Block& block : design.blocks)
      add_fed_pins(library_.masters[block.master], block.supplies);
    for (const MasterId id : library_.masters.ids()) {
      const Master& master = library_.masters[id];
      const bool counts = !top || (std::ranges::count(design.blocks, id, &Block::master) > 0 &&
                                   std::ranges::count(macros_, master.name, &Master::name) == 0);
      if (master.kind == MasterClass::block && counts) macros_.push_back(&master);
      if (master.kind == MasterClass::core) add_rails(master);
    }
    if (!rail_) throw InputError("no power grid can be planned, as no cell's LEF has supply pins");
    choose_layers(top);
    if (!top && has_power_grid(design) && design.chip->power->is_planned)
      sized_ = &design.chip->power->core;
  }

  std::vector<StrapChoices> choices() const {
    std::vector<StrapChoices> all;
    for (const LayerId layer : straps_) {
      StrapChoices& own = all.emplace_back();
      const Coord wire = std::max<Coord>(1, library_.layers[layer].wire_width);
      const Lattice widths(2 * library_.grid);
      for (const double factor :
           is_thick(layer) ? proportions.thick_widths : proportions.thin_widths) {
        const Coord width = widths.at_or_above(std::llround(factor * static_cast<double>(wire)));
        own.push_back({width, least_pitch_for(width),
                       pitch_within(layer, width, proportions.longest_pitch * width_on(layer))});
      }
    }
    return all;
  }

  std::string script() const {
    Text text;
    text.line("# A power grid by Quoin, for OpenROAD: source it after tapcell, and run pdngen.");
    if (const std::optional<double> limit =
            sized_ != nullptr ? design_.chip->flow.max_drop : std::nullopt) {
      text.line("# Its straps are sized for a voltage drop of at most {:g}% on Quoin's placement.",
                100 * *limit);
    } else {
      text.line("# It is a starting point: its straps are not sized for voltage drop.");
    }
    write_global_connections(design_, text);
    text.line("global_connect\nset_voltage_domain -power {} -ground {}{}\n", tcl_word(supplies_[0]),
              tcl_word(supplies_[1]), secondary_supplies());
    text.line("define_pdn_grid -name core -pins {}", name_of(straps_.back()));
    text.line("add_pdn_stripe -grid core -layer {} -width {} -followpins", name_of(rail_),
              design_.units.text(rail_width_));
    const bool has_ring = has_whole_ring(design_) && straps_.size() > 1;
    if (has_ring) add_ring(text);
    add_straps("core", rail_, has_ring ? " -extend_to_core_ring" : "", text);
    if (has_ring) connect_to_pads(text);
    for (int number = 0; const Master* master : macros_)
      add_macro_grid(fmt::format("macros{}", ++number), *master, 0, text);
    return text.take();
  }

  /// For a script that has its own grid already, which is to feed the last masters too.
  std::string addition(const PowerGrid& grid, std::size_t first_macro) && {
    const GridRules& core = grid.core;
    const auto usual = std::ranges::find_if(grid.macro_grids, &MacroGrid::is_default);
    const Coord halo = usual != grid.macro_grids.end() ? usual->halo.left : 0;
    Text text;
    text.line("# Feeds the blocks: source it after the chip's own power script, and run pdngen.");
    write_partition_connections(design_, text);
    text.line("global_connect");
    const LayerId highest = std::ranges::max(core.straps, {}, &StrapRule::layer).layer;
    const LayerId top = straps_.back();
    straps_.clear();
    for (int index = highest.index() + 1; index <= top.index(); ++index)
      straps_.emplace_back(index);
    add_straps(tcl_word(core.name), highest, "", text);
    straps_ = {std::max(highest, top)};
    for (int number = 0; const Master* master : macros_) {
      if (master >= &library_.masters[design_.blocks[first_macro].master])
        add_macro_grid(fmt::format("blocks{}", ++number), *master, halo, text);
    }
    return text.take();
  }

 private:
  using StrapLayers = std::vector<LayerId>;

  /// pdngen takes the pads' supplies only to a ring.
  void add_ring(Text& text) const {
    const auto layers = std::span(straps_).last(2);
    const Coord width = proportions.ring_width * std::max(width_on(layers[0]), width_on(layers[1]));
    const Coord spacing = std::max({width / 2, library_.layers[layers[0]].spacing_for(width),
                                    library_.layers[layers[1]].spacing_for(width)});
    text.line(
        "add_pdn_ring -grid core -layers [list {} {}] -widths {} -spacings {} -core_offsets {} "
        "-connect_to_pads",
        name_of(layers[0]), name_of(layers[1]), design_.units.text(width),
        design_.units.text(spacing), design_.units.text(spacing));
  }

  void connect_to_pads(Text& text) const {
    std::set<std::pair<LayerId, LayerId>> pairs;
    const auto is_strap = [&](LayerId layer) { return std::ranges::count(straps_, layer) > 0; };
    for (const Pad& pad : design_.chip->pads()) {
      const Master& master = library_.masters[design_.cells[pad.cell].master];
      for (const MasterPinId id : master.pins.ids()) {
        const MasterPin& pin = master.pins[id];
        if (supply_net_of(*design_.chip, pin, known_of(pad.supplies, id)) !=
            supplies_[polarity_of(pin)])
          continue;
        for (const auto& [own, wire] : pad_links(*design_.chip, master, pin)) {
          if (own != wire) pairs.emplace(own, wire);
          // To the side of the ring that runs across the wire.
          const LayerId ring = library_.layers[wire].axis != library_.layers[straps_.back()].axis
                                   ? straps_.back()
                                   : straps_[straps_.size() - 2];
          if (!is_strap(wire)) pairs.insert(std::minmax(wire, ring));
        }
      }
    }
    for (const auto& [lower, upper] : pairs) {
      if (!is_strap(lower) || !is_strap(upper)) connect("core", {lower, upper}, text);
    }
  }

  void add_straps(std::string_view grid, LayerId below, std::string_view ends, Text& text) const {
    for (const LayerId layer : straps_) {
      Coord width = width_on(layer);
      Coord pitch = pitch_within(layer, width, proportions.pitch * width);
      for (const StrapRule& rule :
           sized_ != nullptr ? std::span(sized_->straps) : std::span<const StrapRule>()) {
        if (rule.layer == layer) std::tie(width, pitch) = std::pair(rule.width, rule.pitch);
      }
      text.line("add_pdn_stripe -grid {} -layer {} -width {} -pitch {} -offset {}{}", grid,
                name_of(layer), design_.units.text(width), design_.units.text(pitch),
                design_.units.text(pitch / 4), ends);
    }
    for (const LayerId layer : straps_) connect(grid, {std::exchange(below, layer), layer}, text);
  }

  void add_macro_grid(const std::string& grid, const Master& master, Coord halo, Text& text) const {
    std::vector<LayerConnection> connections;
    for (const Feed& feed : feeds_of(master, straps_)) {
      if (feed.length > 0 && std::ranges::count(connections, feed.layers) == 0)
        connections.push_back(feed.layers);
    }
    if (connections.empty()) return;
    halo = std::max(halo, library_.layers[straps_[0]].spacing_for(width_on(straps_[0])));
    // Without a halo of its own, pdngen takes the DEF's, and some releases misread that.
    text.line("\ndefine_pdn_grid -name {} -macro -cells [list {}] -halo {}", grid,
              tcl_word(literal_pattern({master.name})), design_.units.text(halo));
    for (const LayerConnection layers : connections) connect(grid, layers, text);
  }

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

  void add_fed_pins(const Master& master, std::span<const SupplyConnection> supplies) {
    for (const MasterPinId id : master.pins.ids()) {
      const MasterPin& pin = master.pins[id];
      const SupplyConnection known = known_of(supplies, id);
      if (!pin.supply_shapes.empty() && !known.is_wired_by_hand &&
          std::ranges::count(supplies_, supply_net_of(*design_.chip, pin, known)) > 0)
        fed_pins_.insert(&pin);
    }
  }

  /// Rails lie on the cells' widest supply shapes along a row's edge.
  void add_rails(const Master& master) {
    for (const MasterPin& pin : master.pins) {
      for (const auto& [layer, box] : pin.supply_shapes) {
        if (box.bottom > 0 || box.width() < master.size.width) continue;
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

  /// pdngen puts a via on each shape that a strap crosses, whatever the macro has in between.
  static bool obstructs_vias(const Master& master, const MasterPin& pin, LayerConnection layers) {
    return std::ranges::any_of(master.obstructions, [&](const LayerRect& blocked) {
      return layers.lower < blocked.layer && blocked.layer < layers.upper &&
             std::ranges::any_of(pin.supply_shapes, [&](const LayerRect& shape) {
               return shape.layer == layers.lower && overlap(shape.box, blocked.box);
             });
    });
  }

  /// The longest stretch of a pin's shape that straps on that layer can cross.
  Coord open_length(const Master& master, const Rect& shape, LayerId strap) const {
    const Axis axis = library_.layers[strap].axis;
    std::vector<Rect> cuts;
    for (const auto& [layer, box] : master.obstructions) {
      if (layer == strap && overlap(box, shape)) cuts.push_back(box);
    }
    Coord longest = 0;
    for (const Rect& open : power::stretches_between(shape, axis, cuts))
      longest = std::max(longest, open.size()[axis]);
    return longest;
  }

  /// For each supply pin, the best. It has no length if there is none.
  std::vector<Feed> feeds_of(const Master& master, const StrapLayers& straps) const {
    std::vector<Feed> feeds;
    for (const MasterPin& pin : master.pins) {
      if (!fed_pins_.contains(&pin)) continue;
      Feed& best = feeds.emplace_back();
      for (const LayerId upper : straps) {
        for (const auto& [layer, box] : pin.supply_shapes) {
          const Coord length = layer < upper ? open_length(master, box, upper) : 0;
          if (length > best.length && !obstructs_vias(master, pin, {layer, upper}))
            best = {{layer, upper}, length};
        }
      }
    }
    return feeds;
  }

  bool is_thick(LayerId layer) const {
    return static_cast<double>(library_.layers[layer].wire_width) >
           proportions.thick_wire * static_cast<double>(design_.chip->floor.row_height);
  }

  Coord width_on(LayerId layer) const {
    const Coord wire = std::max<Coord>(1, library_.layers[layer].wire_width);
    return Lattice(2 * library_.grid)
        .at_or_above(is_thick(layer) ? wire : proportions.strap_width * wire);
  }

  Coord least_pitch_for(Coord width) const {
    return proportions.least_pitch * width * std::ssize(supplies_) / 2;
  }

  /// Short enough for each supply to cross every macro wherever it lies, and a small core too.
  Coord pitch_within(LayerId layer, Coord width, Coord longest) const {
    Coord pitch =
        std::min(longest, hull(design_.chip->floor.rows).size()[library_.layers[layer].axis] / 2);
    for (const Master* master : macros_) {
      for (const Feed& feed : feeds_of(*master, straps_)) {
        if (feed.layers.upper == layer) pitch = std::min(pitch, feed.length - width);
      }
    }
    return planned_pitches(library_).at_or_below(std::max(pitch, least_pitch_for(width)));
  }

  std::string secondary_supplies() const {
    std::string words;
    for (const std::string& net : std::span(supplies_).subspan(2)) words += " " + tcl_word(net);
    return words.empty() ? "" : fmt::format(" -secondary_power [list{}]", words);
  }

  /// Straps across the rails, and the next layer across those. The lowest pair wins of those that
  /// feed the most supplies, lie above the most macros, and leave a layer to the cells' wires.
  void choose_layers(LayerId top) {
    std::optional<std::tuple<int, int, bool, bool>> best;
    for (int index = rail_.index() + 1; index + 1 < std::ssize(library_.layers); ++index) {
      StrapLayers pair{LayerId(index), LayerId(index + 1)};
      if ((top && pair[0] > top) || library_.layers[pair[0]].axis != Axis::x ||
          library_.layers[pair[1]].axis != Axis::y)
        continue;
      const bool is_whole = !top || pair[1] <= top;
      std::tuple merit{0, 0, is_whole, index > rail_.index() + 2};
      if (!is_whole) pair.pop_back();
      for (const Master* master : macros_) {
        for (const Feed& feed : feeds_of(*master, pair)) {
          if (feed.length > 0 && (is_whole || !best) &&
              feed.length > proportions.least_pitch * width_on(feed.layers.upper))
            ++std::get<0>(merit);
        }
        if (is_whole && obstructed_share(*master, pair[0]) == 0) ++std::get<1>(merit);
      }
      if (!best || merit > *best) std::tie(best, straps_) = std::pair(merit, pair);
    }
    if (!best)
      throw InputError(
          "no power grid can be planned, as the LEF has no vertical layer with a horizontal one "
          "above it, over the rails");
    while (top && straps_.back() < top) straps_.emplace_back(straps_.back().index() + 1);
  }

  const Design& design_;
  const Library& library_;
  const std::vector<std::string> supplies_ = planned_supplies(design_);
  /// The grid that is planned already, whose straps may have been sized since. May be null.
  const GridRules* sized_ = nullptr;
  std::vector<const Master*> macros_;
  std::set<const MasterPin*> fed_pins_;
  LayerId rail_;
  Coord rail_width_ = 0;
  StrapLayers straps_;
};

}  // namespace

std::string planned_power_script(const Design& design) {
  if (!design.chip) throw InputError("a power grid needs a DEF or a netlist");
  return GridPlanner(design, {}).script();
}

std::vector<StrapChoices> strap_choices(const Design& design) {
  return GridPlanner(design, {}).choices();
}

std::string partition_power_script(const Design& inside, const Chip& whole) {
  return GridPlanner(inside, top_partition_layer(whole)).script();
}

std::string power_script_above(const Design& above, std::size_t partition_count) {
  const Chip& chip = *above.chip;
  const LayerId top(std::min<int>(top_partition_layer(chip).index() + 1,
                                  static_cast<int>(chip.library.layers.size()) - 1));
  GridPlanner planner(above, top);
  if (!has_own_straps(chip)) return planner.script();
  return std::move(planner).addition(*chip.power, above.blocks.size() - partition_count);
}

}  // namespace quoin
