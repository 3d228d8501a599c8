#include "flows/run/load.hpp"

#include <cmath>
#include <numeric>
#include <tuple>

#include "flows/run/load_timing.hpp"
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

Circuit read_verilog(const Request& request, Files& files, const lef::Library& library,
                     Reading& reading) {
  std::vector paths{request.design};
  paths.insert(paths.end(), request.more_netlists.begin(), request.more_netlists.end());
  const auto def = verilog::as_def(
      verilog::read_netlist(files, paths, request.top, library, reading),
      {request.die,
       request.utilization ? std::optional(*request.utilization / request.core_growth)
                           : std::nullopt,
       request.aspect.value_or(1), request.margin, request.site},
      library, request.design.string());
  if (!def->new_floor && request.command != Command::info && request.command != Command::convert)
    throw InputError({request.design.string()},
                     "a netlist has no die; give --die or --utilization");
  return read_def_circuit(def, library, reading, {request.macro_masters});
}

Circuit read_design(const Request& request, Files& files, const lef::Library& library,
                    Reading& reading) {
  if (request.build_design) return request.build_design(reading);
  if (is_netlist_file(request.design)) return read_verilog(request, files, library, reading);
  if (is_rectangle_list(request))
    return read_rectangles(files.open(request.design), request.instance, reading);
  return read_circuit(files, request.design, library, reading,
                      {request.macro_masters, request.move_fixed});
}

}  // namespace

bool is_rectangle_list(const Request& request) {
  return request.command != Command::place && !request.build_design &&
         !is_circuit_file(request.design);
}

Loaded load(const Request& request, Files& files) try {
  lef::Library library;
  for (const auto& path : request.lef_files) lef::read_into(library, files.open(path));
  return Reading::on_exact_grid([&](Reading& reading) {
    Loaded loaded{read_design(request, files, library, reading)};
    Design& design = loaded.circuit.design;
    Constraints& constraints = loaded.circuit.constraints;
    const std::optional<Rect> core = constraints.outline;
    read_partitions_and_rules(request, files, loaded, reading);
    apply_shape(request, loaded.circuit, reading);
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
    if (request.halo) {
      const Coord x = reading.scale(request.halo->x, {}, "--halo");
      const Coord y = reading.scale(request.halo->y, {}, "--halo");
      Rule& rule = constraints.rules.emplace_back(
          Rule{Halo{.margins = {x, y, x, y}, .keeps_cells_out = false},
               std::vector<int>(design.blocks.size())});
      std::iota(rule.blocks.begin(), rule.blocks.end(), 0);
    }
    require_sane_margins(loaded.circuit);
    if (request.center_pins) center_pins(design);
    if (request.scale_pads) {
      if (!constraints.outline)
        throw InputError("--pads scale needs an outline; give --outline or --whitespace");
      scale_terminals(design, *constraints.outline);
    }
    if (!request.placement.empty())
      loaded.placement = read_placement(files, request.placement, design, library, reading);
    // Another tool's placement may number its bins without listing them.
    if (loaded.placement && loaded.placement->bins.empty() && constraints.bins.size() == 1 &&
        !design.blocks.empty()) {
      loaded.placement->bins.assign(
          1 + std::ranges::max(loaded.placement->blocks, {}, &PlacedBlock::bin).bin,
          constraints.bins[0].size);
    }
    if (files.first_guessed()) doubt_names(design, *files.first_guessed(), reading);
    loaded.timing = load_timing(request, files, design, reading);
    loaded.warnings = reading.warnings();
    return loaded;
  });
} catch (const std::bad_alloc&) {
  throw InputError({request.design.string()},
                   "there is not enough memory to read it and the files that go with it");
}

}  // namespace quoin
