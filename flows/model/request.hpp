// One job, as any front end describes it.
#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "parsers/common/reading.hpp"
#include "parsers/io/files.hpp"
#include "placers/common/problem.hpp"

namespace quoin {

enum class Command { place, pack, check, legalize, convert, info };

constexpr std::string_view name_of(Command command) {
  return std::array{
      "place", "pack", "check", "legalize", "convert", "info"}[static_cast<int>(command)];
}
constexpr bool searches(Command command) {
  return command == Command::place || command == Command::pack;
}
/// Whether the command makes a placement of its own.
constexpr bool moves_blocks(Command command) {
  return searches(command) || command == Command::legalize;
}

/// Violations that the user can mend outside the floorplan.
inline constexpr std::array<std::string_view, 4> waivable_kinds{"power", "short", "pads", "drop"};

struct Output {
  /// A name from writers.hpp.
  std::string format;
  std::filesystem::path path;
};

/// As the user wrote it. A flag has no value.
struct GivenOption {
  std::string name;
  std::optional<std::string> value;
};

/// From the LEF: the lowest and the highest, or the horizontal and the vertical.
using LayerNames = std::array<std::string, 2>;

/// Lengths are in the input's units, as the user typed them.
struct Request {
  Command command = Command::place;
  std::filesystem::path design;
  /// Set for a design that is in no file.
  std::function<Circuit(Reading&)> build_design;
  std::filesystem::path placement;
  /// A placement that may be of an earlier state of the design.
  std::filesystem::path earlier;
  std::vector<std::filesystem::path> lef_files;
  std::vector<std::filesystem::path> constraint_files;
  std::vector<std::filesystem::path> lib_files;
  std::vector<std::filesystem::path> sdc_files;
  std::filesystem::path power_grid;
  /// What is held here is not read from the disk.
  Files files;

  /// The options that set the floorplan's shape, of which there may be only one.
  std::set<std::string> shape_options;
  /// Also the size of `--bin` and `--bins`. Where the option has none, the file's container counts.
  std::optional<RealPoint> outline;
  std::optional<double> whitespace;
  std::optional<double> aspect;
  std::optional<double> max_aspect;
  std::optional<double> strip;
  std::optional<int> instance;
  /// For a Verilog netlist.
  std::vector<std::filesystem::path> more_netlists;
  std::string top;
  std::optional<RealPoint> die;
  std::vector<RealPoint> die_corners;
  std::optional<double> utilization;
  bool searches_die = false;
  /// Left, bottom, right and top.
  std::optional<std::array<double, 4>> margins;
  std::optional<double> pad_offset;
  std::filesystem::path tracks;
  std::string site;
  /// The core's area over what `utilization` gives. Partitions may need more.
  double core_growth = 1;
  std::vector<std::string> partitions;
  /// Left and right, and bottom and top.
  std::optional<RealPoint> halo;
  std::optional<RealPoint> cell_halo;
  std::optional<RealPoint> row_halo;
  std::vector<std::string> macro_masters;
  bool move_fixed = false;
  bool mirrors_all = false;
  bool strict = false;
  /// The kinds of violation that are waived.
  std::set<std::string> allowed;
  std::optional<double> min_channel;
  bool rotate = true;
  bool scale_pads = false;
  bool center_pins = false;
  std::optional<double> cell_density;
  std::optional<double> density_addon;
  /// In sites.
  int cell_padding = 0;
  bool estimate = false;
  std::optional<LayerNames> routing_layers;
  std::optional<LayerNames> pin_layers;
  std::vector<std::pair<LayerNames, double>> layer_adjustments;
  std::optional<WireRc> wire_rc;
  bool place_pins = false;
  bool write_cells = false;

  std::optional<Objective> objective;
  std::string placer = "auto";
  Device device = Device::automatic;
  bool all_boxes = false;
  bool borders_first = false;
  int candidates = 1;
  std::optional<int> searches;
  std::optional<int> effort;
  std::optional<double> seconds;
  std::uint64_t seed = 1;
  std::optional<int> threads;
  bool quiet = false;

  std::vector<Output> outputs;
  /// If not, they are only checked.
  bool writes_outputs = true;
  /// Patterns of macros.
  std::vector<std::string> explained;
  /// The options that bear on the result, for its record.
  std::vector<GivenOption> given;

  std::vector<std::filesystem::path> netlists() const {
    std::vector paths{design};
    paths.insert(paths.end(), more_netlists.begin(), more_netlists.end());
    return paths;
  }
};

}  // namespace quoin
