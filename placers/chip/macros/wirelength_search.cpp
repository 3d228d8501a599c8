#include "placers/chip/macros/wirelength_search.hpp"

#include "constraints/check/checker.hpp"
#include "placers/chip/macros/macro_wires.hpp"
#include "placers/chip/macros/mixed_size.hpp"
#include "placers/legalize/legalize.hpp"

namespace quoin {
namespace {

struct WirelengthSearchParameters {
  /// Of the budget: the coarse search, and of that the starts.
  double coarse_share = Tuned("wire_search.coarse_share", 0.45);
  double start_share = Tuned("wire_search.start_share", 0.4);
  std::size_t population = Tuned("wire_search.population", 16);
  /// A disturbed placement settles from between these shares of its density weight.
  double least_restart = Tuned("wire_search.least_restart", 0.003);
  double most_restart = Tuned("wire_search.most_restart", 0.05);
  double refining_restart = Tuned("wire_search.refining_restart", 0.05);
  float refining_growth = Tuned("wire_search.refining_growth", 1.04);
  double final_restart = Tuned("wire_search.final_restart", 0.1);
  double final_overflow = Tuned("wire_search.final_overflow", 0.1);
  double legalizing_work_per_macro = Tuned("wire_search.legalizing_work_per_macro", 2e-4);
  int fresh_starts = Tuned("wire_search.fresh_starts", 3);
};
const WirelengthSearchParameters wire_search;

/// Exchanges the places of two macros, the larger the likelier.
void disturb(const Problem& problem, const MultilevelNetlist& netlist, Layout& layout,
             Random& random) {
  std::vector<int> free;
  for (int macro = 0; macro < problem.size(); ++macro) {
    if (!problem.limits.blocks[macro].is_pinned()) free.push_back(macro);
  }
  if (free.empty()) return;
  std::ranges::stable_sort(free, std::greater(),
                           [&](int macro) { return layout.macros[macro].box.area(); });
  const auto pick = [&]() -> Rect& {
    const double rank = geometric(1, static_cast<double>(free.size()) + 0.99, random.unit());
    return layout.macros[free[static_cast<std::size_t>(rank) - 1]].box;
  };
  Rect& one = pick();
  Rect& other = pick();
  const RealPoint way = other.center() - one.center();
  one = one.moved({std::llround(way.x), std::llround(way.y)});
  other = other.moved({-std::llround(way.x), -std::llround(way.y)});
  netlist.follow_macros(layout);
}

/// A macro that straddles a row's edge would take that whole row from the cells.
Placement on_rows(const Problem& problem, Placement placement) {
  const Coord row = problem.design.chip->floor.row_height;
  for (int macro = 0; row > 0 && macro < problem.size(); ++macro) {
    if (problem.limits.blocks[macro].is_pinned()) continue;
    const Coord height = problem.footprint(macro, placement).bottom - problem.frame.bottom;
    Rect& box = placement.blocks[macro].box;
    box = box.moved(Axis::y, (height + row / 2) / row * row - height);
  }
  return placement;
}

class WirelengthSearch {
 public:
  WirelengthSearch(const Problem& problem, const Estimator& estimator, const Budget& budget)
      : whole_(budget), problem_(problem), estimator_(estimator), netlist_(estimator.netlist()) {}

  Finalists run() {
    Budget budget = whole_;
    search_coarsely(budget.take(wire_search.coarse_share));
    for (int level = population_[0].layout.level; level > 0; --level)
      advance(budget.take(level == 1 ? 0.6 : 1.0 / (level + 2)), "refining",
              [&](const Layout& layout, Worker& worker) {
                return evaluate(
                    global_place_with_macros(problem_, estimator_, netlist_.refined(layout),
                                             {.restart_share = wire_search.refining_restart,
                                              .growth = wire_search.refining_growth,
                                              .overflow = wire_search.final_overflow},
                                             worker),
                    worker);
              });
    advance(budget, "legalizing",
            [&](Layout layout, Worker& worker) { return finished(std::move(layout), worker); });
    if (budget.is_timed() && !budget.expired())
      advance(budget, "comparing", [&](Layout layout, Worker& worker) {
        return judged_afresh(std::move(layout), worker);
      });
    return {std::move(population_), trial_count_};
  }

 private:
  double length_of(const Layout& layout, Worker& worker) const {
    return estimator_.routed(layout, {}, worker).total();
  }

  Arrangement evaluate(Layout layout, Worker& worker) const {
    // Cells that had no time to spread would make it look far too good.
    const double cost =
        worker.budget.expired() ? std::numeric_limits<double>::max() : length_of(layout, worker);
    return {.layout = std::move(layout), .cost = cost};
  }

