#include "placers/policy/wires.hpp"

#include "placers/blocks/overlap/overlap_annealing.hpp"
#include "placers/blocks/sequence_pair/seminorm.hpp"
#include "placers/chip/global/block_start.hpp"
#include "placers/legalize/incumbent.hpp"
#include "placers/legalize/refine.hpp"
#include "placers/legalize/restack.hpp"

namespace quoin {
namespace {

struct WirelengthPolicy {
  /// From here on, annealing alone no longer finds the best overall arrangement.
  int many_blocks = Tuned("wire_policy.many_blocks", 150);
  /// Of the clock. It is halfway to the most at so many blocks, as a heap is of no use as a start.
  double analytical_share = Tuned("wire_policy.analytical_share", 0.15);
  double most_analytical_share = Tuned("wire_policy.most_analytical_share", 0.8);
  double halfway_blocks = Tuned("wire_policy.halfway_blocks", 30'000);
  double heat_after_analytical = Tuned("wire_policy.heat_after_analytical", 0.72);
  /// Overlaps may not clear with fewer blocks or less room than this, so a short run tests that.
  int few_blocks = Tuned("wire_policy.few_blocks", 60);
  double tight_area_ratio = Tuned("wire_policy.tight_area_ratio", 1.08);
  double test_share = Tuned("wire_policy.test_share", 0.2);
  /// The main run leaves the rest for refinement, which takes longer on a large problem.
  double main_share = Tuned("wire_policy.main_share", 0.985);
  double large_main_share = Tuned("wire_policy.large_main_share", 0.96);
  /// A large problem is restacked briefly, in case that annealing jams, and at length if it does.
  double first_restack_share = Tuned("wire_policy.first_restack_share", 0.02);
  double restack_share = Tuned("wire_policy.restack_share", 0.4);
  /// For the sequence pair: to repair a jammed attempt, and then to go on.
  double repair_share = Tuned("wire_policy.repair_share", 0.45);
  double repair_heat = Tuned("wire_policy.repair_heat", 0.4);
  double fallback_share = Tuned("wire_policy.fallback_share", 0.97);
  /// A restacked arrangement is good already, and more heat would undo it.
  double polishing_heat = Tuned("wire_policy.polishing_heat", 0.15);
};
const WirelengthPolicy wire_policy;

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
  const double analytical_share =
      std::lerp(wire_policy.analytical_share, wire_policy.most_analytical_share,
                1 / (1 + std::pow(wire_policy.halfway_blocks / problem.size(), 2)));
  const Placement start = is_large
                              ? analytical_start(problem, Budget(budget).take(analytical_share))
                              : packing.placement;
  const double heat = is_large ? wire_policy.heat_after_analytical : 1;
  Incumbent best(problem);
  const auto restack = [&](double share) {
    if (!is_large || budget.expired()) return;
    // The share is spent only if the rules allow restacking.
    Budget rest = budget;
    if (const auto outcome = restacked(problem, rest.take(share), start)) {
      best.repair_and_offer(*outcome);
      budget = rest;
    }
  };
  // False if the run jams.
  const auto squeeze = [&](double share) {
    if (is_large && budget.expired()) return false;
    Incumbent run(problem);
    run.repair_and_offer(anneal_with_overlaps(problem, budget.take(share), start, heat));
    best.offer(run.best());
    return run.is_legal();
  };
  restack(wire_policy.first_restack_share);
  if (!may_jam(problem) || squeeze(wire_policy.test_share))
    squeeze(is_large ? wire_policy.large_main_share : wire_policy.main_share);
  else
    restack(wire_policy.restack_share);

  // A sequence pair cannot overlap. It keeps the arrangement of a jammed attempt if it can.
  if (!best.is_legal() && best.has_any() && !budget.expired())
    best.repair_and_offer(anneal_wirelength(problem, budget.take(wire_policy.repair_share),
                                            best.best().placement, wire_policy.repair_heat));
  const bool has_fit = best.is_legal();
  best.repair_and_offer(packing);
  const bool is_restacked = best.best().placer == "restack";
  if (!budget.expired() && (!has_fit || is_restacked || best.best().placer == "seminorm")) {
    const double warmth = is_restacked ? wire_policy.polishing_heat : wire_policy.repair_heat;
    best.repair_and_offer(anneal_wirelength(problem, budget.take(wire_policy.fallback_share),
                                            best.best().placement, has_fit ? warmth : 1));
  }
  if (best.is_legal())
    best.repair_and_offer({refined(problem, best.best().placement, budget), best.best().placer});
  return best.best();
}

}  // namespace quoin
