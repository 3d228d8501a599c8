#include "flows/writers/partitions/partitions.hpp"

#include <set>
#include <utility>

#include "floorplan/chip/pin_shape.hpp"
#include "floorplan/geometry/region.hpp"
#include "floorplan/support/names.hpp"
#include "flows/power/grid_planner.hpp"
#include "flows/text/text.hpp"
#include "flows/text/tool_names.hpp"
#include "flows/writers/def/def_edits.hpp"
#include "flows/writers/partitions/block_sdc.hpp"
#include "parsers/lefdef/def_circuit.hpp"
#include "parsers/verilog/netlist_def.hpp"
#include "placers/chip/partitions/levels.hpp"

namespace quoin {
namespace {

constexpr std::array direction_words{"INOUT", "INPUT", "OUTPUT"};

/// With its lower left corner as the origin.
class PartitionDef {
 public:
  PartitionDef(const Result& result, const Partition& partition)
      : result_(result), design_(result.design), partition_(partition) {}

  std::string write(std::string_view name) && {
    text_.line("VERSION 5.8 ;\nDIVIDERCHAR \"{}\" ;\nBUSBITCHARS \"[]\" ;", result_.def->divider);
    text_.line("DESIGN {} ;", name);
    text_.line("UNITS DISTANCE MICRONS {} ;", design_.units.steps);
    text_.line("DIEAREA ( 0 0 ) {} ;", local(box_.high()));
    for (int number = 0; const def::Row& row : rows_of(result_, partition_))
      text_.line("ROW ROW_{} {} {} {} {} DO {} BY 1 STEP {} 0 ;", number++, row.site,
                 row.first.corner.x - box_.left, row.first.corner.y - box_.bottom,
                 name_of(row.first.orient), row.repeats.x + 1, row.step->x);
    write_tracks();
    write_components();
    write_pins();
    write_blockages();
    write_nets();
    text_.line("END DESIGN");
    return text_.take();
  }

