#include "placers/policy/candidates.hpp"

#include <utility>

#include "constraints/check/checker.hpp"
#include "floorplan/metrics/wirelength.hpp"
#include "placers/chip/routing/track_supply.hpp"
#include "placers/policy/placer.hpp"

namespace quoin {

namespace {

/// One search gives them all, as separate ones would tend to find the same.
std::vector<Outcome> arrangements(Problem problem, Budget budget, int count) {
  problem.arrangement_count = count;
  std::vector<Outcome> found{run_placer("auto", problem, std::move(budget))};
  for (Placement& placement : std::exchange(found[0].runners_up, {})) {
    found.push_back({.placement = std::move(placement),
                     .placer = found[0].placer,
                     .evaluations = found[0].evaluations});
  }
  return found;
}

}  // namespace

std::vector<Outcome> place_candidates(std::string_view placer, const Problem& problem,
                                      Budget budget, int count) {
  if (placer == "auto" && TrackSupply(problem).has_layers())
    return arrangements(problem, std::move(budget), count);
  constexpr double most_spare_area = 0.15;
  const bool trades_area = !problem.design.nets.empty() && !problem.design.chip;
  std::vector<Outcome> found;
  Outcome attempt;
  for (int index = 0; index < count && (index == 0 || !budget.expired()); ++index) {
    Problem step = problem;
    if (trades_area) {
      // The last one may use a whole outline.
      step.objective = index + 1 == count ? Objective::wirelength : Objective::balanced;
      step.spare_area = most_spare_area * index / (count - 1);
    }
    attempt = run_placer(placer, step, budget.take(1.0 / (count - index)));
    const auto is_same = [&](const Outcome& other) {
      return other.placement.blocks == attempt.placement.blocks;
    };
    if (check(problem.design, problem.constraints, attempt.placement).legal() &&
        std::ranges::none_of(found, is_same))
      found.push_back(attempt);
  }
  if (found.empty()) return {attempt};

  const auto area = [&](const Outcome& outcome) {
    return problem.area_cost(outcome.placement.extent().size());
  };
  const auto length = [&](const Outcome& outcome) {
    return hpwl(problem.design, outcome.placement);
  };
  if (problem.design.chip) {
    std::ranges::stable_sort(found, {}, length);
    return found;
  }
  std::ranges::stable_sort(found, std::greater(), length);
  // The densest leads, even where it happens to have short wires too.
  const auto densest = std::ranges::min_element(found, {}, area);
  std::rotate(found.begin(), densest, densest + 1);
  return found;
}

}  // namespace quoin
