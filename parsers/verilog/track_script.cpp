#include "parsers/verilog/track_script.hpp"

#include <fmt/format.h>

#include "floorplan/support/names.hpp"
#include "parsers/tcl/flow_script.hpp"

namespace quoin::verilog {
namespace {

constexpr std::size_t most_track_commands = 10'000;

TrackCommand track_command(const CommandArguments& arguments, const lef::Library& library) {
  if (arguments.rest().empty()) return {};
  if (arguments.rest().size() > 1) arguments.fail("it takes one layer");
  const std::string_view layer = arguments.rest()[0];
  if (std::ranges::count(library.layers, layer, &lef::Layer::name) == 0) {
    Suggestion suggestion(layer);
    for (const lef::Layer& known : library.layers) suggestion.consider(known.name);
    arguments.fail(
        fmt::format("{} is no routing layer of the LEF{}", quote(layer), suggestion.text()));
  }
  const auto length = [&](const char* option, double least) -> std::optional<double> {
    constexpr double longest = 1e4;
    if (!arguments.has(option)) return std::nullopt;
    const double value = arguments.number(arguments.value(option));
    if (value < least || value > longest)
      arguments.fail(fmt::format("{} must be from {} to {}", option, least, longest));
    return value;
  };
  const double grid = std::max(library.grid, 1 / static_cast<double>(library.database_units));
  return {std::string(layer),
          {length("-x_offset", 0), length("-x_pitch", grid)},
          {length("-y_offset", 0), length("-y_pitch", grid)}};
}

}  // namespace

std::vector<TrackCommand> read_track_script(const std::filesystem::path& path,
                                            const lef::Library& library, Files& files,
                                            Reading& reading) {
  std::vector<TrackCommand> commands;
  FlowScript script(files, "a script of tracks");
  script.command("make_tracks", "", "-x_offset -x_pitch -y_offset -y_pitch ",
                 [&](const CommandArguments& arguments) {
                   if (commands.size() == most_track_commands)
                     arguments.fail(fmt::format("there may be at most {}", most_track_commands));
                   commands.push_back(track_command(arguments, library));
                 });
  script.run(files.open(path), reading);
  if (commands.empty()) throw InputError({path.string()}, "this script makes no tracks");
  return commands;
}

}  // namespace quoin::verilog
