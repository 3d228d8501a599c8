#include "placers/auto/wires.hpp"

#include "placers/analytic/spread.hpp"
#include "placers/refine/refine.hpp"
#include "placers/search/incumbent.hpp"
#include "placers/seminorm/seminorm.hpp"
#include "placers/squeeze/squeeze.hpp"

namespace quoin {
namespace {

/// From here on, annealing alone no longer finds the best overall arrangement.
constexpr int many_blocks = 150;

/// Squeezing gives the shortest wires, but may not get rid of its last overlaps in these cases.
bool may_jam(const Problem& problem) {
  const bool is_tight =
      problem.frame.real_area() < 1.08 * static_cast<double>(problem.design.block_area());
  return is_tight || problem.size() < 60 || problem.limits.confines_blocks();
}

}  // namespace

Outcome shorten_wires(const Problem& problem, Budget budget, const Outcome& packing) {
  const bool is_large = problem.size() > many_blocks;
  const Placement start =
      is_large ? analytical_start(problem, Budget(budget).take(0.15)) : packing.placement;
  const double heat = is_large ? 0.72 : 1;
  Incumbent best(problem);
  if (may_jam(problem)) best.offer(squeeze(problem, budget.take(0.2), start, heat));
  if (!best.has_any() || best.is_legal())
    best.offer(squeeze(problem, budget.take(is_large ? 0.96 : 0.985), start, heat));

  // A sequence pair cannot overlap. It keeps the arrangement of a jammed attempt if it can.
  if (!best.is_legal() && !budget.expired())
    best.offer(anneal_wirelength(problem, budget.take(0.45), best.best().placement, 0.4));
  const bool has_fit = best.is_legal();
  best.offer(packing);
  if (!budget.expired() && (!has_fit || best.best().placer == "seminorm")) {
    best.offer(
        anneal_wirelength(problem, budget.take(0.97), best.best().placement, has_fit ? 0.4 : 1));
  }
  if (best.is_legal())
    best.offer({refined(problem, best.best().placement, budget), best.best().placer});
  return best.best();
}

}  // namespace quoin
