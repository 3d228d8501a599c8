#include "flows/options.hpp"

#include <charconv>
#include <cmath>

#include <fmt/format.h>

#include "floorplan/names.hpp"
#include "flows/writers/writers.hpp"
#include "parsers/source.hpp"
#include "placers/placer.hpp"

namespace quoin {
namespace {

using Text = std::string_view;

/// Thrown by the value parsers, which do not know which option they serve.
struct Expected {
  std::string what;
};

double number(Text text, double lowest, double highest) {
  const std::optional<double> value = parse_number(text);
  if (value && *value >= lowest && *value <= highest) return *value;
  throw Expected{fmt::format("a number from {} to {}", lowest, highest)};
}

template <class Integer>
Integer whole(Text text, Integer lowest, Integer highest) {
  Integer value = 0;
  const auto [stop, error] = std::from_chars(text.begin(), text.end(), value);
  if (error == std::errc{} && stop == text.end() && value >= lowest && value <= highest)
    return value;
  throw Expected{fmt::format("a whole number from {} to {}", lowest, highest)};
}

Spot dimensions(Text text) {
  const std::size_t cross = text.find_first_of("xX");
  const auto width = parse_number(text.substr(0, cross));
  const auto height = cross == Text::npos ? std::nullopt : parse_number(text.substr(cross + 1));
  if (width && height && *width > 0 && *height > 0) return {*width, *height};
  throw Expected{"a positive width and height, such as 1200x800"};
}

int choice(Text text, const std::vector<Text>& choices) {
  const auto at = std::ranges::find(choices, text);
  if (at != choices.end()) return static_cast<int>(at - choices.begin());
  throw Expected{fmt::format("one of {}{}", fmt::join(choices, ", "), did_you_mean(text, choices))};
}

using enum OptionGroup;

constexpr std::array table{
    Option{"outline", "WxH", shape, "Everything must fit in this box, lower left at (0, 0)",
           [](Request& r, Text v) { r.outline = dimensions(v); }},
    Option{"whitespace", "P", shape, "An outline with P percent more area than the blocks",
           [](Request& r, Text v) { r.whitespace = number(v, 0, 1e6); }},
    Option{"aspect", "R", problem, "Width over height of the --whitespace outline (default 1)",
           [](Request& r, Text v) { r.aspect = number(v, 0.001, 1000); }},
    Option{"max-aspect", "R", shape, "No outline, but the longer side at most R times the shorter",
           [](Request& r, Text v) { r.max_aspect = number(v, 1, 1e9); }},
    Option{"strip", "W", shape, "Fixed width, least height",
           [](Request& r, Text v) {
             if (v != "file") r.strip = number(v, 0.0001, 1e9);
           }},
    Option{"bin", "WxH", shape, "Fill one bin as fully as possible; leftovers are no error",
           [](Request& r, Text v) {
             if (v != "file") r.outline = dimensions(v);
           }},
    Option{"bins", "[WxH]", shape, "As few bins as possible, of this size or of the file's stock",
           [](Request& r, Text v) {
             if (v != "file") r.outline = dimensions(v);
           }},
    Option{"instance", "N", problem, "Which instance of a .2bp file, from 1",
           [](Request& r, Text v) { r.instance = whole(v, 1, 1'000'000); }},
    Option{"constraints", "FILE", problem, "A constraint file; repeatable",
           [](Request& r, Text v) { r.constraint_files.emplace_back(v); }},
    Option{"lef", "FILE", problem, "A LEF for a DEF design; repeatable, in any order",
           [](Request& r, Text v) { r.lef_files.emplace_back(v); }},
    Option{"halo", "D", problem, "Keep at least this much free around every block",
           [](Request& r, Text v) { r.halo = number(v, 0, 1e9); }},
    Option{"min-channel", "D", problem,
           "A gap between halos, or to the edge, is closed or this wide",
           [](Request& r, Text v) { r.min_channel = number(v, 0, 1e9); }},
    Option{"cell-density", "D", problem,
           "How densely standard cells may pack, up to 1 (default 0.75)",
           [](Request& r, Text v) { r.cell_density = number(v, 0.05, 1); }},
    Option{"estimate", "", output, "Place the cells roughly to measure a given macro placement",
           [](Request& r, Text) { r.estimate = true; }},
    Option{"no-rotate", "", problem, "No quarter turns",
           [](Request& r, Text) { r.rotate = false; }},
    Option{"pads", "fixed|scale", problem,
           "Terminals stay (default), or are mapped onto the outline",
           [](Request& r, Text v) {
             r.scale_pads = choice(v, {"fixed", "scale"}) == 1;
           }},
    Option{"pins", "offsets|centers", problem,
           "Pins are where the file has them (default), or at centres",
           [](Request& r, Text v) {
             r.center_pins = choice(v, {"offsets", "centers"}) == 1;
           }},

    Option{"objective", "area|wirelength|balanced", search,
           "Default: wirelength with an outline, balanced without, area with no nets",
           [](Request& r, Text v) {
             r.objective = static_cast<Objective>(choice(v, {"area", "wirelength", "balanced"}));
           }},
    Option{"placer", "NAME", search,
           "auto (default), seminorm, a0, a1, mera, pems, exact or segments",
           [](Request& r, Text v) { r.placer = placer_names()[choice(v, placer_names())]; }},
    Option{"device", "auto|cpu|cuda", search, "Where PEMS runs",
           [](Request& r, Text v) {
             r.device = static_cast<Device>(choice(v, {"auto", "cpu", "cuda"}));
           }},
    Option{"all", "", search, "With --placer exact: list every optimal box",
           [](Request& r, Text) { r.all_boxes = true; }},
    Option{"borders-first", "", search, "With --placer segments: corners and borders first",
           [](Request& r, Text) { r.borders_first = true; }},
    Option{"candidates", "N", search,
           "N floorplans, from densest to shortest wires, as FILE-1 and on",
           [](Request& r, Text v) { r.candidates = whole(v, 1, 100); }},
    Option{"effort", "N", search, "A fixed, repeatable amount of work, 1 to 10 (default 5)",
           [](Request& r, Text v) { r.effort = whole(v, 1, 10); }},
    Option{"time", "S", search, "Use about S seconds of wall clock instead",
           [](Request& r, Text v) { r.seconds = number(v, 0.001, 1e7); }},
    Option{"seed", "N", search, "Default 1",
           [](Request& r, Text v) { r.seed = whole<std::uint64_t>(v, 0, UINT64_MAX); }},
    Option{"threads", "N", search, "Default: all cores",
           [](Request& r, Text v) { r.threads = whole(v, 1, 4096); }},

    Option{"output", "FILE", output, "Repeatable; the extension picks the format",
           [](Request& r, Text v) {
             r.outputs.push_back({format_for(v), v});
           }},
    Option{"export", "TOOL=FILE", output, "innovus, librelane, openroad or openlane; repeatable",
           [](Request& r, Text v) {
             const std::vector<Text> tools{"innovus", "librelane", "openroad", "openlane"};
             const std::size_t equals = v.find('=');
             if (equals == Text::npos || equals + 1 == v.size())
               throw Expected{"a tool and a file, such as innovus=macros.tcl"};
             r.outputs.push_back(
                 {std::string(tools[choice(v.substr(0, equals), tools)]), v.substr(equals + 1)});
           }},
    Option{"quiet", "", general, "No progress line and no summary",
           [](Request& r, Text) { r.quiet = true; }},
};

}  // namespace

bool Option::applies_to(Command command) const {
  if (group == search) return searches(command);
  return group != output || command != Command::info;
}

std::span<const Option> options() {
  return table;
}

void set_option(Request& request, std::string_view name, std::string_view value) {
  const auto* const option = std::ranges::find(table, name, &Option::name);
  if (option == table.end()) {
    Suggestion suggestion(name);
    for (const Option& known : table) suggestion.consider(known.name);
    throw InputError(fmt::format("there is no option {}{}", quote(name), suggestion.text()));
  }
  try {
    option->set(request, value);
    if (option->group == shape) request.shape_options.insert("--" + std::string(name));
  } catch (const Expected& expected) {
    throw InputError(fmt::format("--{} is {}, but takes {}", name, quote(value), expected.what));
  }
}

void validate(const Request& request) {
  const std::set<std::string>& shapes = request.shape_options;
  if (shapes.size() > 1)
    throw InputError(
        fmt::format("{} each set the floorplan's shape; give one", fmt::join(shapes, " and ")));
  if (request.aspect && !request.whitespace) {
    throw InputError("--aspect shapes the outline of --whitespace; without one, use --max-aspect");
  }
  if (request.all_boxes && request.placer != "exact")
    throw InputError("--all needs --placer exact");
  if (request.borders_first && request.placer != "segments")
    throw InputError("--borders-first needs --placer segments");
  if (request.device == Device::cuda && request.placer != "pems")
    throw InputError("--device cuda needs --placer pems: no other placer runs on a GPU");
  if (shapes.contains("--bins") && (request.min_channel || request.command == Command::legalize))
    throw InputError("--bins cannot go with --min-channel or legalize");
  if (request.effort && request.seconds)
    throw InputError("--effort and --time each set the amount of work; give one");
  if (request.command == Command::convert && request.outputs.empty())
    throw InputError("convert needs at least one -o FILE");
}

}  // namespace quoin
