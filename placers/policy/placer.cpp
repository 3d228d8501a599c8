#include "placers/policy/placer.hpp"

#include <cmath>

#include <fmt/format.h>

#include "constraints/check/checker.hpp"
#include "placers/blocks/sequence_pair/seminorm.hpp"
#include "placers/blocks/stages/l_shapes.hpp"
#include "placers/blocks/stages/stages.hpp"
#include "placers/chip/macros/macro_placement.hpp"
#include "placers/legalize/incumbent.hpp"
#include "placers/legalize/refine.hpp"
#include "placers/packing/containers/containers.hpp"
#include "placers/packing/corner/corners.hpp"
#include "placers/packing/exact/exact.hpp"
#include "placers/packing/pems/pems.hpp"
#include "placers/packing/stream/bands.hpp"
#include "placers/policy/auto.hpp"
#include "placers/policy/relative.hpp"
#include "placers/policy/rigid_arrays.hpp"
#include "placers/policy/soft_rule_search.hpp"

namespace quoin {
namespace {

struct PlacerPolicy {
  /// For the placement that ignores relative constraints: if it is kept, and if it is only a start.
  double kept_start_share = Tuned("placer_policy.kept_start_share", 0.3);
  double rough_start_share = Tuned("placer_policy.rough_start_share", 0.01);
  /// For the first try under --min-channel. A second is a fallback.
  double first_try_share = Tuned("placer_policy.first_try_share", 0.7);
  /// The nominal seconds of the default effort: for each (number of blocks)^exponent, or the same
  /// for cells if that is more.
  double block_work = Tuned("placer_policy.block_work", 0.15);
  double block_exponent = Tuned("placer_policy.block_exponent", 0.8);
  double cell_work = Tuned("placer_policy.cell_work", 0.0188);
  double cell_exponent = Tuned("placer_policy.cell_exponent", 0.56);
  /// The latter is halved with only this many macros, as few macros have few arrangements.
  double few_macros = Tuned("placer_policy.few_macros", 0.5);
  /// At most, for the wires of blocks: among many, global placement finds the overall arrangement.
  double wire_work = Tuned("placer_policy.wire_work", 15);
  double wire_work_per_block = Tuned("placer_policy.wire_work_per_block", 0.004);
  /// A hasty annealing spoils that start. So below the default effort this much is added for each
  /// (number of blocks)^2, and the limit falls with only this power of the effort's work.
  double settling_work = Tuned("placer_policy.settling_work", 2e-6);
  double wire_work_exponent = Tuned("placer_policy.wire_work_exponent", 0.5);
  /// With routing layers: for each macro, times a power of the cells. Beyond about `many_macros`,
  /// more of them add little.
  double routed_work = Tuned("placer_policy.routed_work", 0.055);
  double routed_exponent = Tuned("placer_policy.routed_exponent", 0.25);
  double many_macros = Tuned("placer_policy.many_macros", 30);
  double least_routed_work = Tuned("placer_policy.least_routed_work", 1.5);
  /// With each array as one block. If that does not fit, their blocks may yet turn.
  double rigid_share = Tuned("placer_policy.rigid_share", 0.8);
  /// Whoever asks for the exact placer wants a proof, and a proof ends the run.
  double exact_factor = Tuned("placer_policy.exact_factor", 100);
  /// Each judgement takes longer with timing, and the flow that follows takes hours.
  double timing_factor = Tuned("placer_policy.timing_factor", 2.5);
};
const PlacerPolicy placer_policy;

/// What a placer can honour beyond outlines, halos and orientations.
enum Ability : unsigned {
  obstacles = 1,
  all_rules = 2,
  soft_blocks = 4,
  bins = 8,
  wires = 16,
  nesting = 32
};

struct Placer {
  std::string_view name;
  Outcome (*place)(const Problem&, Budget);
  unsigned abilities;

