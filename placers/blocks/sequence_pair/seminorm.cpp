#include "placers/blocks/sequence_pair/seminorm.hpp"

#include <fmt/format.h>

#include "placers/blocks/sequence_pair/area_chain.hpp"
#include "placers/blocks/sequence_pair/parameters.hpp"
#include "placers/blocks/sequence_pair/wire_chain.hpp"
#include "placers/blocks/stages/stages.hpp"
#include "placers/common/population.hpp"
#include "placers/legalize/incumbent.hpp"
#include "placers/legalize/refine.hpp"
#include "placers/packing/skyline/skyline.hpp"
namespace quoin {
namespace {

template <class Chain>
void offer_records(const std::vector<Chain>& chains, const Problem& problem, const Shapes& shapes,
                   Incumbent& best) {
  for (const Chain& chain : chains) {
    best.repair_and_offer(
        {chain.record().placement(problem, shapes), "seminorm", false, chain.evaluations()});
  }
}

/// A chain seldom leaves the shape that it starts in. So where any shape will do, every other
/// restart begins with one row, two rows and so on, and not with a square.
int rows_for_restart(const Problem& problem, int restart) {
  if (restart % 2 == 1 || problem.has_outline() || problem.is_strip() || problem.max_aspect > 0)
    return 0;
  return 1 + (restart / 2 - 1) % static_cast<int>(std::ceil(std::sqrt(problem.size())));
}

}  // namespace

Outcome anneal_area(const Problem& problem, Budget budget) {
  if (problem.size() > Decoder::most_blocks) {
    throw InputError(
        fmt::format("the seminorm placer takes at most {} blocks", Decoder::most_blocks));
  }
  const Shapes shapes(problem);
  const double chain_work = area_annealing.chain_work * problem.size() * problem.size();
  Incumbent best(problem);
  const auto anneal = [&](Budget part, int rows = 0) {
    std::vector<AreaChain> chains;
    for (int count = population_size(part, chain_work, area_annealing.most_chains); count > 0;
         --count) {
      chains.emplace_back(problem, shapes, part.next_seed(), rows);
    }
    anneal_population(chains, part, area_annealing.selections);
    offer_records(chains, problem, shapes, best);
  };
  if (problem.objective == Objective::area) {
    Budget all =
        budget.take(problem.design.has_soft_blocks() ? area_annealing.share_with_soft_blocks : 1);
    const double run_work = area_annealing.restart_work * area_annealing.most_chains * chain_work;
    for (auto runs = static_cast<int>(
             std::clamp<double>(all.work() / run_work, 1, area_annealing.most_restarts));
         runs > 0 && !(best.has_any() && all.expired()); --runs)
      anneal(all.take(1.0 / runs), rows_for_restart(problem, runs));
  } else {
    for (const double share : area_annealing.fitting_shares) {
      if (!best.is_legal()) anneal(budget.take(share));
    }
  }
  if (problem.objective == Objective::area || !best.is_legal())
    best.repair_and_offer({shaped_by_slack(problem, best.best().placement, budget), "seminorm"});
  return best.best();
}

Outcome anneal_wirelength(const Problem& problem, Budget budget, const Placement& start,
                          double heat) {
  const Shapes shapes(problem);
  const auto netlist = FlatNetlist::of_blocks(problem.design);
  const SequencePair pair(problem, shapes, start);
  std::vector<WireChain> chains;
  const double chain_work = wire_annealing.chain_work * problem.size() * problem.size();
  for (int count = population_size(budget, chain_work, wire_annealing.most_chains); count > 0;
       --count) {
    chains.emplace_back(problem, shapes, netlist, pair, heat, budget.next_seed());
  }
  anneal_population(chains, budget, wire_annealing.selections);
  Incumbent best(problem);
  offer_records(chains, problem, shapes, best);
  return best.best();
}

Outcome place_seminorm(const Problem& problem, Budget budget) {
  const auto shorten_wires = [](const Problem& wiring, Budget rest, const Outcome& packing) {
    Incumbent best(wiring);
    best.repair_and_offer(packing);
    // If the hot run ends with no fit, the cool one starts from the packing that has one.
    best.repair_and_offer(
        anneal_wirelength(wiring, rest.take(wire_annealing.hot_share), packing.placement));
    best.repair_and_offer(anneal_wirelength(wiring, rest.take(wire_annealing.cool_share),
                                            best.best().placement, wire_annealing.cool_heat));
    if (best.is_legal())
      best.repair_and_offer({refined(wiring, best.best().placement, rest), "seminorm"});
    return best.best();
  };
  // Annealing for wires needs a fit to fall back on, which a skyline finds far sooner.
  const auto pack = [](const Problem& packing, Budget part) {
    Incumbent best(packing);
    if (packing.objective != Objective::area && skyline_can_take(packing))
      best.repair_and_offer(pack_by_skyline(packing, part.take(wire_annealing.first_fit_share)));
    if (!best.is_legal()) best.repair_and_offer(anneal_area(packing, part));
    Outcome outcome = best.best();
    outcome.placer = "seminorm";
    // Every strip has a fit, but annealing can miss it when the blocks are about as wide as the
    // strip.
    if (!best.is_legal() && packing.is_strip() && skyline_can_take(packing) &&
        best.repair_and_offer(pack_by_skyline(packing, part.take(wire_annealing.strip_fit_share))))
      return best.best();
    return outcome;
  };
  return solve_in_stages(problem, std::move(budget), {pack, shorten_wires});
}

}  // namespace quoin
