#include "flows/run/load.hpp"

#include <cmath>
#include <numeric>
#include <tuple>

#include "flows/load/load_flow.hpp"
#include "flows/load/load_power.hpp"
#include "flows/load/load_timing.hpp"
#include "flows/run/partitions.hpp"
#include "parsers/formats.hpp"
#include "parsers/lists/rectangles.hpp"
#include "parsers/verilog/new_floor.hpp"

namespace quoin {
namespace {

/// Rounded down to whole units where that loses under 1%, as published figures have it, and
/// otherwise to the grid.
Rect whitespace_outline(const Design& design, double percent, double aspect) {
  const double area = static_cast<double>(design.block_area()) * (1 + percent / 100);
  const auto side = [&](double ratio) {
    const double exact = std::sqrt(area * ratio) + 1e-9;
    if (exact > double{max_coord})
      throw InputError("--whitespace gives an outline beyond the largest coordinate");
    const auto length = static_cast<Coord>(exact);
    return length > 100 * design.units.steps ? length - length % design.units.steps : length;
  };
  return {0, 0, side(aspect), side(1 / aspect)};
}

/// The size that an option gives, or else those in the file.
std::vector<BinType> containers(const Request& request, const Circuit& circuit,
                                const std::string& option, Reading& reading) {
  if (request.outline)
    return {{{reading.scale(request.outline->x, {}, "the width of " + option),
              reading.scale(request.outline->y, {}, "the height of " + option)}}};
  const auto is_usable = [&](const BinType& type) {
    return type.size.width > 0 && (type.size.height > 0 || option == "--strip");
  };
  if (circuit.stock.empty() || !std::ranges::all_of(circuit.stock, is_usable))
    throw InputError({request.design.string()},
                     "gives no container, so " + option + " needs a size");
  return circuit.stock;
}

/// The shape options overrule whatever shape the files give.
void apply_shape(const Request& request, Circuit& circuit, Reading& reading) {
  Constraints& constraints = circuit.constraints;
  std::set<std::string> options = request.shape_options;
  options.erase("--utilization");
  const std::string option = options.empty() ? "" : *options.begin();
  if (option == "--bins") {
    constraints.outline.reset();
    constraints.bins = containers(request, circuit, option, reading);
  } else if (option == "--outline" || option == "--bin") {
    constraints.outline = Rect::at({}, containers(request, circuit, option, reading).front().size);
    constraints.allows_leftovers = option == "--bin";
  } else if (request.whitespace) {
    constraints.outline =
        whitespace_outline(circuit.design, *request.whitespace, request.aspect.value_or(1));
  } else if (option == "--strip") {
    constraints.outline.reset();
    constraints.strip_width =
        request.strip ? reading.scale(*request.strip, {}, option)
                      : containers(request, circuit, option, reading).front().size.width;
  } else if (request.max_aspect) {
    constraints.outline.reset();
    constraints.max_aspect = request.max_aspect;
  }
}

/// In a comment a wrong guess at the encoding does no harm, but a name carries it into the outputs.
void doubt_names(const Design& design, const Origin& guessed, Reading& reading) {
  std::string example;
  const auto look_in = [&](const auto& things) {
    for (const auto& thing : things) {
      if (example.empty() &&
          std::ranges::any_of(thing.name, [](unsigned char byte) { return byte >= 0x80; }))
        example = thing.name;
    }
  };
  look_in(design.blocks);
  look_in(design.terminals);
  look_in(design.nets);
  look_in(design.cells);
  if (example.empty()) return;
  reading.warn(
      guessed,
      fmt::format(
          "this is not UTF-8, so it is read as Latin-1; if the name {} is wrong, save it as UTF-8",
          quote(example)));
}

/// The placers add up the areas of blocks with their margins, as they do those of bare blocks.
void require_sane_margins(const Circuit& circuit) {
  const auto& [design, constraints] = std::tie(circuit.design, circuit.constraints);
  if (constraints.rules.empty() && constraints.min_channel == 0) return;
  Constraints strict{.rules = constraints.rules};
  for (Rule& rule : strict.rules) rule.soft = false;
  const Limits limits = limits_of(design, strict);
  double area = 0;
  for (int block = 0; block < design.block_count(); ++block) {
    const Size size = grown(Rect::at({}, design.blocks[block].size),
                            limits.blocks[block].halo + (constraints.min_channel + 1) / 2)
                          .size();
    area += static_cast<double>(size.width) * static_cast<double>(size.height);
    if (size.longer() <= 2 * max_coord && area <= 2.0 * max_coord * max_coord) continue;
    throw InputError(
        fmt::format("with their halos and channels the blocks are beyond the limit of {}",
                    design.units.text(Size{2 * max_coord, max_coord})));
  }
}

void add_halos(const Request& request, Circuit& circuit, Reading& reading) {
  if (!request.halo && !request.cell_halo) return;
  const auto scaled = [&](RealPoint width, std::string_view option) {
    const Coord x = reading.scale(width.x, {}, option);
    const Coord y = reading.scale(width.y, {}, option);
    return Margins{x, y, x, y};
  };
  Halo halo{scaled(request.halo.value_or(RealPoint{}), "--halo")};
  if (request.cell_halo) halo.for_cells = scaled(*request.cell_halo, "--cell-halo");
  if (halo.for_cells &&
      (halo.for_cells->left > halo.margins.left || halo.for_cells->top > halo.margins.top) &&
      std::ranges::count(request.outputs, "def", &Output::format) > 0)
    reading.warn({}, "a DEF's HALO is no wider than --halo; only the scripts carry --cell-halo");
  Rule& rule = circuit.constraints.rules.emplace_back(
      Rule{halo, std::vector<int>(circuit.design.blocks.size())});
  std::iota(rule.blocks.begin(), rule.blocks.end(), 0);
}

void apply_options(const Request& request, const std::optional<Rect>& core, Circuit& circuit,
                   Reading& reading) {
  Design& design = circuit.design;
  Constraints& constraints = circuit.constraints;
  apply_shape(request, circuit, reading);
  if (design.chip && !core && request.command != Command::info &&
      request.command != Command::convert)
    throw InputError(
        {request.design.string()},
        "the design has neither DIEAREA nor rows, so only info and convert can take it");
  if (design.chip && core && (!constraints.outline || constraints.allows_leftovers))
    throw InputError(
        "a design with rows or a die cannot take --strip, --bin, --bins or --max-aspect");
  if (design.chip && core) constraints.outline = intersection(*constraints.outline, *core);
  constraints.rotate = request.rotate;
  // Taped-out chips have such overlaps, and they are no reason not to place the other macros.
  if (design.chip && searches(request.command) && !design.chip->library.layers.empty())
    constraints.fixed_overlap_limit =
        std::ranges::min(design.chip->library.layers, {}, &RoutingLayer::pitch).pitch;
  constraints.min_channel = reading.scale(request.min_channel.value_or(0), {}, "--min-channel");
  add_halos(request, circuit, reading);
  require_sane_margins(circuit);
  load_flow(request, circuit);
  if (request.center_pins) center_pins(design);
  if (request.scale_pads) {
    if (!constraints.outline)
      throw InputError("--pads scale needs an outline; give --outline or --whitespace");
    scale_terminals(design, *constraints.outline);
  }
}

}  // namespace

bool is_rectangle_list(const Request& request) {
  return request.command != Command::place && !request.build_design &&
         !is_circuit_file(request.design);
}

Circuit Loader::read_verilog(const Request& request, Reading& reading) {
  if (!has_loaded_ || !netlist_)
    netlist_ = verilog::read_netlist(files_, request.netlists(), request.top, library_, reading);
  verilog::FloorChoice floor{request.die,     request.utilization, request.aspect.value_or(1),
                             request.margins, request.site,        request.die_corners};
  if (floor.utilization) *floor.utilization /= request.core_growth;
  if (!request.tracks.empty())
    floor.tracks = verilog::read_track_script(request.tracks, library_, files_, reading);
  const auto def = verilog::as_def(*netlist_, floor, library_, request.design.string());
  const bool has_pads = std::ranges::any_of(netlist_->components, [](const auto& component) {
    return component.master->second.kind == MasterClass::pad;
  });
  // Otherwise no second floor follows.
  if (!request.searches_die && request.partitions.empty() && !has_pads && request.earlier.empty())
    netlist_.reset();
  if (!def->new_floor && request.command != Command::info && request.command != Command::convert)
    throw InputError({request.design.string()},
                     "a netlist has no die; give --die or --utilization");
  return read_def_circuit(def, library_, reading,
                          {request.macro_masters, false, request.pad_offset});
}

Circuit Loader::read_design(const Request& request, Reading& reading) {
  if (request.build_design) return request.build_design(reading);
  if (is_netlist_file(request.design)) return read_verilog(request, reading);
  if (is_rectangle_list(request))
    return read_rectangles(files_.open(request.design), request.instance, reading);
  return read_circuit(files_, request.design, library_, reading,
                      {request.macro_masters, request.move_fixed, request.pad_offset});
}

Loaded Loader::read_all(const Request& request, Reading& reading) {
  Loaded loaded{read_design(request, reading)};
  const Design& design = loaded.circuit.design;
  const Constraints& constraints = loaded.circuit.constraints;
  const std::optional<Rect> core = constraints.outline;
  try {
    read_partitions_and_rules(request, files_, loaded, reading);
  } catch (const InputError&) {
    reading.restart_for_covers();  // a rule may only have lacked them
    throw;
  }
  reading.restart_for_covers();
  apply_options(request, core, loaded.circuit, reading);
  load_power_grid(request, files_, loaded.circuit, reading);
  cut_netlist(request, files_, library_, loaded, reading);
  if (!request.placement.empty())
    loaded.placement = read_placement(files_, request.placement, design, library_, reading);
  if (!request.earlier.empty())
    loaded.earlier = std::make_shared<EarlierPlacement>(
        read_earlier_placement(files_, request.earlier, design, library_, reading));
  reading.restart_for_covers();
  // Another tool's placement may number its bins without listing them.
  if (loaded.placement && loaded.placement->bins.empty() && constraints.bins.size() == 1 &&
      !design.blocks.empty()) {
    loaded.placement->bins.assign(
        1 + std::ranges::max(loaded.placement->blocks, {}, &PlacedBlock::bin).bin,
        constraints.bins[0].size);
  }
  if (files_.first_guessed()) doubt_names(design, *files_.first_guessed(), reading);
  if (!has_loaded_) timing_ = load_timing(request, files_, design, reading);
  loaded.timing = timing_;
  for (const Warning& warning : reading.warnings()) {
    if (std::ranges::count(warnings_, warning) == 0) warnings_.push_back(warning);
  }
  loaded.warnings = warnings_;
  return loaded;
}

Loaded Loader::load(const Request& request) try {
  if (!has_loaded_) {
    library_ = {};
    for (const auto& path : request.lef_files) lef::read_into(library_, files_.open(path));
  }
  Loaded loaded =
      Reading::on_exact_grid([&](Reading& reading) { return read_all(request, reading); });
  has_loaded_ = true;
  return loaded;
} catch (const std::bad_alloc&) {
  throw InputError({request.design.string()},
                   "there is not enough memory to read it and the files that go with it");
}

}  // namespace quoin
