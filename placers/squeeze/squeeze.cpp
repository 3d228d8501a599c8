#include "placers/squeeze/squeeze.hpp"

#include "placers/refine/legalize.hpp"
#include "placers/search/incumbent.hpp"
#include "placers/search/population.hpp"
#include "placers/squeeze/squeeze_chain.hpp"
namespace quoin {

Outcome squeeze(const Problem& problem, Budget budget, const Placement& start, double heat) {
  const Shapes shapes(problem);
  const Netlist netlist(problem.design);
  std::vector<SqueezeChain> chains;
  const double chain_work = 5e-4 * std::pow(problem.size(), 1.5);
  for (int count = population_size(budget, chain_work, 32); count > 0; --count) {
    chains.emplace_back(problem, shapes, netlist, start, heat, budget.next_seed());
  }
  anneal_population(chains, budget.take(0.98), 20);

  Incumbent best(problem);
  std::vector<Placement> ends(chains.size());
  for_each_in_parallel(static_cast<int>(chains.size()), [&](int chain) {
    ends[chain] = budget.expired() && chain >= budget.lanes()
                      ? start
                      : legalized(problem, chains[chain].current());
  });
  for (std::size_t chain = 0; chain < chains.size(); ++chain) {
    best.offer({ends[chain], "squeeze", false, chains[chain].evaluations()});
    if (const Placement* record = chains[chain].record()) best.offer({*record, "squeeze"});
  }
  return best.best();
}

}  // namespace quoin
