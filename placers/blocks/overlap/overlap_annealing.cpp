#include "placers/blocks/overlap/overlap_annealing.hpp"

#include "placers/blocks/overlap/overlap_chain.hpp"
#include "placers/common/population.hpp"
#include "placers/legalize/incumbent.hpp"
#include "placers/legalize/legalize.hpp"
namespace quoin {

Outcome anneal_with_overlaps(const Problem& problem, Budget budget, const Placement& start,
                             double heat) {
  const Shapes shapes(problem);
  const auto netlist = FlatNetlist::of_blocks(problem.design);
  std::vector<OverlapChain> chains;
  const double chain_work = overlap_parameters.chain_work * std::pow(problem.size(), 1.5);
  for (int count = population_size(budget, chain_work, overlap_parameters.most_chains); count > 0;
       --count) {
    chains.emplace_back(problem, shapes, netlist, start, heat, budget.next_seed());
  }
  anneal_population(chains, budget.take(overlap_parameters.annealing_share),
                    overlap_parameters.selections);

  Incumbent best(problem);
  std::vector<Placement> ends(chains.size());
  for_each_in_parallel(static_cast<int>(chains.size()), [&](int chain) {
    ends[chain] = budget.expired() && chain >= budget.lanes()
                      ? start
                      : legalized(problem, chains[chain].current());
  });
  for (std::size_t chain = 0; chain < chains.size(); ++chain) {
    best.repair_and_offer({ends[chain], "squeeze", false, chains[chain].evaluations()});
    if (const Placement* record = chains[chain].record())
      best.repair_and_offer({*record, "squeeze"});
  }
  return best.best();
}

}  // namespace quoin
