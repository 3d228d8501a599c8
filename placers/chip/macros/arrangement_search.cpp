#include "placers/chip/macros/arrangement_search.hpp"

#include <utility>

#include "placers/chip/macros/arrangement_judge.hpp"
#include "placers/chip/macros/proposer.hpp"

namespace quoin {
namespace {

struct SearchParameters {
  /// Of the budget: until when starts are made, and what the finals get.
  double start_share = Tuned("searching.start_share", 0.35);
  double final_share = Tuned("searching.final_share", 0.15);
  /// If no start is legal by then, none is likely to be.
  double patience = Tuned("searching.patience", 0.6);
  int trials_per_worker = Tuned("searching.trials_per_worker", 3);
  double first_population = Tuned("searching.first_population", 8);
  double last_population = Tuned("searching.last_population", 2);

  /// Each finalist is placed up to this many times, with about this many clusters, after so
  /// many rounds of swelling.
  int most_final_runs = Tuned("searching.most_final_runs", 8);
  double final_clusters = Tuned("searching.final_clusters", 8000.0);
  int swelling_rounds = Tuned("searching.swelling_rounds", 4);
  /// Two arrangements differ if their macros lie this share of the core's side apart in the mean.
  double least_difference = Tuned("searching.least_difference", 0.02);
  /// A change may bring the timing cost this far below the population's least.
  double slack_hope = Tuned("searching.slack_hope", 0.02);
  /// One that adds more is not worth placing cells for.
  double most_added_macro_penalty = Tuned("searching.most_added_macro_penalty", 0.015);
  int tries_per_child = Tuned("searching.tries_per_child", 6);
  double work_per_try = Tuned("searching.work_per_try", 4e-4);
};
const SearchParameters searching;

class ArrangementSearch {
 public:
  ArrangementSearch(const Problem& problem, const Estimator& estimator, std::uint64_t seed)
      : problem_(problem),
        estimator_(estimator),
        proposer_(problem, estimator),
        judge_(problem, estimator, seed) {}

  Finalists run(Budget budget, std::span<const Placement> given) {
    const bool has_finer_level = estimator_.netlist().coarsest() > 0;
    Rounds rounds(budget.take(has_finer_level ? 1 - searching.final_share : 1), "arranging macros");
    add(rounds.run(static_cast<int>(given.size()), [&](int index, Worker& worker) {
      return judge_.evaluate(given[index].blocks, {}, worker);
    }));
    const int batch = searching.trials_per_worker * rounds.workers();
    do {
      // The first round is short, as on a huge chip it may be the only one.
      add(rounds.run(population_.empty() ? rounds.workers() : batch,
                     [&](int index, Worker& worker) { return start(index, worker); }));
    } while (rounds.has_room(population_[0].violations > 0 ? searching.patience
                                                           : searching.start_share));
    while (population_[0].violations == 0 && rounds.has_room()) improve(rounds, batch);
    rounds.report_best(population_[0]);
    admit(runners_up_, searching.least_difference, problem_.finalist_count, population_);

    Rounds finals(std::move(budget), "comparing the best");
    if (has_finer_level && finals.can_afford(rounds)) hold_finals(finals);
    return {std::move(population_), rounds.trial_count() + finals.trial_count()};
  }

 private:
  std::size_t population_size(double fraction) const {
    const double progress =
        std::max(0.0, (fraction - searching.start_share) / (1 - searching.start_share));
    return std::max<std::size_t>(
        std::lround(geometric(searching.first_population, searching.last_population, progress)),
        problem_.arrangement_count);
  }

  /// Fills `kept` up to `most` with the legal ones that differ from all that it has.
  void admit(std::span<const Arrangement> best_first, double least_difference, std::size_t most,
             std::vector<Arrangement>& kept) const {
    for (const Arrangement& next : best_first) {
      const auto is_alike = [&](const Arrangement& other) {
        return next.layout.macros == other.layout.macros ||
               difference(problem_, next.layout.macros, other.layout.macros) < least_difference;
      };
      if (kept.size() < most && next.violations == 0 && next.cost < ArrangementJudge::no_cost &&
          std::ranges::none_of(kept, is_alike))
        kept.push_back(next);
    }
  }

  /// Of those that are nearly the same only the best stays, unless too few would be left.
  void add(std::vector<Arrangement> more) {
    std::ranges::move(population_, std::back_inserter(more));
    sort_best_first(more);
    population_ = {more.begin(), more.begin() + (more.empty() ? 0 : 1)};
    admit(more, searching.least_difference, population_size(0), population_);
    admit(more, 0, problem_.arrangement_count, population_);
    sort_best_first(population_);
  }

  void remember(std::vector<Arrangement> more) {
    std::ranges::move(std::exchange(runners_up_, {}), std::back_inserter(more));
    sort_best_first(more);
    admit(more, searching.least_difference, problem_.finalist_count, runners_up_);
  }

