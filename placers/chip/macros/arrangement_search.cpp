#include "placers/chip/macros/arrangement_search.hpp"

#include "constraints/checker.hpp"
#include "placers/chip/macros/mixed_size.hpp"
#include "placers/chip/macros/rearranger.hpp"
#include "placers/legalize/legalize.hpp"

namespace quoin {
namespace {

struct SearchParameters {
  /// Of the budget: until when starts are made, and what the finals get.
  double start_share = 0.25;
  double final_share = 0.25;
  /// If no start is legal by then, none is likely to be.
  double patience = 0.6;
  int trials_per_lane = 3;
  double first_population = 12.0;
  double last_population = 4;

  /// Each finalist is placed up to this many times, with about this many clusters.
  int most_final_runs = 8;
  double final_clusters = 8000.0;
  /// Two arrangements differ if their macros lie this share of the core's side apart in the mean.
  double least_difference = 0.02;
  /// After a change, the cells start again from a density weight between these shares of their
  /// last, by how far macros have moved. Beyond `far_move` of the core's side they start afresh.
  double near_restart = 0.1;
  double far_restart = 0.01;
  double far_move = 0.1;
  float warm_growth = 1.1F;
  /// The share of changes that move all macros at once, which is halved with only this many.
  double relax_chance = 0.3;
  double many_macros = 30;
  /// What an arrangement costs more if all cells would be stranded on macros. In OpenROAD such
  /// wires come out up to half as long again, or no longer at all.
  double stranding_price = 0.25;
  /// A change may bring lateness this far below the population's least.
  double slack_hope = 0.02;
  /// Nominal seconds for the checks of one arrangement.
  double check_work = 4e-4;
  double check_work_per_macro = 2e-5;
};
constexpr SearchParameters searching;

/// How far the macros lie apart, weighed by area, in sides of the core.
double difference(const Problem& problem, const Macros& a, const Macros& b) {
  double sum = 0;
  double area = 1;
  for (std::size_t macro = 0; macro < a.size(); ++macro) {
    if (problem.limits.blocks[macro].is_pinned()) continue;
    const RealPoint way = a[macro].box.center() - b[macro].box.center();
    sum += a[macro].box.real_area() * (std::abs(way.x) + std::abs(way.y));
    area += a[macro].box.real_area();
  }
  return sum / area / std::sqrt(problem.frame.real_area());
}

/// The evaluation is of cells that Quoin has placed. This adds the risk that a flow does worse.
double expected_cost(const Layout& layout, const Evaluation& terms) {
  return terms.total() * (1 + searching.stranding_price * layout.stranded_share);
}

/// Soft boundary rules, too, hold their macros to the edge while all are spread.
Problem with_soft_edges_held(Problem problem) {
  for (const RelativeConstraint& rule : problem.limits.relative_constraints) {
    if (const auto* edge = std::get_if<relative::OnEdge>(&rule.kind))
      problem.limits.blocks[rule.blocks[0]].sides |= edge->sides;
  }
  return problem;
}

class ArrangementSearch {
 public:
  ArrangementSearch(const Problem& problem, const Estimator& estimator)
      : problem_(problem),
        held_(with_soft_edges_held(problem)),
        estimator_(estimator),
        rearranger_(problem, estimator.netlist()) {}

