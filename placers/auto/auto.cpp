#include "placers/auto/auto.hpp"

#include "placers/auto/wires.hpp"
#include "placers/search/incumbent.hpp"
#include "placers/search/staged.hpp"
#include "placers/seminorm/seminorm.hpp"
#include "placers/skyline/skyline.hpp"

namespace quoin {
namespace {

Outcome pack(const Problem& problem, Budget budget) {
  Incumbent best(problem);
  const bool needs_only_a_fit = problem.objective != Objective::area;
  if (problem.has_outline() && skyline_can_take(problem))
    best.offer(fill_outline(problem, budget.take(needs_only_a_fit ? 0.5 : 0.1)));
  if (!needs_only_a_fit || !best.is_legal()) best.offer(anneal_area(problem, budget));
  return best.best();
}

}  // namespace

Outcome place_auto(const Problem& problem, Budget budget) {
  return solve_in_stages(problem, std::move(budget), {pack, shorten_wires});
}

}  // namespace quoin
