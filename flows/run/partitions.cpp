#include "flows/run/partitions.hpp"

#include <fmt/format.h>

#include "floorplan/chip/supplies.hpp"
#include "floorplan/support/names.hpp"
#include "flows/partitions/cut.hpp"
#include "flows/partitions/partition_power.hpp"
#include "parsers/formats.hpp"
#include "parsers/lefdef/def_circuit.hpp"
#include "parsers/rules/constraint_file.hpp"
#include "placers/chip/estimate/estimator.hpp"
#include "placers/chip/partitions/levels.hpp"
#include "placers/chip/partitions/partition_pins.hpp"
#include "placers/chip/power/power_moves.hpp"
#include "placers/common/parallel.hpp"

namespace quoin {
namespace {

/// How much more than others the most critical net counts, when pins are given their places.
constexpr float critical_pin_weight = 4;

/// Takes the rules on partitions, which follow the macros among the blocks, out of `rules`.
std::vector<Rule> split_off_rules(std::vector<Rule>& rules, int macro_count,
                                  const Membership& membership) {
  std::vector<Rule> on_partitions;
  std::vector<Rule> on_macros;
  for (Rule& rule : rules) {
    Rule own{rule.kind, {}, rule.soft, rule.origin};
    for (const int block : rule.blocks) {
      if (block >= macro_count) own.blocks.push_back(block - macro_count);
    }
    if (own.blocks.empty()) {
      on_macros.push_back(std::move(rule));
      continue;
    }
    // A pattern such as core/* also matches the macros inside the partitions that it means.
    std::erase_if(rule.blocks, [&](int block) {
      return block >= macro_count || std::ranges::count(own.blocks, membership.of_macro(block)) > 0;
    });
    if (!rule.blocks.empty() && !binds_each_alone(rule))
      throw InputError(
          rule.origin,
          fmt::format("a {} rule may name partitions or macros, but not both", rule.name()));
    if (!rule.blocks.empty()) on_macros.push_back(std::move(rule));
    on_partitions.push_back(std::move(own));
  }
  rules = std::move(on_macros);
  return on_partitions;
}

/// Whether the rules on the macros of two partitions are such that one floorplan can meet both.
bool have_like_rules(const Constraints& constraints, const PlacementBounds& limits,
                     const Partition& a, const Partition& b) {
  const auto is_alike = [&](int one, int other) {
    const BlockBounds& own = limits.blocks[one];
    return !own.is_confined() && !limits.blocks[other].is_confined() &&
           own.orients == limits.blocks[other].orients && own.halo == limits.blocks[other].halo;
  };
  const auto relates_members = [&](const Rule& rule) {
    return !binds_each_alone(rule) && !is_one_of(rule.name(), Face::name, AttachedBlockage::name) &&
           (std::ranges::find_first_of(rule.blocks, a.macros) != rule.blocks.end() ||
            std::ranges::find_first_of(rule.blocks, b.macros) != rule.blocks.end());
  };
  return std::ranges::equal(a.macros, b.macros, is_alike) &&
         std::ranges::none_of(constraints.rules, relates_members);
}

/// Synthesis numbers the copies of a module at the end of its name.
std::string_view family_of(const Partition& partition) {
  const std::string_view module = partition.netlist->module;
  return module.substr(0, module.find_last_not_of("0123456789_") + 1);
}

void warn_of_unlike_copies(std::span<const Partition> partitions, Reading& reading) {
  for (int index = 0; index < std::ssize(partitions); ++index) {
    const Partition& own = partitions[index];
    const Partition& first = *std::ranges::find(partitions, family_of(own), family_of);
    if (own.original != index || &first == &own) continue;
    reading.warn(
        {}, fmt::format(
                "partition '{}' is a block of its own, as it differs from '{}' in {}", own.name,
                first.name,
                own.cells.size() != first.cells.size()
                    ? fmt::format("its cells, {} and not {}", own.cells.size(), first.cells.size())
                    : "its netlist, or the rules on its macros"));
  }
}

std::vector<float> weights_by_slack(const Timer* timer, const Result& result) {
  if (timer == nullptr) return {};
  std::vector<float> weights =
      timer->analyze(wiring_of(result.design, result.placement(), Buffering::to_come), Detail::nets)
          .net_slacks;
  const float worst = weights.empty() ? 0 : std::ranges::min(weights);
  for (float& weight : weights)
    weight = 1 + (worst < 0 ? critical_pin_weight * std::clamp(weight / worst, 0.0F, 1.0F) : 0);
  return weights;
}

}  // namespace

void read_partitions_and_rules(const InputOptions& options, Files& files, Loaded& loaded,
                               Reading& reading) {
  Circuit& circuit = loaded.circuit;
  Design& design = circuit.design;
  if (!options.partitions.empty() && !circuit.def)
    throw InputError("--partition needs a DEF or a netlist");
  for (const char* section : {"REGIONS", "GROUPS"}) {
    if (!options.partitions.empty() && circuit.def->section(section) != nullptr)
      throw InputError(
          circuit.def->source.origin_of(circuit.def->section(section)->keyword),
          "--partition makes regions and groups, so the design may have none of its own");
  }
  const int macro_count = design.block_count();
  if (!options.partitions.empty()) loaded.partitions = find_partitions(design, options.partitions);
  for (const Partition& partition : loaded.partitions)
    design.blocks.push_back({partition.name, {1, 1}, SoftShape(1, 1, 1)});
  for (const auto& path : options.constraint_files)
    read_constraint_file(files.open(path), circuit, reading);
  if (loaded.partitions.empty()) return;

  for (const CellRegion& region : circuit.constraints.cell_regions) {
    if (region.rule) throw InputError(*region.rule, "a fence cannot go with --partition");
  }
  design.blocks.resize(macro_count);
  loaded.partition_rules =
      split_off_rules(circuit.constraints.rules, macro_count, {design, loaded.partitions});
  const PlacementBounds limits = limits_of(design, circuit.constraints);
  for (Partition& partition : loaded.partitions) {
    if (std::erase_if(partition.macros,
                      [&](int macro) { return limits.blocks[macro].is_pinned(); }) > 0)
      partition.is_flat = true;
  }
}

void cut_netlist(const InputOptions& options, Files& files, const lef::Library& library,
                 Loaded& loaded, Reading& reading) {
  std::vector<Partition>& partitions = loaded.partitions;
  if (partitions.empty()) return;
  const Circuit& circuit = loaded.circuit;
  const PlacementBounds limits = limits_of(circuit.design, circuit.constraints);
  const auto may_share = [&](int a, int b) {
    return have_like_rules(circuit.constraints, limits, partitions[a], partitions[b]);
  };
  const bool has_modules =
      is_netlist_file(options.design) && std::ranges::none_of(partitions, &Partition::is_flat);
  loaded.top_netlist = std::make_shared<LevelNetlist>(
      has_modules ? verilog::cut_at_modules(files, options.netlists(), options.top, library,
                                            circuit.design, partitions, may_share)
                  : verilog::cut_flat(circuit.design, partitions, may_share));
  warn_of_unlike_copies(partitions, reading);
}

void repeat_partitions(const SearchOptions& options, Result& result) {
  Placement& placement = result.outcome.placement;
  Problem problem = problem_of(options, result);
  if (!placement.is_complete() ||
      !follow_originals(problem, *result.top_netlist, result.partitions, placement))
    return;
  // For a flat flow. No file of the hand-off has the macros of a copy.
  if (has_power_grid(result.design))
    placement.blocks = PowerMoves(problem).mended(placement.blocks);
  // The rest of the time is for routing and timing the result.
  if (std::optional<Clock::time_point>& end = problem.cutoff.deadline)
    *end -= (*end - Clock::now()) / 4;
  with_threads(options.thread_count(),
               [&] { placement = with_estimated_cells(problem, placement); });
  result.outcome.is_unfinished = problem.cutoff.is_reached();
}

void finish_partitions(const Request& request, const Timer* timer, Result& result) {
  const Problem problem = problem_of(request.search, result);
  std::vector<Violation>& warnings = result.verdict.warnings;
  std::ranges::move(place_partition_pins(problem, result.placement(), *result.top_netlist,
                                         weights_by_slack(timer, result), result.partitions),
                    std::back_inserter(warnings));
  if (!TrackSupply(problem).has_layers()) return;
  // Unless the blocks are handed over, the chip is built flat.
  const bool hands_over = request.output.has("blocks");
  try {
    std::ranges::move(plan_partition_power(request.power, request.input.files, problem, result),
                      std::back_inserter(hands_over ? result.verdict.violations : warnings));
  } catch (const InputError& error) {
    // A library without supply pins describes no power that could be missing.
    const bool has_supplies =
        std::ranges::any_of(result.design.chip->library.masters, [](const Master& master) {
          return std::ranges::any_of(master.pins,
                                     [&](const MasterPin& pin) { return is_rail(master, pin); });
        });
    if (hands_over)
      (has_supplies ? result.verdict.violations : warnings)
          .push_back({.kind = "power", .message = "the blocks get no power: " + error.cause()});
  }
  if (result.outcome.is_unfinished) return;
  with_threads(request.search.thread_count(), [&] {
    result.routing = estimate_routing_by_level(problem, result.placement(), result.partitions,
                                               *result.top_netlist);
  });
}

}  // namespace quoin