  Finalists run(Budget budget, std::span<const Placement> given) {
    const bool has_finer_level = estimator_.netlist().coarsest() > 0;
    Rounds rounds(budget.take(has_finer_level ? 1 - searching.final_share : 1), "arranging macros");
    add(rounds.run(static_cast<int>(given.size()), [&](int index, Lane& lane) {
      return judged(given[index].blocks, nullptr, lane);
    }));
    const int batch = searching.trials_per_lane * rounds.lanes();
    do {
      // The first round is short, as on a huge chip it may be the only one.
      add(rounds.run(population_.empty() ? rounds.lanes() : batch,
                     [&](int index, Lane& lane) { return start(index, lane); }));
    } while (rounds.has_room(population_[0].violations > 0 ? searching.patience
                                                           : searching.start_share));
    while (population_[0].violations == 0 && rounds.has_room()) improve(rounds, batch);

    Rounds finals(std::move(budget), "comparing the best");
    if (has_finer_level) hold_finals(finals);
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

  /// Of those that are nearly the same only the best stays, unless too few would be left.
  void add(std::vector<Arrangement> more) {
    std::ranges::move(population_, std::back_inserter(more));
    sort_best_first(more);
    population_ = {more.begin(), more.begin() + (more.empty() ? 0 : 1)};
    std::erase_if(more, [](const Arrangement& one) {
      return one.violations > 0 || !std::isfinite(one.cost);
    });
    const auto admit = [&](double least_difference, std::size_t most) {
      for (const Arrangement& next : more) {
        const auto is_alike = [&](const Arrangement& other) {
          return next.layout.macros == other.layout.macros ||
                 difference(problem_, next.layout.macros, other.layout.macros) < least_difference;
        };
        if (population_.size() < most && std::ranges::none_of(population_, is_alike))
          population_.push_back(next);
      }
    };
    admit(searching.least_difference, population_size(0));
    admit(0, problem_.arrangement_count);
    sort_best_first(population_);
  }

  /// With a `parent`, the cells may start from where it has them, and what cannot beat it is not
  /// placed at all.
  Arrangement judged(Macros macros, const Arrangement* parent, Lane& lane) const {
    const Placement placement{macros};
    const Verdict verdict = check(problem_.design, problem_.constraints, placement);
    lane.work += searching.check_work + searching.check_work_per_macro * problem_.size();
    Arrangement result{.violations = static_cast<int>(verdict.violations.size()),
                       .soft_violations = static_cast<int>(
                           std::ranges::count_if(verdict.warnings, &Violation::is_soft))};
    if (parent != nullptr &&
        (result.violations > 0 || result.soft_violations > parent->soft_violations))
      return {};
    const double moved =
        parent != nullptr ? difference(problem_, macros, parent->layout.macros) : 1;
    if (parent == nullptr || moved > searching.far_move || estimator_.awaits_pin_placer()) {
      result.layout = estimator_.placed_around(std::move(macros), lane);
    } else {
      result.layout = parent->layout;
      result.layout.macros = std::move(macros);
      estimator_.netlist().follow_macros(result.layout);
      const double restart =
          geometric(searching.near_restart, searching.far_restart, moved / searching.far_move);
      result.layout =
          estimator_.settled(problem_, std::move(result.layout),
                             {.restart_share = restart, .growth = searching.warm_growth}, lane);
    }
    result.terms.untidiness = untidiness_of(problem_, placement);
    // Cells that had no time to spread would make it look far too good.
    result.cost = std::numeric_limits<double>::max();
    if (lane.budget.expired()) return result;
    result.terms = estimator_.routed(result.layout, result.terms, lane);
    if (parent != nullptr && result.soft_violations == parent->soft_violations &&
        !may_beat(*parent, result.layout, result.terms))
      return result;
    result.terms.lateness = estimator_.lateness(result.layout, lane);
    result.cost = expected_cost(result.layout, result.terms);
    if (estimator_.awaits_pin_placer() && (parent == nullptr || result.rank() < parent->rank())) {
      const Layout shaken = estimator_.placed_around(result.layout.macros, lane, Start::shaken);
      const double again = expected_cost(shaken, estimator_.routed(shaken, result.terms, lane));
      result.cost = std::max(result.cost, (result.cost + again) / 2);
    }
    return result;
  }

  /// Timing takes long, so it is skipped where not even the best slack so far would win.
  bool may_beat(const Arrangement& parent, const Layout& layout, Evaluation untimed) const {
    double least = parent.terms.lateness;
    for (const Arrangement& other : population_) least = std::min(least, other.terms.lateness);
    untimed.lateness = std::max(0.0, least - searching.slack_hope);
    return expected_cost(layout, untimed) <= parent.cost;
  }

  Arrangement start(int index, Lane& lane) const {
    if (index % 3 == 2) {
      if (std::optional<Macros> sketch = rearranger_.sketched(lane))
        return judged(std::move(*sketch), nullptr, lane);
    }
    const Layout spread = mixed_size_start(held_, estimator_, lane);
    std::optional<Macros> tidy = rearranger_.can_stitch() && index % 3 == 0
                                     ? rearranger_.stitched(spread, lane)
                                     : std::nullopt;
    if (!tidy) tidy = rearranger_.tidied(spread, lane);
    return judged(tidy ? std::move(*tidy) : legalized(problem_, {spread.macros}).blocks, nullptr,
                  lane);
  }

  /// Lets all macros drift with the cells, and tidies them again.
  std::optional<Macros> relaxed(const Layout& layout, Lane& lane) const {
    const double restart =
        geometric(searching.far_restart, searching.near_restart, lane.random.unit());
    return rearranger_.tidied(
        settled_together(held_, estimator_, layout, {.restart_share = restart}, lane), lane);
  }

  Arrangement child_of(const Arrangement& parent, Lane& lane) const {
    const double many = problem_.size() / (problem_.size() + searching.many_macros);
    std::optional<Macros> macros = lane.random.chance(searching.relax_chance * many)
                                       ? relaxed(parent.layout, lane)
                                       : rearranger_.changed(parent.layout, lane);
    // This is cheap, and rules out many a change that the placer would take long over.
    constexpr double most_added_untidiness = 0.015;
    if (!macros || *macros == parent.layout.macros ||
        untidiness_of(problem_, {*macros}).sum() >
            parent.terms.untidiness.sum() + most_added_untidiness)
      return {};
    return judged(std::move(*macros), &parent, lane);
  }

  void improve(Rounds& rounds, int batch) {
    population_.resize(std::min(population_.size(), population_size(rounds.fraction())));
    const auto parent_of = [&, first = rounds.trial_count()](int index) -> Arrangement& {
      return population_[(first + index) % population_.size()];
    };
    std::vector<Arrangement> children = rounds.run(batch, [&](int index, Lane& lane) {
      constexpr int most_tries = 6;
      Arrangement child;
      for (int tries = 0; tries < most_tries && !std::isfinite(child.cost); ++tries) {
        child = child_of(parent_of(index), lane);
        lane.work += searching.check_work;
      }
      return child;
    });
    for (int index = 0; Arrangement & child : children) {
      Arrangement& parent = parent_of(index++);
      if (child.rank() < parent.rank()) std::swap(parent, child);
    }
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
      std::vector<Arrangement> results = finals.run(finals.lanes(), [&](int index, Lane& lane) {
        Arrangement result = population_[(first + index) % count];
        if (first + index >= count)
          result.layout = estimator_.placed_around(
              result.layout.macros, lane, problem_.places_pins ? Start::usual : Start::shaken);
        result.layout = estimator_.descended(std::move(result.layout), level, {}, lane);
        result.terms = estimator_.routed(result.layout, result.terms, lane, Detours::any);
        result.terms.lateness = estimator_.lateness(result.layout, lane);
        result.cost = lane.budget.expired() ? 0 : expected_cost(result.layout, result.terms);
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
        best[own].cost = std::numeric_limits<double>::max();
      } else if (!problem_.places_pins) {
        best[own].cost = sums[own] / runs[own];
      }
    }
    population_ = std::move(best);
    sort_best_first(population_);
  }

  const Problem& problem_;
  Problem held_;
  const Estimator& estimator_;
  Rearranger rearranger_;
  /// The best first.
  std::vector<Arrangement> population_;
};

}  // namespace

Finalists search_arrangements(const Problem& problem, const Estimator& estimator, Budget budget,
                              std::span<const Placement> given) {
  return ArrangementSearch(problem, estimator).run(std::move(budget), given);
}

}  // namespace quoin
