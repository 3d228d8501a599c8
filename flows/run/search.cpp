#include "flows/run/search.hpp"

#include <tuple>

#include "constraints/feasibility/conflicts.hpp"
#include "constraints/feasibility/pin_conflicts.hpp"
#include "flows/ranks/message.hpp"
#include "placers/common/parallel.hpp"
#include "placers/legalize/incumbent.hpp"
#include "placers/policy/candidates.hpp"
#include "placers/policy/placer.hpp"

namespace quoin {
namespace {

Objective objective_of(const Request& request, const Result& result) {
  const Constraints& constraints = result.constraints;
  if (request.command == Command::pack || constraints.allows_leftovers || !constraints.bins.empty())
    return Objective::area;
  if (request.objective) return *request.objective;
  if (result.design.nets.empty() && !result.design.chip) return Objective::area;
  return constraints.outline          ? Objective::wirelength
         : knows_nets(request.placer) ? Objective::balanced
                                      : Objective::area;
}

/// Leaves time to check and write, which takes about as long as reading did.
Clock::time_point search_deadline(Clock::time_point start, double seconds) {
  const auto allowed =
      std::chrono::duration_cast<Clock::duration>(std::chrono::duration<double>(seconds * 0.995));
  return start + allowed - (Clock::now() - start);
}

/// Keeps enough of the reports to draw a curve.
void record(std::vector<Progress>& history, const Progress& progress) {
  if (!progress.area && !progress.hpwl && !progress.working_hpwl) return;
  if (history.empty() || progress.fraction >= history.back().fraction + 0.002)
    history.push_back(progress);
}

Progress in_input_units(Progress progress, const Units& units) {
  if (progress.area) progress.area = units.area_to_input(*progress.area);
  if (progress.hpwl) progress.hpwl = units.to_input(*progress.hpwl);
  if (progress.working_hpwl) progress.working_hpwl = units.to_input(*progress.working_hpwl);
  return progress;
}

/// `deadline` is unset for a fixed effort.
Found search_once(const Request& request, const Problem& problem, const Observer& observer,
                  std::uint64_t seed, std::optional<Clock::time_point> deadline) {
  const int threads = std::min(request.threads.value_or(available_cores()), available_cores());
  Budget budget = deadline ? Budget::until(*deadline, threads, seed)
                           : budget_for_effort(problem, request.placer,
                                               request.effort.value_or(default_effort), seed);
  Found found{.seed = seed};
  budget.stop_on(observer.stop);
  budget.report_to([&](const Progress& on_grid) {
    const Progress progress = in_input_units(on_grid, problem.design.units);
    record(found.history, progress);
    if (observer.progress) observer.progress(progress);
  });
  with_threads(threads, [&] {
    if (request.candidates > 1) {
      found.outcomes = place_candidates(request.placer, problem, budget, request.candidates);
    } else {
      found.outcomes.push_back(run_placer(request.placer, problem, budget));
    }
  });
  return found;
}

/// The best of several searches. It does not depend on the order in which they are offered.
class BestSearch {
 public:
  BestSearch(const Problem& problem, std::uint64_t first_seed)
      : problem_(problem), first_seed_(first_seed) {}

  void offer(Found found) {
    if (found.outcomes.empty()) return;
    evaluations_ += found.outcomes[0].evaluations;
    if (best_.outcomes.empty() || key_of(found) < key_of(best_)) best_ = std::move(found);
  }

  /// It has no outcomes if nothing was offered.
  Found winner() && {
    if (!best_.outcomes.empty()) best_.outcomes[0].evaluations = evaluations_;
    return std::move(best_);
  }

 private:
  std::tuple<double, int, double, bool, std::uint64_t> key_of(const Found& found) const {
    const Outcome& outcome = found.outcomes[0];
    Score score = score_of(problem_, outcome.placement);
    score.cost = outcome.chip_cost.value_or(score.cost);
    return std::tuple_cat(score.key(), std::tuple(!outcome.optimal, found.seed - first_seed_));
  }

  const Problem& problem_;
  std::uint64_t first_seed_;
  Found best_;
  std::int64_t evaluations_ = 0;
};

}  // namespace

void transfer(auto& message, Progress& progress) {
  message(progress.fraction, progress.stage, progress.area, progress.hpwl, progress.working_hpwl);
}

void transfer(auto& message, Outcome& outcome) {
  auto& [placement, placer, optimal, evaluations, lower_bound, optimal_boxes, cannot_fit, chip_cost,
         runners_up, is_unfinished] = outcome;
  QUOIN_ASSERT(runners_up.empty());
  message(placement.blocks, placement.cells, placement.bins, placement.terminals, placement.notches,
          placer, optimal, evaluations, lower_bound, optimal_boxes, cannot_fit, chip_cost,
          is_unfinished);
}

void transfer(auto& message, Found& found) {
  message(found.outcomes, found.history, found.seed);
}

Problem problem_of(const Request& request, const Result& result) {
  Problem problem(result.design, result.constraints, objective_of(request, result));
  problem.given = &result.placement();
  problem.places_pins = result.places_pins;
  problem.device = request.device;
  problem.wants_all_boxes = request.all_boxes;
  problem.borders_first = request.borders_first;
  return problem;
}

Found search(const Request& request, const Problem& problem, const Observer& observer,
             Communicator& ranks, Clock::time_point start) {
  refuse_conflicts(problem.design, problem.constraints);
  if (problem.places_pins) refuse_pin_conflicts(problem.design, problem.constraints);
  const int all = request.searches.value_or(ranks.size());
  const int own = (all - ranks.rank() + ranks.size() - 1) / ranks.size();
  const Clock::time_point end = search_deadline(start, request.seconds.value_or(0));
  BestSearch here(problem, request.seed);
  for (int done = 0; done < own && (done == 0 || !observer.stop.stop_requested()); ++done) {
    const auto show = [&](Progress progress) {
      progress.fraction = (done + progress.fraction) / own;
      if (observer.progress) observer.progress(progress);
    };
    const Clock::time_point now = Clock::now();
    here.offer(search_once(
        request, problem, {{}, show, observer.stop},
        request.seed + ranks.rank() + done * ranks.size(),
        request.seconds ? std::optional(now + (end - now) / (own - done)) : std::nullopt));
  }
  Found found = std::move(here).winner();
  if (ranks.size() == 1) return found;

  MessageWriter message;
  message(found);
  BestSearch everywhere(problem, request.seed);
  for (const std::string& bytes : ranks.share(message.take())) {
    MessageReader reader(bytes);
    reader(found);
    everywhere.offer(found);
  }
  return std::move(everywhere).winner();
}

}  // namespace quoin
