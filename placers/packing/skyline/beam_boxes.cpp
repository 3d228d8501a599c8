#include "placers/packing/skyline/beam_boxes.hpp"

#include "placers/common/parallel.hpp"
#include "placers/packing/pieces/pieces.hpp"
#include "placers/packing/skyline/beam.hpp"

namespace quoin {
namespace {

struct ShrinkParameters {
  /// Narrow beams find the first gains soonest. Each round's are wider, up to a limit that leaves
  /// time for `least_searches`.
  double first_width = Tuned("shrinking.first_width", 4);
  double width_growth = Tuned("shrinking.width_growth", 1.15);
  double most_width = Tuned("shrinking.most_width", 5000);
  double least_searches = Tuned("shrinking.least_searches", 250);
  /// Each search takes its weights up to this factor from the usual ones.
  double weight_spread = Tuned("shrinking.weight_spread", 2);
  /// For choosing a box and starting a search, however soon it ends.
  double work_per_box = Tuned("shrinking.work_per_box", 1e-5);
};
const ShrinkParameters shrinking;

struct BeamTrial {
  Size box;
  Beam beam;
  Filling filling;
};

Beam random_beam(double width, Random& random) {
  Beam beam{.width = static_cast<int>(width)};
  for (double* weight : {&beam.ledge_cost, &beam.size_gain})
    *weight *= geometric(1 / shrinking.weight_spread, shrinking.weight_spread, random.unit());
  return beam;
}

}  // namespace

std::optional<Outcome> shrink_by_beam(const Problem& problem, Budget budget, double bound) {
  const Pieces pieces(problem);
  Random random(budget.next_seed());
  const double all_work = budget.work();
  const double most_work_each = all_work / shrinking.least_searches;
  std::vector<BeamTrial> trials(budget.workers());
  PackedList best;
  std::int64_t evaluations = 0;
  for (double width = shrinking.first_width; !budget.is_spent();) {
    for (BeamTrial& trial : trials) {
      // A width that has just given a fit often gives a lower one.
      std::optional<Size> box;
      if (!trial.filling.layout.empty()) box = pieces.box_below(trial.box.width, bound);
      if (!box) box = pieces.random_box_below(bound, random);
      trial = {box.value_or(Size{}), random_beam(width, random)};
    }
    if (std::ranges::none_of(trials, [](const BeamTrial& trial) { return trial.box.area() > 0; }))
      break;
    for_each_in_parallel(budget.workers(), [&](int worker) {
      trials[worker].filling =
          fit_by_beam({pieces.all(), trials[worker].box}, trials[worker].beam, budget);
    });

    double most_work = 0;
    for (const BeamTrial& trial : trials) {
      budget.spend(trial.filling.work + shrinking.work_per_box);
      most_work = std::max(most_work, trial.filling.work);
      evaluations += trial.filling.evaluations;
      const double cost = pieces.cost(extent_of(trial.filling.layout));
      if (trial.filling.layout.empty() || cost >= bound) continue;
      best = trial.filling.layout;
      bound = cost;
    }
    width *= most_work < most_work_each ? shrinking.width_growth : 1 / shrinking.width_growth;
    width = std::clamp(width, shrinking.first_width, shrinking.most_width);
    budget.report({1 - budget.work() / all_work, "packing"});
  }
  if (best.empty()) return std::nullopt;
  return Outcome{pieces.placement(best), "beam", false, evaluations};
}

}  // namespace quoin
