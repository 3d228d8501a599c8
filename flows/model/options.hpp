// The user's options, by subject, so that each step of a run takes only those that it uses.
// Lengths are in the input's units, as the user typed them.
#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "parsers/common/reading.hpp"
#include "parsers/io/files.hpp"
#include "placers/common/parallel.hpp"
#include "placers/common/problem.hpp"

namespace quoin {

/// The design, and what is read with it.
struct InputOptions {
  std::filesystem::path design;
  /// Set for a design that is in no file.
  std::function<Circuit(Reading&)> build_design;
  std::filesystem::path placement;
  /// A placement that may be of an earlier state of the design.
  std::filesystem::path earlier;
  std::vector<std::filesystem::path> lef_files;
  std::vector<std::filesystem::path> constraint_files;
  std::filesystem::path pinout;
  /// What is held here is not read from the disk.
  Files files;
  std::optional<int> instance;
  std::vector<std::filesystem::path> more_netlists;
  std::string top;
  std::vector<std::string> macro_masters;
  std::vector<std::string> partitions;
  bool move_fixed = false;

  std::vector<std::filesystem::path> netlists() const {
    std::vector paths{design};
    paths.insert(paths.end(), more_netlists.begin(), more_netlists.end());
    return paths;
  }
};

struct TimingOptions {
  std::vector<std::filesystem::path> lib_files;
  std::vector<std::filesystem::path> sdc_files;
};

/// What the blocks must fit in.
struct ShapeOptions {
  /// The options that set the floorplan's shape, of which there may be only one.
  std::set<std::string> given;
  /// Also the size of `--bin` and `--bins`. Where the option has none, the file's container counts.
  std::optional<RealPoint> outline;
  std::optional<double> whitespace;
  std::optional<double> aspect;
  std::optional<double> max_aspect;
  std::optional<double> strip;
};

/// The die, rows and tracks that are made for a Verilog netlist.
struct FloorOptions {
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
};

/// What holds for all blocks, beside the constraint files.
struct RuleOptions {
  /// Left and right, and bottom and top.
  std::optional<RealPoint> halo;
  std::optional<RealPoint> cell_halo;
  std::optional<double> pad_pitch;
  std::optional<double> min_channel;
  bool rotate = true;
  bool scale_pads = false;
  bool center_pins = false;
};

struct PowerOptions {
  std::filesystem::path script;
  std::optional<RealPoint> row_halo;
  /// The year of the OpenROAD whose rules cut the rows and the straps.
  int openroad_year = 2025;
  std::filesystem::path supply_points;
  std::optional<double> activity;
  /// In percent.
  std::optional<double> max_drop;
};

/// From the LEF: the lowest and the highest, or the horizontal and the vertical.
using LayerNames = std::array<std::string, 2>;

/// What the tools after Quoin are told.
struct FlowOptions {
  bool mirrors_all = false;
  std::optional<double> cell_density;
  std::optional<double> density_addon;
  /// In sites.
  int cell_padding = 0;
  std::optional<LayerNames> routing_layers;
  std::optional<LayerNames> pin_layers;
  std::vector<std::pair<LayerNames, double>> layer_adjustments;
  std::optional<WireRc> wire_rc;
  /// Ohms a micron for a routing layer, and ohms a cut for a cut layer.
  std::vector<std::pair<std::string, double>> layer_resistances;
};

struct SearchOptions {
  std::optional<Objective> objective;
  std::string placer = "auto";
  Device device = Device::automatic;
  bool all_boxes = false;
  bool borders_first = false;
  bool place_pins = false;
  int candidates = 1;
  std::optional<int> searches;
  std::optional<int> effort;
  std::optional<double> seconds;
  std::uint64_t seed = 1;
  std::optional<int> threads;
  bool verbose = false;

  int thread_count() const { return threads.value_or(available_cores()); }
};

/// Violations that the user can mend outside the floorplan.
inline constexpr std::array<std::string_view, 4> waivable_kinds{"power", "short", "pads", "drop"};

/// What is measured and said of a result, and what makes it fail.
struct ReportOptions {
  bool estimate = false;
  /// Patterns of macros.
  std::vector<std::string> explained;
  bool strict = false;
  /// The kinds of violation that are waived.
  std::set<std::string> allowed;
  bool quiet = false;
};

struct Output {
  /// A name from writers.hpp.
  std::string format;
  std::filesystem::path path;
};

struct OutputOptions {
  std::vector<Output> files;
  /// If not, they are only checked.
  bool is_written = true;
  bool write_cells = false;

  bool has(std::string_view format) const {
    return std::ranges::count(files, format, &Output::format) > 0;
  }
};

}  // namespace quoin
