#include "placers/seminorm/seminorm.hpp"

#include <fmt/format.h>

#include "placers/refine/refine.hpp"
#include "placers/search/incumbent.hpp"
#include "placers/search/population.hpp"
#include "placers/search/staged.hpp"
#include "placers/seminorm/area_chain.hpp"
#include "placers/seminorm/wire_chain.hpp"
#include "placers/skyline/skyline.hpp"
namespace quoin {
namespace {

template <class Chain>
void offer_records(const std::vector<Chain>& chains, const Problem& problem, const Shapes& shapes,
                   Incumbent& best) {
  for (const Chain& chain : chains) {
    best.offer({chain.record().placement(problem, shapes), "seminorm", false, chain.evaluations()});
  }
}

}  // namespace

Outcome anneal_area(const Problem& problem, Budget budget) {
  if (problem.size() > Decoder::most_blocks) {
    throw InputError(
        fmt::format("the seminorm placer takes at most {} blocks", Decoder::most_blocks));
  }
  const Shapes shapes(problem);
  const double chain_work = 1e-4 * problem.size() * problem.size();
  Incumbent best(problem);
  const auto anneal = [&](Budget part) {
    std::vector<AreaChain> chains;
    for (int count = population_size(part, chain_work, 128); count > 0; --count) {
      chains.emplace_back(problem, shapes, part.next_seed());
    }
    anneal_population(chains, part, 20);
    offer_records(chains, problem, shapes, best);
  };
  if (problem.objective == Objective::area) {
    anneal(budget.take(problem.design.has_soft_blocks() ? 0.95 : 1));
  } else {
    // Most outlines are easy, and a short run cools soonest.
    for (const double share : {0.01, 0.1, 0.95}) {
      if (!best.is_legal()) anneal(budget.take(share));
    }
  }
  if (problem.objective == Objective::area || !best.is_legal())
    best.offer({shaped_by_slack(problem, best.best().placement, budget), "seminorm"});
  return best.best();
}

Outcome anneal_wirelength(const Problem& problem, Budget budget, const Placement& start,
                          double heat) {
  const Shapes shapes(problem);
  const Netlist netlist(problem.design);
  const SequencePair pair(problem, shapes, start);
  std::vector<WireChain> chains;
  const double chain_work = 5e-4 * problem.size() * problem.size();
  for (int count = population_size(budget, chain_work, 32); count > 0; --count) {
    chains.emplace_back(problem, shapes, netlist, pair, heat, budget.next_seed());
  }
  anneal_population(chains, budget, 20);
  Incumbent best(problem);
  offer_records(chains, problem, shapes, best);
  return best.best();
}

Outcome place_seminorm(const Problem& problem, Budget budget) {
  const auto shorten_wires = [](const Problem& wiring, Budget rest, const Outcome& packing) {
    Incumbent best(wiring);
    best.offer(packing);
    // If the hot run ends with no fit, the cool one starts from the packing that has one.
    best.offer(anneal_wirelength(wiring, rest.take(0.85), packing.placement));
    best.offer(anneal_wirelength(wiring, rest.take(0.9), best.best().placement, 0.25));
    if (best.is_legal()) best.offer({refined(wiring, best.best().placement, rest), "seminorm"});
    return best.best();
  };
  // Annealing for wires needs a fit to fall back on, which a skyline finds far sooner.
  const auto pack = [](const Problem& packing, Budget part) {
    Incumbent best(packing);
    if (packing.objective != Objective::area && skyline_can_take(packing))
      best.offer(pack_by_skyline(packing, part.take(0.3)));
    if (!best.is_legal()) best.offer(anneal_area(packing, part));
    Outcome outcome = best.best();
    outcome.placer = "seminorm";
    // Every strip has a fit, but annealing can miss it when the blocks are about as wide as the
    // strip.
    if (!best.is_legal() && packing.is_strip() && skyline_can_take(packing) &&
        best.offer(pack_by_skyline(packing, part.take(0.05))))
      return best.best();
    return outcome;
  };
  return solve_in_stages(problem, std::move(budget), {pack, shorten_wires});
}

}  // namespace quoin
