// Population annealing: chains cool side by side, and the worst are replaced by copies of the best.
#pragma once

#include <numeric>
#include <span>
#include <vector>

#include "placers/common/budget.hpp"
#include "placers/common/parallel.hpp"

namespace quoin {

/// As many chains as can each have `work_each`, up to `most`, and a whole number for each worker.
inline int population_size(const Budget& budget, double work_each, int most) {
  const double affordable = std::min<double>(budget.work() / work_each, most);
  return budget.workers() * std::max(1, static_cast<int>(affordable) / budget.workers());
}

/// A Chain has
///   run(fraction)    a round of moves at that point of its schedule;
///   round_work()     what a round costs;
///   energy()         how it is doing, lower being better;
///   follow(other)    takes over another's state, but keeps its own random numbers and record;
///   is_done()        whether all may stop;
///   progress()       its record, for the progress line.
/// Chains meet only between rounds, so the number of threads cannot change the result.
/// `after_selection` is told the point of the schedule, and the chains from the best down.
template <class Chain>
void anneal_population(
    std::vector<Chain>& chains, const Budget& budget, int selections,
    const std::function<void(double, std::span<const int>)>& after_selection = {}) {
  const int count = static_cast<int>(chains.size());
  std::vector<double> energy(count);
  std::vector<int> ranking(count);
  Pace pace(budget);
  const std::function<void(int)> run_round = [&](int chain) {
    chains[chain].run(pace.fraction());
    energy[chain] += chains[chain].energy();
  };
  std::iota(ranking.begin(), ranking.end(), 0);
  int reports = 0;
  for (int period = 0; pace.step(count * chains[0].round_work());) {
    for_each_in_parallel(count, run_round);
    if (std::ranges::any_of(chains, &Chain::is_done)) return;
    if (const int due = static_cast<int>(pace.fraction() * 500); due > reports) {
      reports = due;
      Progress progress = chains[ranking[0]].progress();
      progress.fraction = pace.fraction();
      budget.report(progress);
    }
    const int now = static_cast<int>(pace.fraction() * selections);
    if (now == period) continue;
    period = now;

    std::ranges::sort(ranking, {}, [&](int chain) { return std::pair(energy[chain], chain); });
    for (int rank = 0; rank < (count + 2) / 4; ++rank) {
      chains[ranking[count - 1 - rank]].follow(chains[ranking[rank]]);
    }
    std::ranges::fill(energy, 0);
    if (after_selection) after_selection(pace.fraction(), ranking);
  }
}

}  // namespace quoin
