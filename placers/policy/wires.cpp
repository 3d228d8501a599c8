#include "placers/policy/wires.hpp"

#include "placers/blocks/overlap/overlap_annealing.hpp"
#include "placers/blocks/sequence_pair/seminorm.hpp"
#include "placers/chip/global/block_start.hpp"
#include "placers/legalize/incumbent.hpp"
#include "placers/legalize/refine.hpp"

namespace quoin {
namespace {

struct WirelengthPolicy {
  /// From here on, annealing alone no longer finds the best overall arrangement.
  int many_blocks = 150;
  double analytical_share = 0.15;
  double heat_after_analytical = 0.72;
  /// Overlaps may not clear with fewer blocks or less room than this, so a short run tests that.
  int few_blocks = 60;
  double tight_area_ratio = 1.08;
  double test_share = 0.2;
  /// The main run leaves the rest for refinement, which takes longer on a large problem.
  double main_share = 0.985;
  double large_main_share = 0.96;
  /// For the sequence pair: to repair a jammed attempt, and then to go on.
  double repair_share = 0.45;
  double repair_heat = 0.4;
  double fallback_share = 0.97;
};
constexpr WirelengthPolicy wire_policy;

/// Annealing with overlaps gives the shortest wires, but may not get rid of its last overlaps in
/// these cases.
bool may_jam(const Problem& problem) {
  const bool is_tight =
      problem.frame.real_area() <
      wire_policy.tight_area_ratio * static_cast<double>(problem.design.block_area());
  return is_tight || problem.size() < wire_policy.few_blocks || problem.limits.confines_blocks();
}

}  // namespace

Outcome shorten_wires(const Problem& problem, Budget budget, const Outcome& packing) {
  const bool is_large = problem.size() > wire_policy.many_blocks;
  const Placement start =
      is_large ? analytical_start(problem, Budget(budget).take(wire_policy.analytical_share))
               : packing.placement;
  const double heat = is_large ? wire_policy.heat_after_analytical : 1;
  Incumbent best(problem);
  if (may_jam(problem))
    best.repair_and_offer(
        anneal_with_overlaps(problem, budget.take(wire_policy.test_share), start, heat));
  if (!best.has_any() || best.is_legal())
    best.repair_and_offer(anneal_with_overlaps(
        problem, budget.take(is_large ? wire_policy.large_main_share : wire_policy.main_share),
        start, heat));

  // A sequence pair cannot overlap. It keeps the arrangement of a jammed attempt if it can.
  if (!best.is_legal() && !budget.expired())
    best.repair_and_offer(anneal_wirelength(problem, budget.take(wire_policy.repair_share),
                                            best.best().placement, wire_policy.repair_heat));
  const bool has_fit = best.is_legal();
  best.repair_and_offer(packing);
  if (!budget.expired() && (!has_fit || best.best().placer == "seminorm")) {
    best.repair_and_offer(anneal_wirelength(problem, budget.take(wire_policy.fallback_share),
                                            best.best().placement,
                                            has_fit ? wire_policy.repair_heat : 1));
  }
  if (best.is_legal())
    best.repair_and_offer({refined(problem, best.best().placement, budget), best.best().placer});
  return best.best();
}

}  // namespace quoin
