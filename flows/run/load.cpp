#include "flows/run/load.hpp"

#include <cmath>
#include <tuple>

#include "floorplan/chip/ring_layout.hpp"
#include "flows/load/kept_pinout.hpp"
#include "flows/load/load_flow.hpp"
#include "flows/load/load_power.hpp"
#include "flows/load/load_timing.hpp"
#include "flows/run/partitions.hpp"
#include "parsers/formats.hpp"
#include "parsers/io/encoding.hpp"
#include "parsers/lists/rectangles.hpp"
#include "parsers/rules/pinout_file.hpp"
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
std::vector<BinType> containers(const ShapeOptions& options, const Origin& file,
                                const Circuit& circuit, const std::string& option,
                                Reading& reading) {
  if (options.outline)
    return {{{reading.scale(options.outline->x, {}, "the width of " + option),
              reading.scale(options.outline->y, {}, "the height of " + option)}}};
  const auto is_usable = [&](const BinType& type) {
    return type.size.width > 0 && (type.size.height > 0 || option == "--strip");
  };
  if (circuit.stock.empty() || !std::ranges::all_of(circuit.stock, is_usable))
    throw InputError(file, "gives no container, so " + option + " needs a size");
  return circuit.stock;
}

/// The shape options overrule whatever shape the files give.
void apply_shape(const ShapeOptions& options, const Origin& file, Circuit& circuit,
                 Reading& reading) {
  Constraints& constraints = circuit.constraints;
  std::set<std::string> given = options.given;
  given.erase("--utilization");
  const std::string option = given.empty() ? "" : *given.begin();
  if (option == "--bins") {
    constraints.outline.reset();
    constraints.bins = containers(options, file, circuit, option, reading);
  } else if (option == "--outline" || option == "--bin") {
    constraints.outline =
        Rect::at({}, containers(options, file, circuit, option, reading).front().size);
    constraints.allows_leftovers = option == "--bin";
  } else if (options.whitespace) {
    constraints.outline =
        whitespace_outline(circuit.design, *options.whitespace, options.aspect.value_or(1));
  } else if (option == "--strip") {
    constraints.outline.reset();
    constraints.strip_width =
        options.strip ? reading.scale(*options.strip, {}, option)
                      : containers(options, file, circuit, option, reading).front().size.width;
  } else if (options.max_aspect) {
    constraints.outline.reset();
    constraints.max_aspect = options.max_aspect;
  }
}

/// Other bytes do no harm in a comment, but a name would carry them into the outputs.
void require_utf8_names(const Design& design, Files& files) {
  const auto look_in = [&](const auto& things) {
    for (const auto& thing : things) {
      const std::string& name = thing.name;
      if (std::ranges::all_of(name, isascii) || as_utf8(name) == name) continue;
      Origin origin;
      for (const std::filesystem::path& path : files.opened()) {
        const Source source = files.open(path);
        if (const std::size_t at = source.text().find(name); at != std::string_view::npos)
          origin = source.origin_of(source.text().substr(at));
      }
      throw InputError(origin, fmt::format("the name {} is not UTF-8; save the file as UTF-8",
                                           quote(as_utf8(name))));
    }
  };
  look_in(design.blocks);
  look_in(design.terminals);
  look_in(design.nets);
  look_in(design.cells);
}

/// The placers add up the areas of blocks with their margins, as they do those of bare blocks.
void require_sane_margins(const Circuit& circuit) {
  const auto& [design, constraints] = std::tie(circuit.design, circuit.constraints);
  if (constraints.rules.empty() && constraints.min_channel == 0) return;
  Constraints strict{.rules = constraints.rules};
  for (Rule& rule : strict.rules) rule.soft = false;
  const PlacementBounds limits = limits_of(design, strict);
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
  if (!request.rules.halo && !request.rules.cell_halo) return;
  const auto scaled = [&](RealPoint width, std::string_view option) {
    const Coord x = reading.scale(width.x, {}, option);
    const Coord y = reading.scale(width.y, {}, option);
    return Margins{x, y, x, y};
  };
  Halo halo{scaled(request.rules.halo.value_or(RealPoint{}), "--halo")};
  if (request.rules.cell_halo) halo.for_cells = scaled(*request.rules.cell_halo, "--cell-halo");
  if (halo.for_cells &&
      (halo.for_cells->left > halo.margins.left || halo.for_cells->top > halo.margins.top) &&
      request.output.has("def"))
    reading.warn({}, "a DEF's HALO is no wider than --halo; only the scripts carry --cell-halo");
  Rule& rule = circuit.constraints.rules.emplace_back(Rule{halo});
  for (int block = 0; block < circuit.design.block_count(); ++block) {
    if (!circuit.design.blocks[block].is_outside_core) rule.blocks.push_back(block);
  }
}

void add_pin_out(const Request& request, Files& files, Circuit& circuit, Reading& reading) {
  if (!request.input.pinout.empty())
    read_pinout_file(files.open(request.input.pinout), circuit, reading);
  circuit.constraints.pin_out.pitch =
      reading.scale(request.rules.pad_pitch.value_or(0), {}, "--pad-pitch");
  if (request.rules.pad_pitch && ring_of(circuit.design) == nullptr)
    reading.warn({}, "--pad-pitch has no effect, as the design has no pads");
}