  bool can(Ability ability) const { return (abilities & ability) != 0; }
};

Outcome place_pems(const Problem& problem, Budget budget) {
  const std::string trouble = problem.device == Device::cpu ? "not wanted" : cuda::device_problem();
  if (problem.device == Device::cuda && !trouble.empty()) {
    throw InputError(fmt::format(
        "--device cuda needs an NVIDIA GPU, but none can be used ({}); try --device auto",
        trouble));
  }
  if (!trouble.empty() || problem.device == Device::cuda)
    return pack_in_boxes(problem, std::move(budget),
                         {"pems", trouble.empty() ? pack_pems_on_device : pack_pems});
  DeviceFailure failure;
  const auto pack = [&](const BoxTask& task, const Budget& own) {
    return pack_pems_anywhere(task, own, failure);
  };
  Outcome outcome = pack_in_boxes(problem, std::move(budget), {"pems", pack});
  outcome.device_failure = failure.cause();
  return outcome;
}

constexpr unsigned constructive = obstacles | soft_blocks | bins;

constexpr std::array placers{
    Placer{"auto", place_auto, constructive | all_rules | wires | nesting},
    Placer{"seminorm", place_seminorm, obstacles | all_rules | soft_blocks | wires},
    Placer{"a0",
           [](const Problem& p, Budget b) {
             return pack_in_boxes(p, std::move(b), {"a0", pack_a0});
           },
           constructive},
    Placer{"a1",
           [](const Problem& p, Budget b) {
             return pack_in_boxes(p, std::move(b), {"a1", pack_a0, pack_a1});
           },
           constructive},
    Placer{"mera",
           [](const Problem& p, Budget b) {
             return pack_in_boxes(p, std::move(b), {"mera", pack_mera});
           },
           constructive},
    Placer{"pems", place_pems, constructive},
    Placer{"exact", place_exact, 0},
    Placer{"segments", place_segments, constructive},
};

const Placer& placer_named(std::string_view name) {
  const auto* const placer = std::ranges::find(placers, name, &Placer::name);
  if (placer == placers.end()) throw InputError(fmt::format("there is no placer '{}'", name));
  return *placer;
}

bool has_bins(const Problem& problem) {
  return problem.constraints.allows_leftovers || !problem.constraints.bins.empty();
}

void refuse_what_it_cannot_do(const Placer& placer, const Problem& problem) {
  const auto refuse = [&](const Origin& origin, std::string_view what) {
    throw InputError(origin, fmt::format("the {} placer cannot honour {}; try --placer auto",
                                         placer.name, what));
  };
  if (has_bins(problem) && !placer.can(bins))
    refuse({}, problem.constraints.allows_leftovers ? "--bin" : "--bins");
  if (problem.design.has_soft_blocks() && !placer.can(soft_blocks)) refuse({}, "soft blocks");
  if (problem.constraints.min_channel > 0 && placer.abilities == 0) refuse({}, "--min-channel");
  for (const Rule& rule : problem.constraints.rules) {
    const bool is_obstacle = std::holds_alternative<Fixed>(rule.kind) ||
                             std::holds_alternative<Blockage>(rule.kind) ||
                             std::holds_alternative<KeepOut>(rule.kind);
    const bool is_basic =
        std::holds_alternative<Halo>(rule.kind) || std::holds_alternative<Orientations>(rule.kind);
    if (rule.soft || is_basic) continue;
    if (!problem.constraints.bins.empty() || (has_bins(problem) && !is_obstacle)) {
      throw InputError(rule.origin,
                       fmt::format("a {} rule cannot go with --bin or --bins", rule.name()));
    }
    if (!placer.can(is_obstacle ? obstacles : all_rules))
      refuse(rule.origin, fmt::format("this {} rule", rule.name()));
  }
}

/// Makes the second block of each symmetric pair the mirror image of the first, where it may be.
void mirror_pairs(const Problem& problem, Placement& placement) {
  for (const Rule& rule : problem.constraints.rules) {
    const auto* symmetry = std::get_if<Symmetry>(&rule.kind);
    for (std::size_t first = 0; symmetry != nullptr && first < rule.blocks.size(); first += 2) {
      const BlockBounds& limits = problem.limits.blocks[rule.blocks[first + 1]];
      PlacedBlock& second = placement.blocks[rule.blocks[first + 1]];
      const PlacedBlock image{
          second.box, mirrored(placement.blocks[rule.blocks[first]].orient, symmetry->axis)};
      const bool may = !problem.design.blocks[rule.blocks[first + 1]].may_nest() &&
                       limits.orients.contains(image.orient) && image.shape() == second.shape() &&
                       limits.footprint(image) == limits.footprint(second);
      if (may && rule.blocks[first] != rule.blocks[first + 1]) second = image;
    }
  }
}

/// A placer that knows no nets packs, and then the blocks are slid and mirrored for their wires.
Outcome place_for_objective(const Placer& placer, const Problem& problem, Budget budget) {
  if (const RigidArrays arrays(problem); placer.can(all_rules) && !arrays.empty()) {
    Outcome outcome = place_for_objective(placer, arrays.problem(),
                                          Budget(budget).take(placer_policy.rigid_share));
    outcome.placement = arrays.expanded(outcome.placement);
    outcome.optimal = false;
    if (check(problem.design, problem.constraints, outcome.placement).legal()) return outcome;
  }
  if (placer.can(all_rules) && !problem.limits.relative_constraints.empty()) {
    // `auto` needs only a rough start. Sequence pairs do their own work, and are then repaired.
    const bool keeps_start = placer.name != "auto";
    Problem unconstrained = problem;
    unconstrained.limits.relative_constraints.clear();
    for (BlockBounds& limits : unconstrained.limits.blocks) limits.sides = no_side;
    const Outcome start =
        placer.place(unconstrained, budget.take(keeps_start ? placer_policy.kept_start_share
                                                            : placer_policy.rough_start_share));
    Outcome outcome = place_with_relative_constraints(
        problem, std::move(budget), {start.placement, start.placer, false, start.evaluations},
        keeps_start);
    mirror_pairs(problem, outcome.placement);
    return outcome;
  }
  if (placer.can(wires)) return placer.place(problem, std::move(budget));
  const auto refine = [](const Problem& wiring, const Budget& rest, Outcome packing) {
    packing.placement = refined(wiring, packing.placement, rest);
    packing.evaluations = 0;
    return packing;
  };
  return solve_in_stages(problem, std::move(budget), {placer.place, refine});
}

/// Channels are wide enough for sure if each block keeps half of one around it.
Problem with_open_channels(Problem problem) {
  const Coord half = (problem.constraints.min_channel + 1) / 2;
  if (problem.constraints.outline) problem.frame = grown(problem.frame, -half);
  for (BlockBounds& limits : problem.limits.blocks) limits.halo = limits.halo + half;
  return problem;
}

Outcome place_blocks(const Placer& placer, const Problem& problem, Budget budget) {
  if (problem.size() == 0) return {{}, std::string(placer.name), true};
  if (problem.design.has_nesting_blocks() && (!placer.can(nesting) || has_bins(problem)))
    return placed_as_boxes(
        problem, [&](const Problem& boxes) { return place_blocks(placer, boxes, budget); });
  if (problem.constraints.min_channel == 0 && !problem.constraints.max_aspect &&
      problem.design.grid() == 1) {
    Outcome outcome = place_for_objective(placer, problem, std::move(budget));
    outcome.optimal = outcome.optimal || meets_area_bound(problem, outcome.placement);
    return outcome;
  }
  // Closing the channels afterwards is denser, but may fail where leaving them all open would not.
  Incumbent best(problem);
  best.repair_and_offer(place_for_objective(
      placer, problem,
      budget.take(problem.constraints.min_channel > 0 ? placer_policy.first_try_share : 1)));
  if (!best.is_legal() && problem.constraints.min_channel > 0)
    best.repair_and_offer(place_for_objective(placer, with_open_channels(problem), budget));
  return best.best();
}

Outcome place_design(const Placer& placer, const Problem& problem, Budget budget) {
  if (!problem.design.chip) return place_blocks(placer, problem, std::move(budget));
  const auto place_macros = [&](const Problem& macros, Budget part) {
    return place_blocks(placer, macros, std::move(part));
  };
  return place_chip(problem, std::move(budget), place_macros,
                    /*always_delegate=*/placer.name != "auto");
}

double usual_chip_work(const Problem& problem) {
  const Design& design = problem.design;
  const double share = problem.size() / (problem.size() + placer_policy.few_macros);
  const auto for_cells = [&](double work, double exponent) {
    return work * share * std::pow(design.cells.size(), exponent);
  };
  const double placing = for_cells(placer_policy.cell_work, placer_policy.cell_exponent);
  if (!design.chip || design.chip->library.layers.empty()) return placing;
  const double macros = problem.size() / (1 + problem.size() / placer_policy.many_macros);
  return std::max({placing, placer_policy.least_routed_work,
                   placer_policy.routed_work * macros *
                       std::pow(design.cells.size(), placer_policy.routed_exponent)});
}

/// `scale` is the effort's work over the default's.
double block_work(const Problem& problem, double scale) {
  const double work =
      scale * placer_policy.block_work * std::pow(problem.size(), placer_policy.block_exponent);
  if (problem.objective == Objective::area || problem.design.chip) return work;
  const double limit = placer_policy.wire_work + placer_policy.wire_work_per_block * problem.size();
  if (scale >= 1) return std::min(work, limit * scale);
  return std::min(work + (1 - scale) * placer_policy.settling_work * std::pow(problem.size(), 2),
                  limit * std::pow(scale, placer_policy.wire_work_exponent));
}

}  // namespace

std::vector<std::string_view> placer_names() {
  std::vector<std::string_view> names;
  names.reserve(placers.size());
  for (const Placer& placer : placers) names.push_back(placer.name);
  return names;
}

bool knows_nets(std::string_view name) {
  return placer_named(name).can(wires);
}

Outcome run_placer(std::string_view name, const Problem& problem, Budget budget) {
  const Placer& placer = placer_named(name);
  refuse_what_it_cannot_do(placer, problem);
  const auto place = [&](const Problem& posed, Budget part) {
    return place_design(placer, posed, std::move(part));
  };
  if (!placer.can(all_rules) || has_bins(problem)) return place(problem, std::move(budget));
  return place_with_l_shapes(problem, std::move(budget), [&](const Problem& posed, Budget part) {
    return place_with_soft_rules(posed, std::move(part), place);
  });
}

Budget budget_for_effort(const Problem& problem, std::string_view name, int effort,
                         std::uint64_t seed) {
  const double scale = std::exp2(effort - default_effort);
  const double work = (name == "exact" ? placer_policy.exact_factor : 1) *
                      (problem.timer != nullptr ? placer_policy.timing_factor : 1) *
                      std::max(block_work(problem, scale), scale * usual_chip_work(problem));
  const int workers = 2 << std::max(0, (effort - default_effort + 1) / 2);
  return Budget::of_work(work, workers, seed);
}

}  // namespace quoin
