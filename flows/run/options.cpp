#include "flows/run/options.hpp"

#include <charconv>
#include <cmath>

#include <fmt/format.h>

#include "floorplan/support/names.hpp"
#include "flows/writers/writers.hpp"
#include "parsers/formats.hpp"
#include "parsers/io/lines.hpp"
#include "placers/policy/placer.hpp"

namespace quoin {
namespace {

using Word = std::string_view;

/// Thrown by the value parsers, which do not know which option they serve.
struct Expected {
  std::string what;
};

double number(Word text, double lowest, double highest) {
  const std::optional<double> value = parse_number(text);
  if (value && *value >= lowest && *value <= highest) return *value;
  throw Expected{fmt::format("a number from {} to {}", lowest, highest)};
}

template <class Integer>
Integer whole(Word text, Integer lowest, Integer highest) {
  Integer value = 0;
  const auto [stop, error] = std::from_chars(text.begin(), text.end(), value);
  if (error == std::errc{} && stop == text.end() && value >= lowest && value <= highest)
    return value;
  throw Expected{fmt::format("a whole number from {} to {}", lowest, highest)};
}

RealPoint dimensions(Word text) {
  const std::size_t cross = text.find_first_of("xX");
  const auto width = parse_number(text.substr(0, cross));
  const auto height = cross == Word::npos ? std::nullopt : parse_number(text.substr(cross + 1));
  if (width && height && *width > 0 && *height > 0) return {*width, *height};
  throw Expected{"a positive width and height, such as 1200x800"};
}

RealPoint margins(Word text) {
  const std::size_t cross = text.find_first_of("xX");
  const double x = number(text.substr(0, cross), 0, 1e9);
  return {x, cross == Word::npos ? x : number(text.substr(cross + 1), 0, 1e9)};
}

std::vector<double> lengths(Word text) {
  std::vector<Word> words;
  split_words(text, ",", words);
  std::vector<double> all(words.size());
  std::ranges::transform(words, all.begin(), [](Word word) { return number(word, 0, 1e9); });
  return all;
}

std::array<double, 4> four_margins(Word text) {
  const std::vector<double> all = lengths(text);
  if (all.size() == 1) return {all[0], all[0], all[0], all[0]};
  if (all.size() == 4) return {all[0], all[1], all[2], all[3]};
  throw Expected{"one length, or four for left, bottom, right and top"};
}

std::vector<RealPoint> corners(Word text) {
  constexpr std::size_t most_corners = 1000;
  const std::vector<double> all = lengths(text);
  if (all.size() % 2 != 0 || all.size() < 8 || all.size() > 2 * most_corners)
    throw Expected{fmt::format("an x and a y for each of 4 to {} corners", most_corners)};
  std::vector<RealPoint> points;
  for (std::size_t at = 0; at < all.size(); at += 2) points.push_back({all[at], all[at + 1]});
  return points;
}

LayerNames two_layers(Word text) {
  const std::size_t comma = text.find_first_of(", ");
  if (comma == Word::npos || comma == 0 || comma + 1 == text.size())
    throw Expected{"two layers, such as metal2,metal7"};
  return {std::string(text.substr(0, comma)), std::string(text.substr(comma + 1))};
}

std::pair<LayerNames, double> layer_adjustment(Word text) {
  const std::size_t equals = text.rfind('=');
  const Word layers = text.substr(0, equals);
  const auto share = equals == Word::npos ? std::nullopt : parse_number(text.substr(equals + 1));
  if (layers.empty() || !share || *share < 0 || *share > 1)
    throw Expected{"layers and a share from 0 to 1, such as metal2,metal3=0.5"};
  const bool is_one = layers.find_first_of(", ") == Word::npos;
  return {is_one ? LayerNames{std::string(layers), std::string(layers)} : two_layers(layers),
          *share};
}

std::pair<std::string, double> layer_resistance(Word text) {
  const std::size_t equals = text.rfind('=');
  if (equals == Word::npos || equals == 0)
    throw Expected{"a layer and its ohms, such as metal4=1.5"};
  return {std::string(text.substr(0, equals)), number(text.substr(equals + 1), 1e-6, 1e6)};
}

WireRc wire_rc(Word text) {
  // The C++ interface parts two numbers by an x.
  const std::size_t comma = text.find_first_of(", x");
  if (comma == Word::npos) throw Expected{"ohms and femtofarads a micron, such as 3.6,0.1"};
  return {number(text.substr(0, comma), 0, 1e6), number(text.substr(comma + 1), 0, 1e6)};
}

int choice(Word text, const std::vector<Word>& choices) {
  const auto at = std::ranges::find(choices, text);
  if (at != choices.end()) return static_cast<int>(at - choices.begin());
  throw Expected{fmt::format("one of {}{}", fmt::join(choices, ", "), did_you_mean(text, choices))};
}

constexpr std::array table{
    Option{"outline", "WxH", OptionGroup::shape,
           "Everything must fit in this box, lower left at (0, 0)",
           [](Request& r, Word v) { r.shape.outline = dimensions(v); }},
    Option{"whitespace", "P", OptionGroup::shape,
           "An outline with P percent more area than the blocks",
           [](Request& r, Word v) { r.shape.whitespace = number(v, 0, 1e6); }},
    Option{"aspect", "R", OptionGroup::problem,
           "Width over height of the outline of --whitespace or --utilization (default 1)",
           [](Request& r, Word v) { r.shape.aspect = number(v, 0.001, 1000); }},
    Option{"max-aspect", "R", OptionGroup::shape,
           "No outline, but the longer side at most R times the shorter",
           [](Request& r, Word v) { r.shape.max_aspect = number(v, 1, 1e9); }},
    Option{"strip", "W", OptionGroup::shape, "Fixed width, least height",
           [](Request& r, Word v) {
             if (v != "file") r.shape.strip = number(v, 0.0001, 1e9);
           }},
    Option{"bin", "WxH", OptionGroup::shape,
           "Fill one bin as fully as possible; leftovers are no error",
           [](Request& r, Word v) {
             if (v != "file") r.shape.outline = dimensions(v);
           }},
    Option{"bins", "[WxH]", OptionGroup::shape,
           "As few bins as possible, of this size or of the file's stock",
           [](Request& r, Word v) {
             if (v != "file") r.shape.outline = dimensions(v);
           }},
    Option{"die", "WxH", OptionGroup::shape, "For a netlist: the die",
           [](Request& r, Word v) { r.floor.die = dimensions(v); }},
    Option{"die-polygon", "X,Y,X,Y,...", OptionGroup::shape,
           "For a netlist: a rectilinear die, by its corners",
           [](Request& r, Word v) { r.floor.die_corners = corners(v); }},
    Option{"utilization", "P|auto", OptionGroup::shape,
           "For a netlist: the core's fill in percent, or the most that routes",
           [](Request& r, Word v) {
             r.floor.searches_die = v == "auto";
             r.floor.utilization = r.floor.searches_die ? 50 : number(v, 1, 100);
           }},
    Option{"margin", "D|L,B,R,T", OptionGroup::problem,
           "For a netlist: from the core to the die (default four rows)",
           [](Request& r, Word v) { r.floor.margins = four_margins(v); }},
    Option{"pad-offset", "D", OptionGroup::problem,
           "From the die's edge to the pads, for a seal ring and bond pads (default 0)",
           [](Request& r, Word v) { r.floor.pad_offset = number(v, 0, 1e5); }},
    Option{"pad-pitch", "D", OptionGroup::problem,
           "The least distance between the middles of neighbouring pads",
           [](Request& r, Word v) { r.rules.pad_pitch = number(v, 0, 1e5); }},
    Option{"pinout", "FILE", OptionGroup::problem,
           "The package's pin-out, as a CSV of the pads' sides and numbers",
           [](Request& r, Word v) { r.input.pinout = v; }},
    Option{"tracks", "FILE", OptionGroup::problem,
           "For a netlist: a script of make_tracks commands (default: from the LEF)",
           [](Request& r, Word v) { r.floor.tracks = v; }},
    Option{"site", "NAME", OptionGroup::problem, "For a netlist: the rows' site",
           [](Request& r, Word v) { r.floor.site = v; }},
    Option{"top", "NAME", OptionGroup::problem,
           "For a netlist: the top module (default: the one that nothing uses)",
           [](Request& r, Word v) { r.input.top = v; }},
    Option{"verilog", "FILE", OptionGroup::problem, "A further file of a netlist; repeatable",
           [](Request& r, Word v) { r.input.more_netlists.emplace_back(v); }},
    Option{"instance", "N", OptionGroup::problem, "Which instance of a .2bp file, from 1",
           [](Request& r, Word v) { r.input.instance = whole(v, 1, 1'000'000); }},
    Option{"constraints", "FILE", OptionGroup::problem, "A constraint file; repeatable",
           [](Request& r, Word v) { r.input.constraint_files.emplace_back(v); }},
    Option{"lef", "FILE", OptionGroup::problem, "A LEF for a DEF design; repeatable, in any order",
           [](Request& r, Word v) { r.input.lef_files.emplace_back(v); }},
    Option{"lib", "FILE", OptionGroup::problem, "A Liberty file; repeatable",
           [](Request& r, Word v) { r.timing.lib_files.emplace_back(v); }},
    Option{"sdc", "FILE", OptionGroup::problem,
           "Timing constraints; with --lib, placement is timing-driven",
           [](Request& r, Word v) { r.timing.sdc_files.emplace_back(v); }},
    Option{"macro", "PATTERN", OptionGroup::problem,
           "Masters that are macros whatever their CLASS; repeatable",
           [](Request& r, Word v) { r.input.macro_masters.emplace_back(v); }},
    Option{"partition", "PATTERN", OptionGroup::problem,
           "Module instances, or names with a prefix, that become a block; repeatable",
           [](Request& r, Word v) { r.input.partitions.emplace_back(v); }},
    Option{"move-fixed", "", OptionGroup::problem, "Macros that the DEF has FIXED may move",
           [](Request& r, Word) { r.input.move_fixed = true; }},
    Option{"halo", "D|XxY", OptionGroup::problem, "Keep at least this much free around every block",
           [](Request& r, Word v) { r.rules.halo = margins(v); }},
    Option{"cell-halo", "D|XxY", OptionGroup::problem,
           "Standard cells keep this far from every macro (default: --halo)",
           [](Request& r, Word v) { r.rules.cell_halo = margins(v); }},
    Option{"power-grid", "FILE", OptionGroup::problem,
           "A script of pdngen commands, whose straps must reach every macro and row",
           [](Request& r, Word v) { r.power.script = v; }},
    Option{"supply-points", "FILE", OptionGroup::problem,
           "Where current enters the grid, as a CSV of net, x and y",
           [](Request& r, Word v) { r.power.supply_points = v; }},
    Option{"activity", "F", OptionGroup::problem,
           "Transitions of each data net in a clock period (default 0.1)",
           [](Request& r, Word v) { r.power.activity = number(v, 0, 2); }},
    Option{"max-drop", "P", OptionGroup::problem,
           "The most that a supply may drop, in percent of its voltage",
           [](Request& r, Word v) {
             r.power.max_drop =
                 number(v.substr(0, v.size() - (v.ends_with('%') ? 1 : 0)), 0.0001, 100);
           }},
    Option{"layer-resistance", "LAYER=R", OptionGroup::problem,
           "Ohms of a micron of wire, or of one cut (default: from the LEF); repeatable",
           [](Request& r, Word v) { r.flow.layer_resistances.push_back(layer_resistance(v)); }},
    Option{"row-halo", "D|XxY", OptionGroup::problem,
           "How far from a macro the flow cuts the rows (default 2)",
           [](Request& r, Word v) { r.power.row_halo = margins(v); }},
    Option{"openroad", "YEAR", OptionGroup::problem,
           "Rows and straps are cut as by OpenROAD of that year (default 2025)",
           [](Request& r, Word v) { r.power.openroad_year = whole(v, 2020, 2100); }},
    Option{"min-channel", "D", OptionGroup::problem,
           "A gap between halos, or to the edge, is closed or this wide",
           [](Request& r, Word v) { r.rules.min_channel = number(v, 0, 1e9); }},
    Option{"cell-density", "D", OptionGroup::problem,
           "How densely standard cells may pack (default 0.75, or 1 with no routing layers)",
           [](Request& r, Word v) { r.flow.cell_density = number(v, 0.05, 1); }},
    Option{"density-addon", "F", OptionGroup::problem,
           "Instead: this share of the way from the least density that fits to 1",
           [](Request& r, Word v) { r.flow.density_addon = number(v, 0, 1); }},
    Option{"cell-padding", "SITES", OptionGroup::problem,
           "What the flow's global placer adds on each side of a cell",
           [](Request& r, Word v) { r.flow.cell_padding = whole(v, 0, 1000); }},
    Option{"routing-layers", "LOW,HIGH", OptionGroup::problem,
           "The layers that signals may use (default: all but the lowest)",
           [](Request& r, Word v) { r.flow.routing_layers = two_layers(v); }},
    Option{"layer-adjustment", "LOW,HIGH=F", OptionGroup::problem,
           "The share of those layers' tracks that the router holds back; repeatable",
           [](Request& r, Word v) { r.flow.layer_adjustments.push_back(layer_adjustment(v)); }},
    Option{"wire-rc", "R,C", OptionGroup::problem,
           "Ohms and femtofarads a micron of wire (default: from the LEF)",
           [](Request& r, Word v) { r.flow.wire_rc = wire_rc(v); }},
    Option{"pin-layers", "H,V", OptionGroup::problem,
           "The layers of I/O pins (default: the middle of the stack)",
           [](Request& r, Word v) { r.flow.pin_layers = two_layers(v); }},
    Option{"from", "FILE", OptionGroup::search,
           "An earlier placement, of which all that still fits stays",
           [](Request& r, Word v) { r.input.earlier = v; }},
    Option{"place-pins", "", OptionGroup::search, "Also place the unplaced I/O pins",
           [](Request& r, Word) { r.search.place_pins = true; }},
    Option{"write-cells", "", OptionGroup::output, "The DEF also has the cells' rough places",
           [](Request& r, Word) { r.output.write_cells = true; }},
    Option{"estimate", "", OptionGroup::output,
           "Place the cells roughly to measure a given macro placement",
           [](Request& r, Word) { r.report.estimate = true; }},
    Option{"explain", "PATTERN", OptionGroup::output,
           "Give the dataflow and the costs of these macros; repeatable",
           [](Request& r, Word v) { r.report.explained.emplace_back(v); }},
    Option{"strict", "", OptionGroup::output,
           "Any warning about the input or the placement makes the exit status 1",
           [](Request& r, Word) { r.report.strict = true; }},
    Option{"allow", "KIND", OptionGroup::output,
           "Waive violations of this kind: power, short, pads or drop; repeatable",
           [](Request& r, Word v) {
             r.report.allowed.emplace(
                 waivable_kinds.at(choice(v, {waivable_kinds.begin(), waivable_kinds.end()})));
           }},
    Option{"no-rotate", "", OptionGroup::problem, "No quarter turns",
           [](Request& r, Word) { r.rules.rotate = false; }},
    Option{"mirror", "", OptionGroup::problem,
           "Macros may be mirrored either way, whatever their SYMMETRY",
           [](Request& r, Word) { r.flow.mirrors_all = true; }},
    Option{"pads", "fixed|scale", OptionGroup::problem,
           "Terminals stay (default), or are mapped onto the outline",
           [](Request& r, Word v) {
             r.rules.scale_pads = choice(v, {"fixed", "scale"}) == 1;
           }},
    Option{"pins", "offsets|centers", OptionGroup::problem,
           "Pins are where the file has them (default), or at centres",
           [](Request& r, Word v) {
             r.rules.center_pins = choice(v, {"offsets", "centers"}) == 1;
           }},

    Option{"objective", "area|wirelength|balanced", OptionGroup::search,
           "Default: wirelength with an outline, balanced without, area with no nets",
           [](Request& r, Word v) {
             r.search.objective =
                 static_cast<Objective>(choice(v, {"area", "wirelength", "balanced"}));
           }},
    Option{"placer", "NAME", OptionGroup::search,
           "auto (default), seminorm, a0, a1, mera, pems, exact or segments",
           [](Request& r, Word v) { r.search.placer = placer_names()[choice(v, placer_names())]; }},
    Option{"device", "auto|cpu|cuda", OptionGroup::search, "Where PEMS runs",
           [](Request& r, Word v) {
             r.search.device = static_cast<Device>(choice(v, {"auto", "cpu", "cuda"}));
           }},
    Option{"all", "", OptionGroup::search, "With --placer exact: list every optimal box",
           [](Request& r, Word) { r.search.all_boxes = true; }},
    Option{"borders-first", "", OptionGroup::search,
           "With --placer segments: corners and borders first",
           [](Request& r, Word) { r.search.borders_first = true; }},
    Option{"candidates", "N", OptionGroup::search,
           "N floorplans as FILE-1 and on: densest first, or on a chip the best",
           [](Request& r, Word v) { r.search.candidates = whole(v, 1, 100); }},
    Option{"searches", "N", OptionGroup::search,
           "The best of N whole searches, with seeds counting up from --seed",
           [](Request& r, Word v) { r.search.searches = whole(v, 1, 100'000); }},
    Option{"effort", "N", OptionGroup::search,
           "A fixed, repeatable amount of work, 1 to 10 (default 5)",
           [](Request& r, Word v) { r.search.effort = whole(v, 1, 10); }},
    Option{"time", "S", OptionGroup::search, "Use about S seconds of wall clock instead",
           [](Request& r, Word v) { r.search.seconds = number(v, 0.001, 1e7); }},
    Option{"seed", "N", OptionGroup::search, "Default 1",
           [](Request& r, Word v) { r.search.seed = whole<std::uint64_t>(v, 0, UINT64_MAX); }},
    Option{"threads", "N", OptionGroup::search, "Default: all cores",
           [](Request& r, Word v) { r.search.threads = whole(v, 1, 4096); }},

    Option{"output", "FILE", OptionGroup::output, "Repeatable; the extension picks the format",
           [](Request& r, Word v) {
             r.output.files.push_back({format_for(v), v});
           }},
    Option{"export", "TOOL=FILE", OptionGroup::output,
           "bonding, drop, innovus, librelane, openroad, openlane, pdngen, pinout, slacks, or "
           "blocks or "
           "partitions with a folder; repeatable",
           [](Request& r, Word v) {
             const std::vector<Word> tools{"innovus", "librelane", "openroad", "openlane",
                                           "pdngen",  "pinout",    "slacks",   "partitions",
                                           "blocks",  "bonding",   "drop"};
             const std::size_t equals = v.find('=');
             if (equals == Word::npos || equals + 1 == v.size())
               throw Expected{"a tool and a file, such as innovus=macros.tcl"};
             r.output.files.push_back(
                 {std::string(tools[choice(v.substr(0, equals), tools)]), v.substr(equals + 1)});
           }},
    Option{"verbose", "", OptionGroup::search,
           "Log each stage of the search, with its cost terms, to standard error",
           [](Request& r, Word) { r.search.verbose = true; }},
    Option{"quiet", "", OptionGroup::general, "No progress line and no summary",
           [](Request& r, Word) { r.report.quiet = true; }},
};

}  // namespace

bool Option::applies_to(Command command) const {
  if (name == "threads") return command != Command::info;
  if (group == OptionGroup::search) return searches(command);
  return group != OptionGroup::output || command != Command::info;
}

std::span<const Option> options() {
  return table;
}

const Option& option_named(std::string_view name) {
  const auto* const option = std::ranges::find(table, name, &Option::name);
  if (option != table.end()) return *option;
  Suggestion suggestion(name);
  for (const Option& known : table) suggestion.consider(known.name);
  throw InputError(fmt::format("there is no option {}{}", quote(name), suggestion.text()));
}

void set_option(Request& request, std::string_view name, std::string_view value) {
  const Option& option = option_named(name);
  try {
    option.set(request, value);
    // A grid that is planned for an export is one that the macros are placed under.
    if (!is_one_of(name, "output", "quiet", "verbose", "threads", "explain") &&
        (name != "export" || value.starts_with("pdngen=")))
      request.given.push_back({std::string(name), option.value.empty()
                                                      ? std::nullopt
                                                      : std::optional<std::string>(value)});
    if (option.group == OptionGroup::shape) request.shape.given.insert("--" + std::string(name));
  } catch (const Expected& expected) {
    throw InputError(fmt::format("--{} is {}, but takes {}", name, quote(value), expected.what));
  }
}

void validate(const Request& request) {
  std::set<std::string> shapes = request.shape.given;
  // With partitions, --utilization sizes those, and the floor only if nothing else does.
  const bool has_partitions = !request.input.partitions.empty();
  if (has_partitions && !request.floor.searches_die) shapes.erase("--utilization");
  if (has_partitions && request.command != Command::place && request.command != Command::info)
    throw InputError(
        "only place and info take --partition; check the DEF that has their regions instead");
  if (!request.input.earlier.empty() &&
      (request.floor.searches_die || shapes.contains("--bin") || shapes.contains("--bins")))
    throw InputError("--from cannot go with --utilization auto, --bin or --bins");
  if (shapes.size() > 1)
    throw InputError(
        fmt::format("{} each set the floorplan's shape; give one", fmt::join(shapes, " and ")));
  const bool is_for_netlist = request.floor.die || !request.floor.die_corners.empty() ||
                              !request.floor.tracks.empty() || request.floor.searches_die ||
                              (request.floor.utilization && !has_partitions) ||
                              request.floor.margins || !request.floor.site.empty() ||
                              !request.input.top.empty() || !request.input.more_netlists.empty();
  if (is_for_netlist && !is_netlist_file(request.input.design))
    throw InputError(
        "--die, --die-polygon, --utilization, --margin, --site, --tracks, --top and --verilog need "
        "a .v netlist");
  if (request.shape.aspect && !request.shape.whitespace && !request.floor.utilization) {
    throw InputError("--aspect shapes the outline of --whitespace; without one, use --max-aspect");
  }
  if (request.search.all_boxes && request.search.placer != "exact")
    throw InputError("--all needs --placer exact");
  if (request.search.borders_first && request.search.placer != "segments")
    throw InputError("--borders-first needs --placer segments");
  if (request.search.device == Device::cuda && request.search.placer != "pems")
    throw InputError("--device cuda needs --placer pems: no other placer runs on a GPU");
  if (shapes.contains("--bins") &&
      (request.rules.min_channel || request.command == Command::legalize))
    throw InputError("--bins cannot go with --min-channel or legalize");
  if (request.flow.cell_density && request.flow.density_addon)
    throw InputError("--cell-density and --density-addon each set the cells' density; give one");
  if (request.search.effort && request.search.seconds)
    throw InputError("--effort and --time each set the amount of work; give one");
}

}  // namespace quoin