 private:
  std::string local(Point point) const { return def_point(point - box_.low()); }
  std::string local(std::string_view instance) const {
    return verilog::guarded(partition_.local_name(instance));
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
    std::vector<std::string_view> nets(partition_.pins.size());
    for (const LevelNet& net : partition_.netlist->nets) {
      for (const LevelNet::Port& port : net.ports) nets[port.pin] = net.name;
    }
    text_.line("PINS {} ;", partition_.pins.size());
    for (int index = 0; const auto& [port, direction, whole, place] : partition_.pins) {
      text_.add("- {} + NET {} + DIRECTION {} + USE SIGNAL", verilog::guarded(port),
                verilog::guarded(nets[index++]), direction_words[static_cast<int>(direction)]);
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

  /// Those of the chip that reach into it.
  void write_blockages() {
    std::vector<std::string> entries;
    const auto add = [&](const std::string& kind, const Rect& whole) {
      if (const Rect part = intersection(whole, box_); part.has_area())
        entries.push_back(
            fmt::format("- {} RECT {} {} ;\n", kind, local(part.low()), local(part.high())));
    };
    for (const auto& [box, share] : design_.chip->floor.cell_blockages)
      add(fmt::format("PLACEMENT + PARTIAL {:.4g}", 100 * share), box);
    for (const auto& [layer, box] : design_.chip->floor.routing_blockages)
      add("LAYER " + design_.chip->library.layers[layer].name, box);
    if (!entries.empty())
      text_.line("BLOCKAGES {} ;\n{}END BLOCKAGES", entries.size(), fmt::join(entries, ""));
  }

  void write_nets() {
    text_.line("NETS {} ;", partition_.netlist->nets.size());
    for (const LevelNet& net : partition_.netlist->nets) {
      std::vector<std::string> ports;
      for (const LevelNet::Port& port : net.ports)
        ports.push_back("PIN " + verilog::guarded(partition_.pins[port.pin].port));
      text_.add("{}",
                def_net(design_, net, ports, [&](const std::string& name) { return local(name); }));
    }
    text_.line("END NETS");
  }

  const Result& result_;
  const Design& design_;
  const Partition& partition_;
  const Rect& box_ = partition_.box;
  Text text_;
};

/// As the partition stands, mirrored or not.
std::string partition_lef(const Result& result, const Partition& partition, std::string_view name) {
  const Design& design = result.design;
  const Master master = abstract_of(*design.chip, partition);
  Text text;
  const auto add_shapes = [&](std::span<const LayerRect> shapes) {
    for (LayerId last; const auto& [layer, box] : shapes) {
      if (std::exchange(last, layer) != layer)
        text.line("      LAYER {} ;", design.chip->library.layers[layer].name);
      text.line("      RECT {} {} ;", pair_text(design.units, box.low()),
                pair_text(design.units, box.high()));
    }
  };
  const Point to_origin = Point{} - partition.box.low();
  text.line("VERSION 5.8 ;\nDIVIDERCHAR \"{}\" ;\nBUSBITCHARS \"[]\" ;\n", result.def->divider);
  text.line("MACRO {}\n  CLASS BLOCK ;\n  ORIGIN 0 0 ;\n  SIZE {} BY {} ;\n  SYMMETRY X Y ;", name,
            design.units.text(partition.box.width()), design.units.text(partition.box.height()));
  for (const auto& [name_in_def, direction, net, place] : partition.pins) {
    const std::string port = verilog::guarded(name_in_def);
    text.line("  PIN {}\n    DIRECTION {} ;", port, direction_words[static_cast<int>(direction)]);
    if (place.layer) {
      text.line("    PORT");
      add_shapes(std::array{
          LayerRect{place.layer, pin_shape(*design.chip, place, partition.box).moved(to_origin)}});
      text.line("    END");
    }
    text.line("  END {}", port);
  }
  for (const MasterPin& pin : master.pins) {
    if (pin.use != PinUse::supply) continue;
    text.line("  PIN {}\n    DIRECTION INOUT ;\n    USE {} ;\n    PORT", pin.name,
              pin.is_ground ? "GROUND" : "POWER");
    add_shapes(pin.supply_shapes);
    text.line("    END\n  END {}", pin.name);
  }
  if (!master.obstructions.empty()) {
    text.line("  OBS");
    add_shapes(master.obstructions);
    text.line("  END");
  }
  text.line("END {}\n\nEND LIBRARY", name);
  return text.take();
}

/// A note in its place if there is none, as the run has warned.
std::string power_script_or_reason(const std::function<std::string()>& plan) try {
  return plan();
} catch (const InputError& error) {
  return fmt::format("# {}\n", error.cause());
}

Problem whole_chip(const Result& result) {
  return {result.design, result.constraints, Objective::wirelength};
}

std::string block_script(const Result& result, const Partition& partition) {
  const Chip& chip = *result.design.chip;
  const LevelCircuit inside = level_inside(whole_chip(result), result.placement(), partition);
  const auto [low, high] = inside.design.chip->signal_layers();
  return power_script_or_reason([&] { return partition_power_script(inside.design, chip); }) +
         fmt::format(
             "\n# The level above has the layers over these.\nset_routing_layers -signal {}\n",
             tcl_word(chip.library.layers[low].name + "-" + chip.library.layers[high].name));
}

std::string top_script(const Result& result) {
  const LevelCircuit above =
      level_above(whole_chip(result), result.placement(), result.partitions, *result.top_netlist);
  return power_script_or_reason(
      [&] { return power_script_above(above.design, result.partitions.size()); });
}

void add_def_and_lef(const Result& result, const Partition& partition, const std::string& name,
                     std::vector<FolderFile>& files) {
  files.push_back(
      {name + ".def", [&, name] { return PartitionDef(result, partition).write(name); }});
  files.push_back({name + ".lef", [&, name] { return partition_lef(result, partition, name); }});
}

}  // namespace

std::vector<def::Row> rows_of(const Result& result, const Partition& partition) {
  const Chip& chip = *result.design.chip;
  const Rect core = grown(partition.box, -partition_margins(chip));
  std::set<std::pair<std::string_view, Coord>> levels;
  std::vector<def::Row> rows;
  for (const def::Row& row : result.def->rows) {
    const Site& site = *std::ranges::find(chip.library.sites, row.site, &Site::name);
    const Coord y = row.first.corner.y;
    if (site.is_pad || site.size.width == 0 || y < core.bottom || y + site.size.height > core.top ||
        !levels.emplace(row.site, y).second)
      continue;
    const Lattice sites(site.size.width);
    for (const Rect& piece :
         pieces_of_row({core.left, y, core.right, y + site.size.height}, partition.rowless)) {
      const Coord left = core.left + sites.at_or_above(piece.left - core.left);
      if (const Coord count = (piece.right - left) / site.size.width; count > 0)
        rows.push_back(
            {row.site, {{left, y}, row.first.orient}, {count - 1, 0}, Point{site.size.width, 0}});
    }
  }
  return rows;
}

std::string def_net(const Design& design, const LevelNet& net, std::span<const std::string> ports,
                    const std::function<std::string(const std::string&)>& name_of) {
  Text text;
  text.add("- {}", verilog::guarded(net.name));
  for (const std::string& port : ports) text.add("\n  ( {} )", port);
  for (const Pin& pin : net.pins) {
    if (pin.owner == Owner::terminal) {
      text.add("\n  ( PIN {} )", design.owner_name(pin));
    } else {
      text.add("\n  ( {} {} )", name_of(design.owner_name(pin)), design.master_pin_of(pin)->name);
    }
  }
  if (net.constant) text.add(" + USE {}", *net.constant ? "POWER" : "GROUND");
  if (net.whole && design.nets[net.whole].weight != 1)
    text.add(" + WEIGHT {:g}", design.nets[net.whole].weight);
  text.line(" ;");
  return text.take();
}

std::vector<FolderFile> partition_files(const Result& result) {
  std::vector<FolderFile> files;
  std::set<std::string> taken;
  for (const Partition& partition : result.partitions) {
    std::string name = as_plain_name(unescaped(partition.name));
    while (name.empty() || !taken.insert(name).second) name += '_';
    add_def_and_lef(result, partition, name, files);
  }
  return files;
}

std::vector<FolderFile> block_files(const Result& result) {
  std::vector<FolderFile> files{{"top.v", [&] { return result.top_netlist->verilog; }},
                                {"top.def", [&] { return to_top_def(result); }},
                                {"top.tcl", [&] { return top_script(result); }}};
  const auto timing = std::make_shared<std::optional<BlockConstraints>>();
  for (int index = 0; index < std::ssize(result.partitions); ++index) {
    const Partition& partition = result.partitions[index];
    if (partition.original != index) continue;
    const std::string& name = partition.netlist->module;
    files.push_back({name + ".v", [&] { return partition.netlist->verilog; }});
    add_def_and_lef(result, partition, name, files);
    files.push_back({name + ".tcl", [&] { return block_script(result, partition); }});
    files.push_back({name + ".sdc", [&, timing, index]() -> std::string {
                       if (!result.timing_data)
                         return "# With --lib and --sdc, this has the block's budgets.\n";
                       if (!*timing) timing->emplace(result);
                       return (*timing)->sdc_of(index);
                     }});
  }
  return files;
}

}  // namespace quoin
