#include "flows/writers/partitions.hpp"

#include <set>

#include "floorplan/names.hpp"
#include "floorplan/pin_shape.hpp"
#include "flows/writers/def_edits.hpp"
#include "flows/writers/text.hpp"
#include "flows/writers/tool_names.hpp"
#include "parsers/lefdef/def_circuit.hpp"
#include "parsers/verilog/netlist_def.hpp"

namespace quoin {
namespace {

constexpr std::array direction_words{"INOUT", "INPUT", "OUTPUT"};

class PartitionDef {
 public:
  PartitionDef(const Result& result, int index)
      : result_(result),
        design_(result.design),
        index_(index),
        partition_(result.partitions[index]) {}

  std::string write() && {
    text_.line("VERSION 5.8 ;\nDIVIDERCHAR \"{}\" ;\nBUSBITCHARS \"[]\" ;", result_.def->divider);
    text_.line("DESIGN {} ;", design_names(result_.partitions)[index_]);
    text_.line("UNITS DISTANCE MICRONS {} ;", design_.units.steps);
    text_.line("DIEAREA ( 0 0 ) {} ;", local(box_.high()));
    write_rows();
    write_tracks();
    write_components();
    write_pins();
    write_nets();
    text_.line("END DESIGN");
    return text_.take();
  }

 private:
  std::string local(Point point) const { return def_point(point - box_.low()); }
  std::string local(std::string_view instance) const {
    return verilog::guarded(instance.substr(partition_.name.size() + 1));
  }

  /// The chip's own, so that its supply rails run on.
  void write_rows() {
    std::set<std::pair<std::string_view, Coord>> levels;
    for (const def::Row& row : result_.def->rows) {
      const Size site = core_site_size(row.site);
      const Coord y = row.first.corner.y;
      if (y < box_.bottom || y + site.height > box_.top || site.width == 0 ||
          !levels.emplace(row.site, y).second)
        continue;
      text_.line("ROW ROW_{} {} 0 {} {} DO {} BY 1 STEP {} 0 ;", levels.size() - 1, row.site,
                 y - box_.bottom, name_of(row.first.orient), box_.width() / site.width, site.width);
    }
  }

  /// Nothing for a site of pads.
  Size core_site_size(std::string_view name) const {
    const Site& site = *std::ranges::find(design_.chip->library.sites, name, &Site::name);
    return site.is_pad ? Size{} : site.size;
  }

  void write_tracks() {
    for (const auto& [layer, axis, tracks] : result_.def->tracks) {
      const Coord first =
          ((tracks.start - box_.low()[axis]) % tracks.step + tracks.step) % tracks.step;
      if (first < box_.size()[axis])
        text_.line("TRACKS {} {} DO {} STEP {} LAYER {} ;", axis == Axis::x ? 'X' : 'Y', first,
                   (box_.size()[axis] - first - 1) / tracks.step + 1, tracks.step, layer);
    }
  }

  void write_components() {
    const auto& masters = design_.chip->library.masters;
    const std::vector<Margins> halos = halos_of(design_, result_.constraints);
    text_.line("COMPONENTS {} ;", partition_.macros.size() + partition_.cells.size());
    for (const int macro : partition_.macros) {
      const PlacedBlock& placed = result_.placement().blocks[macro];
      const auto [left, bottom, right, top] = halos[macro];
      text_.add("- {} {} + FIXED {} {}", local(design_.blocks[macro].name),
                design_.master_of(macro)->name, local(placed.box.low()), name_of(placed.orient));
      if (halos[macro] != Margins{}) text_.add(" + HALO {} {} {} {}", left, bottom, right, top);
      text_.line(" ;");
    }
    for (const CellId cell : partition_.cells)
      text_.line("- {} {} ;", local(design_.cells[cell].name),
                 masters[design_.cells[cell].master].name);
    text_.line("END COMPONENTS");
  }

  void write_pins() {
    text_.line("PINS {} ;", partition_.pins.size());
    for (const auto& [net, direction, place] : partition_.pins) {
      text_.add("- {0} + NET {0} + DIRECTION {1} + USE SIGNAL", design_.nets[net].name,
                direction_words[static_cast<int>(direction)]);
      if (place.layer) {
        const Point at = on_grid(place.position);
        const Rect shape = pin_shape(*design_.chip, place, box_).moved(Point{} - at);
        text_.add("\n  + LAYER {} {} {} + FIXED {} N",
                  design_.chip->library.layers[place.layer].name, def_point(shape.low()),
                  def_point(shape.high()), local(at));
      }
      text_.line(" ;");
    }
    text_.line("END PINS");
  }

