#include "placers/blocks/overlap/overlap_annealing.hpp"

#include "placers/blocks/overlap/overlap_chain.hpp"
#include "placers/common/population.hpp"
#include "placers/legalize/incumbent.hpp"
#include "placers/legalize/legalize.hpp"
#include "placers/legalize/tighten.hpp"

namespace quoin {
namespace {

struct TightenedAnnealing {
  /// From this point of the schedule on, the chains are tightened after each selection.
  double first_point = Tuned("tightened_annealing.first_point", 0.6);
  /// The rest of a timed budget is for the last tightening.
  double annealing_share = Tuned("tightened_annealing.annealing_share", 0.97);
  double least_annealing_share = Tuned("tightened_annealing.least_annealing_share", 0.5);
  /// Dearer overlaps would scatter the blocks of a jam that tightening can clear.
  double highest_price = Tuned("tightened_annealing.highest_price", 10);
};
const TightenedAnnealing tightened_annealing;

/// Legalizing may pass the deadline by this much, or all of the annealing would be lost.
constexpr std::chrono::milliseconds legalizing_grace{500};

/// Chains, and what they refer to.
struct OverlapPopulation {
  OverlapPopulation(const Problem& problem, Budget& budget, const Placement& start, double heat)
      : shapes(problem), netlist(FlatNetlist::of_blocks(problem.design)) {
    const double chain_work = overlap_parameters.chain_work * std::pow(problem.size(), 1.5);
    const int count = population_size(budget, chain_work, overlap_parameters.most_chains);
    const OverlapSchedule schedule(problem, budget.work() / count);
    for (int chain = 0; chain < count; ++chain)
      chains.emplace_back(problem, shapes, netlist, schedule, start, heat, budget.next_seed())
          .stop_with(budget);
  }
  int size() const { return static_cast<int>(chains.size()); }

  Shapes shapes;
  FlatNetlist netlist;
  std::vector<OverlapChain> chains;
};

}  // namespace

Outcome anneal_with_overlaps(const Problem& problem, Budget budget, const Placement& start,
                             double heat) {
  OverlapPopulation population(problem, budget, start, heat);
  std::vector<OverlapChain>& chains = population.chains;
  anneal_population(chains, budget.take(overlap_parameters.annealing_share),
                    overlap_parameters.selections);

  Incumbent best(problem);
  std::vector<Placement> ends(chains.size());
  const std::function<bool()> is_late = [&, last = Clock::now() + legalizing_grace] {
    return budget.expired() && Clock::now() > last;
  };
  for_each_in_parallel(population.size(), [&](int chain) {
    ends[chain] = budget.expired() && chain >= budget.workers()
                      ? start
                      : legalized(problem, chains[chain].current(), OnJam::give_up, is_late);
  });
  for (std::size_t chain = 0; chain < chains.size(); ++chain) {
    best.repair_and_offer({ends[chain], "squeeze", false, chains[chain].evaluations()});
    if (const Placement* record = chains[chain].record())
      best.repair_and_offer({*record, "squeeze"});
  }
  return best.best();
}

Outcome anneal_and_tighten(const Problem& goal, const Problem& posed, Budget budget,
                           const Placement& start, double heat) {
  OverlapPopulation population(posed, budget, start, heat);
  std::vector<OverlapChain>& chains = population.chains;
  for (OverlapChain& chain : chains) chain.limit_price(tightened_annealing.highest_price);

  // Each chain goes on from its state as tightened in its own frame. The best are also tightened
  // in whatever frame the goal allows.
  Incumbent best(goal);
  const int leader_count = std::max(budget.workers(), population.size() / 4);
  std::vector<int> leaders(leader_count);
  std::iota(leaders.begin(), leaders.end(), 0);
  const auto offer_leaders = [&] {
    std::vector<Placement> tight(leader_count);
    for_each_in_parallel(leader_count, [&](int rank) {
      tight[rank] = tightened(goal, chains[leaders[rank]].current());
    });
    for (Placement& placement : tight) best.repair_and_offer({std::move(placement), "squeeze"});
  };
  const auto tighten_all = [&](double fraction, std::span<const int> ranking) {
    if (1 - heat * (1 - fraction) < tightened_annealing.first_point) return;
    leaders.assign(ranking.begin(), ranking.begin() + leader_count);
    offer_leaders();
    for_each_in_parallel(population.size(), [&](int chain) {
      if (!budget.expired()) chains[chain].adopt(tightened(posed, chains[chain].current()));
    });
  };
  const double times =
      overlap_parameters.selections * std::min(1.0, (1 - tightened_annealing.first_point) / heat);
  budget.spend(std::min(times * (population.size() + leader_count) * tightening_work(goal),
                        (1 - tightened_annealing.least_annealing_share) * budget.work()));
  anneal_population(chains, budget.take(tightened_annealing.annealing_share),
                    overlap_parameters.selections, tighten_all);

  offer_leaders();
  for (const OverlapChain& chain : chains) {
    best.repair_and_offer({chain.record() != nullptr ? *chain.record() : chain.current(), "squeeze",
                           false, chain.evaluations()});
  }
  return best.best();
}

}  // namespace quoin