  double hoped_timing_cost() const {
    const auto timing_cost = [](const Arrangement& one) { return one.terms.timing_cost; };
    return std::max(0.0, timing_cost(*std::ranges::min_element(population_, {}, timing_cost)) -
                             searching.slack_hope);
  }

  Arrangement start(int index, Worker& worker) const {
    if (!population_.empty() && worker.budget.expired()) return {};
    Macros macros =
        proposer_.start(index, population_.empty() ? nullptr : &population_[0].layout, worker);
    const bool is_full = population_.size() >= population_size(0);
    return judge_.evaluate(
        std::move(macros),
        is_full ? Rival{&population_.back(), false, hoped_timing_cost()} : Rival{}, worker);
  }

  Arrangement child_of(const Arrangement& parent, Worker& worker) const {
    std::optional<Macros> macros = proposer_.change(parent.layout, worker);
    worker.work += searching.work_per_try;
    if (!macros || *macros == parent.layout.macros ||
        macro_penalty_of(problem_, {*macros}).sum() >
            parent.terms.macro_penalty.sum() + searching.most_added_macro_penalty)
      return {};
    return judge_.evaluate(std::move(*macros), {&parent, true, hoped_timing_cost()}, worker);
  }

  void improve(Rounds& rounds, int batch) {
    remember(population_);
    population_.resize(std::min(population_.size(), population_size(rounds.fraction())));
    const auto parent_of = [&, first = rounds.trial_count()](int index) -> Arrangement& {
      return population_[(first + index) % population_.size()];
    };
    std::vector<Arrangement> children = rounds.run(batch, [&](int index, Worker& worker) {
      Arrangement child;
      for (int tries = 0; tries < searching.tries_per_child && !std::isfinite(child.cost) &&
                          !worker.budget.expired();
           ++tries)
        child = child_of(parent_of(index), worker);
      return child;
    });
    for (int index = 0; Arrangement & child : children) {
      Arrangement& parent = parent_of(index++);
      if (child.rank() < parent.rank()) std::swap(parent, child);
    }
    remember(children);
    add(std::ssize(population_) <= problem_.arrangement_count && problem_.arrangement_count > 1
            ? std::move(children)
            : std::vector<Arrangement>());
  }

  /// A coarse judgement may be lucky, so each finalist is placed afresh, and then refined.
  void hold_finals(Rounds& finals) {
    const int level = std::min(estimator_.netlist().level_near(searching.final_clusters),
                               estimator_.netlist().coarsest() - 1);
    const std::size_t count = population_.size();

    std::vector<double> sums(count);
    std::vector<int> runs(count);
    std::vector<Arrangement> best = population_;
    while (count > 1 && finals.has_room() &&
           finals.trial_count() < searching.most_final_runs * static_cast<int>(count)) {
      const std::size_t first = finals.trial_count();
      std::vector<Arrangement> results = finals.run(finals.workers(), [&](int index,
                                                                          Worker& worker) {
        Arrangement result = population_[(first + index) % count];
        if (first + index >= count)
          result.layout = estimator_.place_cells_around(
              result.layout.macros, worker, problem_.places_pins ? Start::usual : Start::shaken);
        result.layout =
            estimator_.swell(std::move(result.layout), searching.swelling_rounds, worker);
        result.layout = estimator_.descend(std::move(result.layout), level, {}, worker);
        result.terms = estimator_.routed(result.layout, result.terms, worker, Detours::any);
        result.terms.timing_cost = estimator_.timing_cost(result.layout, worker);
        result.cost = worker.budget.expired() ? 0 : result.terms.total();
        return result;
      });
      for (std::size_t index = first; Arrangement & result : results) {
        const std::size_t own = index++ % count;
        if (result.cost == 0) continue;
        sums[own] += result.cost;
        if (runs[own]++ == 0 || result.cost < best[own].cost) best[own] = std::move(result);
      }
    }
    if (runs[0] == 0) return;
    // Pins that are placed for good hold the cells to the best run. Otherwise any may come.
    for (std::size_t own = 0; own < count; ++own) {
      if (runs[own] == 0) {
        best[own].cost = ArrangementJudge::no_cost;
      } else if (!problem_.places_pins) {
        best[own].cost = sums[own] / runs[own];
      }
    }
    population_ = std::move(best);
    sort_best_first(population_);
    finals.report_best(population_[0]);
  }

  const Problem& problem_;
  const Estimator& estimator_;
  Proposer proposer_;
  ArrangementJudge judge_;
  /// The best first.
  std::vector<Arrangement> population_;
  /// The best of all that were seen, as the finals may find that the search misjudged them.
  std::vector<Arrangement> runners_up_;
};

}  // namespace

Finalists search_arrangements(const Problem& problem, const Estimator& estimator, Budget budget,
                              std::span<const Placement> given) {
  const std::uint64_t seed = budget.next_seed();
  return ArrangementSearch(problem, estimator, seed).run(std::move(budget), given);
}

}  // namespace quoin
