// Everything that is known at the end of a run. Writers and summaries read it.
#pragma once

#include <memory>

#include "constraints/check/checker.hpp"
#include "constraints/power/network.hpp"
#include "floorplan/metrics/routability.hpp"
#include "floorplan/netlist/earlier_placement.hpp"
#include "floorplan/netlist/partition.hpp"
#include "flows/model/request.hpp"
#include "placers/chip/estimate/evaluation.hpp"
#include "placers/chip/power/voltage_drop.hpp"
#include "placers/common/budget.hpp"

namespace quoin {

struct DefOriginal;

/// All that is kept of a list that was streamed.
struct StreamTotals {
  std::int64_t count = 0;
  double area = 0;
  Size size;
};

/// One die of `--utilization auto`.
struct DieTrial {
  double utilization = 0;
  Size die;
  double cell_density = 0;
  double routed_length = 0;
  double overflow = 0;
  std::optional<double> wns;
  bool passes = false;
};

struct PadChanges {
  /// With its number and place in words, or for a renamed pad its names.
  struct Entry {
    std::string name;
    std::string was;
    std::string is;
  };

  /// To another place, or to another number.
  std::vector<Entry> moved;
  std::vector<Entry> added;
  std::vector<Entry> removed;
  std::vector<Entry> renamed;
};

/// From an earlier placement to this one.
struct Changes {
  struct Move {
    int block = 0;
    PlacedBlock from;
    std::string reason;
  };

  std::vector<Move> moved;
  std::vector<int> added;
  std::vector<std::string> removed;
  /// With their old names.
  std::vector<std::pair<int, std::string>> renamed;
  /// Set if a fresh search would save much, as the least share of the cost.
  std::optional<double> fresh_saving;
  PadChanges pads;
};

inline constexpr const char* loss_kind = "input";

struct Result {
  Command command = Command::place;
  Design design;
  Constraints constraints;
  std::shared_ptr<const DefOriginal> def;
  /// With no placement to speak of, no block in it is placed.
  Outcome outcome;
  bool has_placement = false;
  /// The placement is the one in the design's own files.
  bool is_as_read = false;
  Verdict verdict;
  /// What was lost in reading, or will be in writing. The verdict's warnings end with them.
  std::vector<Warning> losses;
  /// The standard cells are where Quoin expects them to end up, not where a file has them.
  bool is_estimate = false;
  /// Known when all standard cells have a position, read or estimated.
  std::optional<Routability> routability;
  /// The same, on a chip with routing layers.
  std::optional<RoutingEstimate> routing;
  /// With a power grid, once all macros have places.
  std::optional<PowerNetwork> power;
  /// With `power`, one of these two is set.
  std::optional<VoltageDrop> drop;
  std::string obstacle_to_drop;
  /// With Liberty and SDC. Wires count as zero unless `routability` is known.
  std::shared_ptr<const TimingData> timing_data;
  std::optional<TimingEstimate> timing;
  /// Known with `routability`.
  std::optional<Evaluation> cost;
  DieLimit die_limit = DieLimit::given;
  /// As in the request that made the floor.
  double core_growth = 1;
  /// I/O pins are placed for good.
  bool places_pins = false;
  /// A DEF is to have the cells' places too.
  bool writes_cells = false;
  /// For `legalize`: how far the blocks went in all.
  Coord movement = 0;
  std::uint64_t seed = 1;
  double seconds = 0;
  /// Estimates and advice end here, as the search does.
  Cutoff cutoff;
  bool interrupted = false;
  /// A warning counts as a failure.
  bool is_strict = false;
  /// The files that were read, each with the format that may take its place, if any.
  std::vector<Output> inputs;
  std::vector<std::filesystem::path> written;
  std::optional<StreamTotals> streamed;
  /// With `--candidates`: all of them, of which this result is the first.
  std::vector<Result> candidates;
  std::vector<DieTrial> die_trials;
  std::vector<Partition> partitions;
  /// Their blocks are places among the partitions.
  std::vector<Rule> partition_rules;
  /// What is outside them.
  std::shared_ptr<const LevelNetlist> top_netlist;
  /// The channels that its power grid would not reach.
  std::vector<Rect> rowless_above;
  std::shared_ptr<const EarlierPlacement> earlier;
  std::optional<Changes> changes;
  /// The macros that the summary and the result file say more of.
  std::vector<int> explained;
  /// If set, a constraint file holds only these blocks.
  std::optional<std::vector<int>> locked;
  /// The design, and then the options.
  std::vector<GivenOption> options;
  /// How the search went.
  std::vector<Progress> history;

  const Placement& placement() const { return outcome.placement; }
  bool legal() const { return has_placement && verdict.legal(); }
  /// Whether the blocks keep to their rules, whatever is wrong with power, shorts or pads.
  bool fits() const;
  /// Whether the command did its job, which for `convert` and `info` needs no placement.
  bool succeeded() const { return (!has_placement || is_as_read || legal()) && !fails_strictly(); }
  bool fails_strictly() const { return is_strict && !verdict.warnings.empty(); }

  /// The partitions, or none before they are placed.
  std::span<const Partition> placed_partitions() const {
    return std::span(partitions)
        .first(partitions.empty() || !partitions[0].box.has_area() ? 0 : partitions.size());
  }
  /// The box that area and density refer to.
  Rect extent() const;
  /// What a picture or a DEF shows as the die.
  Rect die() const {
    return design.chip && constraints.outline ? design.chip->floor.die
                                              : constraints.outline.value_or(extent());
  }
  /// Of the extent, or of all the bins together.
  double area() const;
  double density_percent() const;
  /// In the input's units.
  double wirelength() const;
  std::vector<std::string> unplaced() const;
  /// Nanoseconds in the first Liberty file's unit.
  double in_time_units(double nanoseconds) const {
    return nanoseconds / timing_data->library.time_unit;
  }
  /// The I/O pins that the placement, and not the design, has placed for good.
  std::vector<std::pair<TerminalId, PlacedTerminal>> placed_pins() const;
};

}  // namespace quoin
