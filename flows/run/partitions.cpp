#include "flows/run/partitions.hpp"

#include <fmt/format.h>

#include "floorplan/names.hpp"
#include "parsers/constraint_file.hpp"
#include "parsers/lefdef/def_circuit.hpp"
#include "placers/chip/partitions/block_level.hpp"

namespace quoin {
namespace {

/// Of `--time`.
constexpr double block_level_share = 0.2;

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
    const bool binds_each = is_one_of(rule.name(), Halo::name, Orientations::name, Range::name,
                                      Region::name, Boundary::name);
    if (!rule.blocks.empty() && !binds_each)
      throw InputError(
          rule.origin,
          fmt::format("a {} rule may name partitions or macros, but not both", rule.name()));
    if (!rule.blocks.empty()) on_macros.push_back(std::move(rule));
    on_partitions.push_back(std::move(own));
  }
  rules = std::move(on_macros);
  return on_partitions;
}

BlockLevel block_level_of(const Request& request, const Result& result) {
  return block_level(
      problem_of(request, result), result.partitions, result.partition_rules,
      request.utilization ? std::optional(*request.utilization / 100) : std::nullopt);
}

}  // namespace

void read_partitions_and_rules(const Request& request, Files& files, Loaded& loaded,
                               Reading& reading) {
  Circuit& circuit = loaded.circuit;
  Design& design = circuit.design;
  if (!request.partitions.empty() && !circuit.def)
    throw InputError("--partition needs a DEF or a netlist");
  for (const char* section : {"REGIONS", "GROUPS"}) {
    if (!request.partitions.empty() && circuit.def->section(section) != nullptr)
      throw InputError(
          circuit.def->source.origin_of(circuit.def->section(section)->keyword),
          "--partition makes regions and groups, so the design may have none of its own");
  }
  const int macro_count = design.block_count();
  if (!request.partitions.empty()) loaded.partitions = find_partitions(design, request.partitions);
  for (const Partition& partition : loaded.partitions)
    design.blocks.push_back({partition.name, {1, 1}, SoftShape(1, 1, 1)});
  for (const auto& path : request.constraint_files)
    read_constraint_file(files.open(path), circuit, reading);
  if (loaded.partitions.empty()) return;

  for (const CellRegion& region : circuit.constraints.cell_regions) {
    if (region.rule) throw InputError(*region.rule, "a fence cannot go with --partition");
  }
  design.blocks.resize(macro_count);
  loaded.partition_rules =
      split_off_rules(circuit.constraints.rules, macro_count, {design, loaded.partitions});
  const Limits limits = limits_of(design, circuit.constraints);
  for (Partition& partition : loaded.partitions)
    std::erase_if(partition.macros, [&](int macro) { return limits.blocks[macro].is_pinned(); });
}

double growth_for_partitions(const Request& request, const Result& result) {
  const bool sizes_floor =
      result.def && result.def->new_floor && !request.die && request.die_corners.empty();
  return sizes_floor && !result.partitions.empty() ? core_shortage(block_level_of(request, result))
                                                   : 1;
}

Verdict plan_partitions(const Request& request, const Observer& observer, Communicator& ranks,
                        Result& result) {
  const BlockLevel level = block_level_of(request, result);
  Problem problem(level.design, level.constraints, Objective::wirelength);
  problem.device = request.device;
  Request first = request;
  first.candidates = 1;
  if (request.seconds) first.seconds = block_level_share * *request.seconds;
  const auto show = [&](const Progress& /*progress*/) {
    if (observer.progress) observer.progress({0, "placing partitions"});
  };
  const Placement blocks =
      search(first, problem, {{}, show, observer.stop}, ranks, Clock::now()).outcomes[0].placement;
  Verdict verdict = check(level.design, level.constraints, blocks);
  if (verdict.legal())
    fence_partitions(result.design, blocks, result.partitions, result.constraints);
  // These blocks are not the result's.
  for (auto* findings : {&verdict.violations, &verdict.warnings}) {
    for (Violation& finding : *findings) finding.blocks.clear();
  }
  return verdict;
}

}  // namespace quoin
