#include "placers/packing/nesting/nesting.hpp"

#include "placers/common/parallel.hpp"
#include "placers/legalize/incumbent.hpp"
#include "placers/packing/nesting/box_filler.hpp"

namespace quoin {
namespace {

struct NestingParameters {
  /// A step looks at every block, and the search goes one call deeper for each.
  int most_blocks = Tuned("nest_search.most_blocks", 1000);
  /// A search gets this many steps for each block, doubled for as long as a coin shows heads.
  std::int64_t steps_per_block = Tuned("nest_search.steps_per_block", 4);
  int most_doublings = Tuned("nest_search.most_doublings", 24);
  /// The workers compare notes after this much work, then after twice as much, up to a share of
  /// all.
  double first_round_work = Tuned("nest_search.first_round_work", 0.004);
  double longest_round_share = Tuned("nest_search.longest_round_share", 0.2);
  /// How often a box with no waste at all is tried, and how many widths are tested for one.
  double tiling_chance = Tuned("nest_search.tiling_chance", 0.15);
  int most_tiling_widths = Tuned("nest_search.most_tiling_widths", 200);
  double widest_aspect = Tuned("nest_search.widest_aspect", 3);
};
const NestingParameters nest_search;

/// Of less area than `bound`, and mostly only a little less.
Rect random_box(const Problem& problem, const BoxFiller& filler, double bound, Random& random) {
  const auto unit = static_cast<double>(filler.unit());
  const double least = static_cast<double>(filler.area()) / (unit * unit);
  const bool is_tiling = random.chance(nest_search.tiling_chance);
  const double area =
      is_tiling ? least : std::lerp(bound / (unit * unit) - 1, least, std::pow(random.unit(), 3));
  const double aspect = problem.max_aspect > 0 ? problem.max_aspect : nest_search.widest_aspect;
  double width = std::ceil(std::sqrt(area * std::pow(aspect, random.signed_unit())));
  for (int tries = 0;
       is_tiling && tries < nest_search.most_tiling_widths && std::fmod(area, width) > 0; ++tries)
    --width;
  const auto frame_width = static_cast<double>(problem.frame.width());
  width = problem.is_strip() ? frame_width / unit : std::min(width, frame_width / unit);
  const auto length = [&](double units) {
    return std::llround(std::min(unit * units, double{max_coord}));
  };
  return intersection(
      Rect::at(problem.frame.low(), {length(width), length(std::floor(area / width))}),
      problem.frame);
}

/// One worker's round. With no `bound` it fills the outline.
std::optional<Placement> best_of_round(const Problem& problem, std::array<BoxFiller, 2>& fillers,
                                       std::optional<double> bound, Budget budget) {
  Random random(budget.next_seed());
  std::optional<Placement> best;
  for (double work = budget.work(); work > 0 && !budget.expired();) {
    const Rect box = bound ? random_box(problem, fillers[0], *bound, random) : problem.frame;
    BoxFiller& filler = fillers[box.width() > box.height() ? 1 : 0];
    const int doublings = std::min(std::countr_zero(random.next()), nest_search.most_doublings);
    const double before = filler.work();
    std::optional<Placement> found = filler.fill(
        box, nest_search.steps_per_block * problem.size() << doublings, before + work, random);
    work -= filler.work() - before;
    if (!found) continue;
    const double cost = problem.area_cost(problem.footprint_extent(*found));
    if (bound && cost >= *bound) continue;
    bound = cost;
    best = std::move(found);
    if (problem.objective != Objective::area || meets_area_bound(problem, *best)) break;
  }
  return best;
}

}  // namespace

Outcome nest(const Problem& problem, Budget budget, Outcome known) {
  Incumbent best(problem);
  best.repair_and_offer(std::move(known));
  if (problem.size() > nest_search.most_blocks) return best.best();
  std::vector fillers(budget.workers(),
                      std::array{BoxFiller(problem, false), BoxFiller(problem, true)});
  const double longest_round = nest_search.longest_round_share * budget.work();
  for (double work = nest_search.first_round_work; !budget.is_spent();
       work = std::max(work, std::min(2 * work, longest_round))) {
    if (best.best().optimal || (best.is_legal() && problem.objective != Objective::area)) break;
    std::optional<double> bound;
    if (best.is_legal() || !problem.has_outline())
      bound = problem.area_cost(problem.footprint_extent(best.best().placement));
    Budget round = budget.take(1, work);
    std::vector<Budget> workers;
    workers.reserve(fillers.size());
    for (int worker = 0; worker < budget.workers(); ++worker) workers.push_back(round.worker());
    std::vector<std::optional<Placement>> found(workers.size());
    for_each_in_parallel(budget.workers(), [&](int worker) {
      found[worker] = best_of_round(problem, fillers[worker], bound, workers[worker]);
    });
    for (const std::optional<Placement>& placement : found) {
      if (placement) best.repair_and_offer({*placement, "nest"});
    }
    round.report({1, "nesting"});
  }
  return best.best();
}

}  // namespace quoin
