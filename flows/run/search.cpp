#include "flows/run/search.hpp"

#include <tuple>

#include "constraints/feasibility/conflicts.hpp"
#include "constraints/feasibility/pin_conflicts.hpp"
#include "flows/ranks/message.hpp"
#include "flows/run/stage_log.hpp"
#include "placers/legalize/incumbent.hpp"
#include "placers/policy/candidates.hpp"
#include "placers/policy/placer.hpp"

namespace quoin {
namespace {

Objective objective_of(const SearchOptions& options, const Result& result) {
  const Constraints& constraints = result.constraints;
  if (result.command == Command::pack || constraints.allows_leftovers || !constraints.bins.empty())
    return Objective::area;
  if (options.objective) return *options.objective;
  if (result.design.nets.empty() && !result.design.chip) return Objective::area;
  return constraints.outline          ? Objective::wirelength
         : knows_nets(options.placer) ? Objective::balanced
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
  for (auto& [name, length] : progress.cost_terms) length = units.to_input(length);
  return progress;
}

/// `deadline` is unset for a fixed effort.
Found search_once(const SearchOptions& options, const Problem& problem, const Observer& observer,
                  std::uint64_t seed, std::optional<Clock::time_point> deadline) {
  const int threads = std::min(options.thread_count(), available_cores());
  Budget budget = deadline ? Budget::until(*deadline, threads, seed)
                           : budget_for_effort(problem, options.placer,
                                               options.effort.value_or(default_effort), seed);
  Found found{.seed = seed};
  StageLog log;
  budget.stop_on(observer.stop);
  budget.report_to([&](const Progress& on_grid) {
    const Progress progress = in_input_units(on_grid, problem.design.units);
    record(found.history, progress);
    if (options.verbose) log.note(progress);
    if (observer.progress) observer.progress(progress);
  });
  with_threads(threads, [&] {
    if (options.candidates > 1) {
      found.outcomes = place_candidates(options.placer, problem, budget, options.candidates);
    } else {
      found.outcomes.push_back(run_placer(options.placer, problem, budget));
    }
  });
  log.end_stage();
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

template <class Archive>
void serialize(Archive& archive, Progress& progress) {
  archive(progress.fraction, progress.stage, progress.area, progress.hpwl, progress.working_hpwl);
}

template <class Archive>
void serialize(Archive& archive, Placement& placement) {
  archive(placement.blocks, placement.cells, placement.bins, placement.terminals,
          placement.notches);
}

template <class Archive>
void serialize(Archive& archive, Outcome& outcome) {
  auto& [placement, placer, optimal, evaluations, lower_bound, optimal_boxes, cannot_fit, chip_cost,
         runners_up, is_unfinished, device_failure] = outcome;
  archive(placement, placer, optimal, evaluations, lower_bound, optimal_boxes, cannot_fit,
          chip_cost, runners_up, is_unfinished, device_failure);
}

Problem problem_of(const SearchOptions& options, const Result& result) {
  Problem problem(result.design, result.constraints, objective_of(options, result));
  problem.given = &result.placement();
  problem.places_pins = result.places_pins;
  problem.device = options.device;
  problem.wants_all_boxes = options.all_boxes;
  problem.borders_first = options.borders_first;
  problem.cutoff = result.cutoff;
  return problem;
}

Found search(const SearchOptions& options, const Problem& problem, const Observer& observer,
             Communicator& ranks, Clock::time_point start) {
  refuse_conflicts(problem.design, problem.constraints);
  if (problem.places_pins) refuse_pin_conflicts(problem.design, problem.constraints);
  const int all = options.searches.value_or(ranks.size());
  const int own = (all - ranks.rank() + ranks.size() - 1) / ranks.size();
  const Clock::time_point end = search_deadline(start, options.seconds.value_or(0));
  BestSearch here(problem, options.seed);
  for (int done = 0; done < own && (done == 0 || !observer.stop.stop_requested()); ++done) {
    const Clock::time_point now = Clock::now();
    here.offer(search_once(
        options, problem, observer.part(done, own),
        options.seed + ranks.rank() + done * ranks.size(),
        options.seconds ? std::optional(now + (end - now) / (own - done)) : std::nullopt));
  }
  Found found = std::move(here).winner();
  if (ranks.size() == 1) return found;

  BestSearch everywhere(problem, options.seed);
  for (const std::string& message :
       ranks.share(to_message(found.outcomes, found.history, found.seed))) {
    from_message(message, found.outcomes, found.history, found.seed);
    everywhere.offer(found);
  }
  return std::move(everywhere).winner();
}

}  // namespace quoin