  void write_nets() {
    const Membership membership(design_, result_.partitions);
    const auto is_inside = [&](const Pin& pin) { return membership.of(pin) == index_; };
    Text nets;
    const auto add_pins = [&](std::span<const Pin> pins) {
      for (const Pin& pin : pins) {
        if (is_inside(pin) && pin.master_pin)
          nets.add("\n  ( {} {} )", local(design_.owner_name(pin)),
                   design_.master_pin_of(pin)->name);
      }
    };
    int count = 0;
    auto port = partition_.pins.begin();
    for (const NetId id : design_.nets.ids()) {
      const Net& net = design_.nets[id];
      if (std::ranges::none_of(design_.pins_of(net), is_inside)) continue;
      ++count;
      nets.add("- {}", net.name);
      if (port != partition_.pins.end() && port->net == id) {
        nets.add(" ( PIN {} )", net.name);
        ++port;
      }
      add_pins(design_.pins_of(net));
      nets.line(" ;");
    }
    for (const auto& [name, value, pins] : design_.constant_nets) {
      if (std::ranges::none_of(pins, is_inside)) continue;
      ++count;
      nets.add("- {}", name);
      add_pins(pins);
      nets.line(" + USE {} ;", value ? "POWER" : "GROUND");
    }
    text_.line("NETS {} ;\n{}END NETS", count, nets.take());
  }

  const Result& result_;
  const Design& design_;
  int index_;
  const Partition& partition_;
  const Rect& box_ = partition_.box;
  Text text_;
};

}  // namespace

std::vector<std::string> design_names(std::span<const Partition> partitions) {
  std::vector<std::string> names;
  std::set<std::string> taken;
  for (const Partition& partition : partitions) {
    std::string name = unescaped(partition.name);
    std::ranges::replace_if(
        name, [](unsigned char letter) { return letter > 'z' || std::isalnum(letter) == 0; }, '_');
    while (name.empty() || !taken.insert(name).second) name += '_';
    names.push_back(name);
  }
  return names;
}

std::string to_partition_def(const Result& result, int index) {
  return PartitionDef(result, index).write();
}

std::string to_partition_lef(const Result& result, int index) {
  const Design& design = result.design;
  const Partition& partition = result.partitions[index];
  const auto& layers = design.chip->library.layers;
  const std::string name = design_names(result.partitions)[index];
  const auto rect_text = [&](const Rect& rect) {
    return fmt::format("RECT {} {} ;", pair_text(design.units, rect.low() - partition.box.low()),
                       pair_text(design.units, rect.high() - partition.box.low()));
  };
  Text text;
  text.line("VERSION 5.8 ;\nDIVIDERCHAR \"{}\" ;\nBUSBITCHARS \"[]\" ;\n", result.def->divider);
  text.line("MACRO {}\n  CLASS BLOCK ;\n  ORIGIN 0 0 ;\n  SIZE {} BY {} ;\n  SYMMETRY X Y ;", name,
            design.units.text(partition.box.width()), design.units.text(partition.box.height()));
  LayerId highest;
  for (const auto& [net, direction, place] : partition.pins) {
    text.line("  PIN {}\n    DIRECTION {} ;", design.nets[net].name,
              direction_words[static_cast<int>(direction)]);
    if (place.layer) {
      text.line("    PORT\n      LAYER {} ;\n      {}\n    END", layers[place.layer].name,
                rect_text(pin_shape(*design.chip, place, partition.box)));
      if (!highest || place.layer > highest) highest = place.layer;
    }
    text.line("  END {}", design.nets[net].name);
  }
  // The partition keeps the layers up to its pins for itself, but for a rim that holds those.
  constexpr Coord rim_pitches = 4;
  Text obstructions;
  for (const LayerId layer : layers.ids()) {
    const Rect inside = grown(partition.box, -rim_pitches * layers[layer].pitch);
    if (highest && layer <= highest && inside.has_area())
      obstructions.line("    LAYER {} ;\n    {}", layers[layer].name, rect_text(inside));
  }
  if (const std::string shapes = obstructions.take(); !shapes.empty())
    text.line("  OBS\n{}  END", shapes);
  text.line("END {}\n\nEND LIBRARY", name);
  return text.take();
}

}  // namespace quoin