void apply_options(const Request& request, const std::optional<Rect>& core, Circuit& circuit,
                   Reading& reading) {
  Design& design = circuit.design;
  Constraints& constraints = circuit.constraints;
  apply_shape(request.shape, {request.input.design.string()}, circuit, reading);
  if (design.chip && !core && request.command != Command::info &&
      request.command != Command::convert)
    throw InputError(
        {request.input.design.string()},
        "the design has neither DIEAREA nor rows, so only info and convert can take it");
  if (design.chip && core && (!constraints.outline || constraints.allows_leftovers))
    throw InputError(
        "a design with rows or a die cannot take --strip, --bin, --bins or --max-aspect");
  if (design.chip && core) constraints.outline = intersection(*constraints.outline, *core);
  constraints.rotate = request.rules.rotate;
  // Taped-out chips have such overlaps, and they are no reason not to place the other macros.
  if (design.chip && searches(request.command) && !design.chip->library.layers.empty())
    constraints.fixed_overlap_limit =
        std::ranges::min(design.chip->library.layers, {}, &RoutingLayer::pitch).pitch;
  constraints.min_channel =
      reading.scale(request.rules.min_channel.value_or(0), {}, "--min-channel");
  add_halos(request, circuit, reading);
  require_sane_margins(circuit);
  load_flow(request.flow, request.floor.searches_die, circuit);
  if (request.rules.center_pins) center_pins(design);
  if (request.rules.scale_pads) {
    if (!constraints.outline)
      throw InputError("--pads scale needs an outline; give --outline or --whitespace");
    scale_terminals(design, *constraints.outline);
  }
}

}  // namespace

bool is_rectangle_list(const Request& request) {
  return request.command != Command::place && !request.input.build_design &&
         !is_circuit_file(request.input.design);
}

Circuit Loader::read_verilog(const Request& request, Reading& reading) {
  if (!has_loaded_ || !netlist_)
    netlist_ = verilog::read_netlist(files_, request.input.netlists(), request.input.top, library_,
                                     reading);
  verilog::FloorChoice floor{
      request.floor.die,     request.floor.utilization, request.shape.aspect.value_or(1),
      request.floor.margins, request.floor.site,        request.floor.die_corners};
  if (floor.utilization) *floor.utilization /= request.floor.core_growth;
  if (!request.floor.tracks.empty())
    floor.tracks = verilog::read_track_script(request.floor.tracks, library_, files_, reading);
  const auto def = verilog::as_def(*netlist_, floor, library_, request.input.design.string());
  const bool has_pads = std::ranges::any_of(netlist_->components, [](const auto& component) {
    return component.master->second.kind == MasterClass::pad;
  });
  // Otherwise no second floor follows.
  if (!request.floor.searches_die && request.input.partitions.empty() && !has_pads &&
      request.input.earlier.empty())
    netlist_.reset();
  if (!def->new_floor && request.command != Command::info && request.command != Command::convert)
    throw InputError({request.input.design.string()},
                     "a netlist has no die; give --die or --utilization");
  return read_def_circuit(def, library_, reading,
                          {request.input.macro_masters, false, request.floor.pad_offset});
}

Circuit Loader::read_design(const Request& request, Reading& reading) {
  if (request.input.build_design) return request.input.build_design(reading);
  if (is_netlist_file(request.input.design)) return read_verilog(request, reading);
  if (is_rectangle_list(request))
    return read_rectangles(files_.open(request.input.design), request.input.instance, reading);
  return read_circuit(
      files_, request.input.design, library_, reading,
      {request.input.macro_masters, request.input.move_fixed, request.floor.pad_offset});
}

Loaded Loader::read_all(const Request& request, Reading& reading) {
  Loaded loaded{read_design(request, reading)};
  const Design& design = loaded.circuit.design;
  const Constraints& constraints = loaded.circuit.constraints;
  const std::optional<Rect> core = constraints.outline;
  require_utf8_names(design, files_);
  try {
    read_partitions_and_rules(request.input, files_, loaded, reading);
  } catch (const InputError&) {
    reading.restart_for_covers();  // a rule may only have lacked them
    throw;
  }
  reading.restart_for_covers();
  apply_options(request, core, loaded.circuit, reading);
  add_pin_out(request, files_, loaded.circuit, reading);
  load_power_grid(request.power, request.output.has("pdngen"), files_, loaded.circuit, reading);
  cut_netlist(request.input, files_, library_, loaded, reading);
  if (!request.input.placement.empty())
    loaded.placement = read_placement(files_, request.input.placement, design, library_, reading);
  if (!request.input.earlier.empty())
    loaded.earlier = std::make_shared<EarlierPlacement>(
        read_earlier_placement(files_, request.input.earlier, design, library_, reading));
  if (loaded.earlier && searches(request.command))
    keep_pinout(design, *loaded.earlier, {request.input.earlier.string()},
                loaded.circuit.constraints);
  reading.restart_for_covers();
  // Another tool's placement may number its bins without listing them.
  if (loaded.placement && loaded.placement->bins.empty() && constraints.bins.size() == 1 &&
      !design.blocks.empty()) {
    loaded.placement->bins.assign(
        1 + std::ranges::max(loaded.placement->blocks, {}, &PlacedBlock::bin).bin,
        constraints.bins[0].size);
  }
  if (!has_loaded_)
    timing_ = load_timing(request.timing, {request.input.design.string()}, files_, design, reading);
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
    for (const auto& path : request.input.lef_files) lef::read_into(library_, files_.open(path));
  }
  Loaded loaded =
      Reading::on_exact_grid([&](Reading& reading) { return read_all(request, reading); });
  has_loaded_ = true;
  return loaded;
} catch (const std::bad_alloc&) {
  throw InputError({request.input.design.string()},
                   "there is not enough memory to read it and the files that go with it");
}

}  // namespace quoin