  void search_coarsely(Budget budget) {
    Rounds rounds(std::move(budget), "placing macros");
    do {
      std::ranges::move(rounds.run(rounds.workers(),
                                   [&](int, Worker& worker) {
                                     return evaluate(mixed_size_start(problem_, estimator_, worker),
                                                     worker);
                                   }),
                        std::back_inserter(population_));
      sort_best_first(population_);
      population_.resize(
          std::min(population_.size(),
                   std::max<std::size_t>(wire_search.population, problem_.arrangement_count)));
    } while (rounds.has_room(wire_search.start_share));
    while (rounds.has_room()) {
      const auto parent_of = [&, first = rounds.trial_count()](int index) -> Arrangement& {
        return population_[(first + index) % population_.size()];
      };
      std::vector<Arrangement> children =
          rounds.run(2 * rounds.workers(), [&](int index, Worker& worker) {
            Layout layout = parent_of(index).layout;
            disturb(problem_, netlist_, layout, worker.random);
            const double restart = geometric(wire_search.least_restart, wire_search.most_restart,
                                             worker.random.unit());
            return evaluate(global_place_with_macros(problem_, estimator_, std::move(layout),
                                                     {.restart_share = restart}, worker),
                            worker);
          });
      for (int index = 0; Arrangement & child : children) {
        Arrangement& parent = parent_of(index++);
        if (child.rank() < parent.rank()) parent = std::move(child);
      }
    }
    sort_best_first(population_);
    trial_count_ += rounds.trial_count();
  }

  /// Takes as many of the best through `step` as the budget allows. A step is not cut short for
  /// its share alone, only at the end of the whole run.
  void advance(Budget budget, const char* stage,
               const std::function<Arrangement(Layout, Worker&)>& step) {
    Rounds rounds(std::move(budget), stage);
    std::vector<Arrangement> next;
    do {
      const int count =
          std::min(rounds.workers(), static_cast<int>(population_.size() - next.size()));
      std::ranges::move(rounds.run(count,
                                   [&](int index, Worker& worker) {
                                     Worker patient(whole_, worker.random.next());
                                     Arrangement result =
                                         step(population_[next.size() + index].layout, patient);
                                     worker.work += patient.work;
                                     return result;
                                   }),
                        std::back_inserter(next));
    } while (next.size() < population_.size() &&
             (rounds.has_room() || std::ssize(next) < problem_.arrangement_count));
    population_ = std::move(next);
    sort_best_first(population_);
    trial_count_ += rounds.trial_count();
  }

  Arrangement finished(Layout layout, Worker& worker) const {
    Placement legal = legalized(problem_, on_rows(problem_, {layout.macros}));
    worker.work += wire_search.legalizing_work_per_macro * problem_.size();
    for (int round = 0; round < 2; ++round) {
      layout.macros = legal.blocks;
      netlist_.follow_macros(layout);
      layout = estimator_.global_place(
          problem_, std::move(layout),
          {.restart_share = wire_search.final_restart, .overflow = wire_search.final_overflow},
          worker);
      if (round > 0) break;
      // Costs assume that the others stay, which is wrong where macros are wired to each other.
      Layout exchanged = layout;
      MacroWires(problem_, netlist_, layout).reassign(exchanged.macros);
      netlist_.follow_macros(exchanged);
      if (length_of(exchanged, worker) < length_of(layout, worker)) legal.blocks = exchanged.macros;
    }
    Arrangement result = evaluate(std::move(layout), worker);
    result.violations =
        static_cast<int>(check(problem_.design, problem_.constraints, legal).violations.size());
    return result;
  }

  /// The next tool places the cells from scratch, and need not find where they are now.
  Arrangement judged_afresh(Layout layout, Worker& worker) const {
    double cost = 0;
    for (int start = 0; start < wire_search.fresh_starts; ++start) {
      Layout coarse = estimator_.place_cells_around(layout.macros, worker, Start::shaken);
      cost += length_of(estimator_.descend(std::move(coarse), 0, {}, worker), worker) /
              wire_search.fresh_starts;
    }
    // Those that are cut short tie, and so keep their order.
    if (worker.budget.expired()) cost = std::numeric_limits<double>::max();
    const Verdict verdict = check(problem_.design, problem_.constraints, {layout.macros});
    return {.layout = std::move(layout),
            .violations = static_cast<int>(verdict.violations.size()),
            .cost = cost};
  }

  const Budget& whole_;
  const Problem& problem_;
  const Estimator& estimator_;
  const MultilevelNetlist& netlist_;
  /// The best first.
  std::vector<Arrangement> population_;
  std::int64_t trial_count_ = 0;
};

}  // namespace

Finalists search_wirelength(const Problem& problem, const Estimator& estimator,
                            const Budget& budget) {
  return WirelengthSearch(problem, estimator, budget).run();
}

}  // namespace quoin
