#include "placers/policy/relative.hpp"

#include <utility>

#include "constraints/check/checker.hpp"
#include "floorplan/metrics/wirelength.hpp"
#include "placers/blocks/overlap/overlap_annealing.hpp"
#include "placers/chip/global/block_start.hpp"
#include "placers/legalize/incumbent.hpp"
#include "placers/legalize/refine.hpp"
#include "placers/legalize/tighten.hpp"

namespace quoin {
namespace {

struct RelativePolicy {
  /// The outline's spare area at the first try, by objective. Hard blocks need more.
  double spare_for_wires = Tuned("relative_policy.spare_for_wires", 0.15);
  double spare_balanced = Tuned("relative_policy.spare_balanced", 0.08);
  double spare_for_hard_blocks = Tuned("relative_policy.spare_for_hard_blocks", 0.03);
  /// How it grows after a failure, and the most that it shrinks after a success.
  double spare_growth = Tuned("relative_policy.spare_growth", 1.6);
  double spare_shrink = Tuned("relative_policy.spare_shrink", 0.75);
  /// Short runs find an outline that works, and the first run after that gets all that is left.
  std::array<double, 6> run_shares{0.1, 0.15, 0.2, 0.35, 0.5, 1.0};
  /// Within a run: the first annealing, and the cooler ones that try to remove what is left.
  double annealing_share = Tuned("relative_policy.annealing_share", 0.7);
  std::array<double, 3> closing_shares{0.3, 0.45, 0.9};
  double closing_heat = Tuned("relative_policy.closing_heat", 0.35);
  /// Before tightening, the spare area goes by the soft blocks' share of the area.
  double tight_spare_hard = Tuned("relative_policy.tight_spare_hard", 0.11);
  double tight_spare_soft = Tuned("relative_policy.tight_spare_soft", 0.04);
  /// Of two such runs. The rest is for refinement.
  std::array<double, 2> tight_shares{0.65, 0.9};
  /// For the second if the first jams. The rest is then for the runs that do not tighten.
  double share_after_jam = Tuned("relative_policy.share_after_jam", 0.6);
  /// With this many blocks the start is analytical.
  int many_blocks = Tuned("relative_policy.many_blocks", 150);
  double analytical_share = Tuned("relative_policy.analytical_share", 0.05);
  double heat_after_analytical = Tuned("relative_policy.heat_after_analytical", 0.8);
  double repair_heat = Tuned("relative_policy.repair_heat", 0.5);
};
const RelativePolicy relative_policy;

/// Width over height: that of the pads if there are any, as they are drawn around the floorplan.
double natural_aspect(const Problem& problem) {
  Bounds pads;
  for (const Terminal& terminal : problem.design.terminals) {
    if (terminal.position) pads.add(*terminal.position);
  }
  const RealPoint span = pads.high - pads.low;
  const double limit = problem.max_aspect > 0 ? std::max(1.0, 0.98 * problem.max_aspect) : 3;
  return std::clamp(!pads.empty() && span.x > 0 && span.y > 0 ? span.x / span.y : 1, 1 / limit,
                    limit);
}

/// An outline with `spare` more area than the footprints, which holds each block where it must be.
Rect outline_with(const Problem& problem, const Placement& start, double spare, bool trusts_pins) {
  double area = 0;
  Size least;
  std::array<bool, 2> is_set{problem.is_strip(), false};
  for (int block = 0; block < problem.size(); ++block) {
    const Rect box = problem.footprint(block, start);
    const BlockBounds& limits = problem.limits.blocks[block];
    area += (1 + spare) * static_cast<double>(box.area());
    for (const Axis axis : both_axes) {
      const Coord lowest =
          std::max({Coord{0}, limits.corner.low()[axis], limits.region.low()[axis]});
      least[axis] = std::max(least[axis], limits.is_pinned() ? box.high()[axis]
                                                             : lowest + (limits.orients.size() > 4
                                                                             ? box.size().shorter()
                                                                             : box.size()[axis]));
    }
  }
  for (const Keepout& keepout : problem.limits.keepouts)
    area += keepout.binds.empty() ? static_cast<double>(keepout.box.area()) : 0;
  // A pinned block on the far edge says where that edge is, unless another lies beyond it.
  for (const RelativeConstraint& constraint : problem.limits.relative_constraints) {
    const auto* edge = std::get_if<relative::OnEdge>(&constraint.kind);
    if (edge == nullptr || !problem.limits.blocks[constraint.blocks[0]].is_pinned()) continue;
    const Rect box = problem.footprint(constraint.blocks[0], start);
    const auto asks = [&](Axis axis) { return (edge->sides & high_side(axis)) != 0; };
    if (std::ranges::any_of(
            both_axes, [&](Axis axis) { return asks(axis) && box.high()[axis] < least[axis]; }))
      continue;
    for (const Axis axis : both_axes) is_set[static_cast<int>(axis)] |= asks(axis);
  }
  const auto other_side = [&](Coord side) {
    return static_cast<Coord>(std::ceil(area / static_cast<double>(std::max<Coord>(side, 1))));
  };
  Size size{std::max(least.width, static_cast<Coord>(std::sqrt(area * natural_aspect(problem))))};
  if (is_set[0]) size.width = problem.is_strip() ? problem.frame.right : least.width;
  size.height = is_set[1] ? least.height : std::max(least.height, other_side(size.width));
  if (!is_set[0]) size.width = std::max(least.width, other_side(size.height));
  if (is_set[0] && is_set[1] && !trusts_pins)
    size.height = std::max(size.height, other_side(size.width));
  return intersection(Rect::at({}, size), problem.frame);
}

/// Seeks how much spare area serves the objective best.
class SpareArea {
 public:
  explicit SpareArea(const Problem& problem)
      : next_(problem.spare_area.value_or(problem.objective == Objective::wirelength
                                              ? relative_policy.spare_for_wires
                                              : relative_policy.spare_balanced) +
              (problem.design.has_soft_blocks() ? 0 : relative_policy.spare_for_hard_blocks)),
        tries_more_(problem.objective == Objective::balanced) {}

  bool has_worked() const { return best_ > 0; }
  double next(bool is_final) const { return is_final ? best_ : next_; }

  void learn(bool is_legal, bool is_best) {
    if (is_legal && (is_best || !has_worked())) best_ = std::max(next_, 1e-3);
    if (!is_legal && (!has_worked() || next_ < best_)) too_little_ = std::max(too_little_, next_);
    // More room can shorten the wires by more than it costs, so that is tried once.
    if (!has_worked() || std::exchange(tries_more_, false)) {
      next_ = relative_policy.spare_growth * next_ + 0.01;
    } else {
      next_ = std::max((too_little_ + best_) / 2, relative_policy.spare_shrink * best_);
    }
  }

 private:
  double next_;
  bool tries_more_;
  double too_little_ = 0.03;
  double best_ = 0;
};

/// One run in a fixed outline. An attempt that ends nearly legal gets more tries at closing.
Outcome attempt(const Problem& problem, Budget budget, const Placement& start, double heat) {
  Incumbent best(problem);
  best.repair_and_offer(
      anneal_with_overlaps(problem, budget.take(relative_policy.annealing_share), start, heat));
  for (const double share : relative_policy.closing_shares) {
    if (budget.expired() || (best.is_legal() && share < relative_policy.closing_shares.back()))
      continue;
    best.repair_and_offer(anneal_with_overlaps(problem, budget.take(share), best.best().placement,
                                               relative_policy.closing_heat));
  }
  if (best.is_legal())
    best.repair_and_offer({refined(problem, best.best().placement, budget), "squeeze"});
  return best.best();
}

/// Where tightening can fit the outline to the blocks, one guess at that outline is enough. If
/// that gives nothing legal, some of the budget is left.
Outcome place_tightly(const Problem& problem, Budget& budget, const Placement& start) {
  const auto run = [&](double spare, bool trusts_pins, Budget part) {
    Problem posed = problem;
    posed.objective = Objective::wirelength;
    if (!problem.has_outline() || problem.objective != Objective::wirelength)
      posed.frame = outline_with(problem, start, spare, trusts_pins);
    if (problem.size() <= relative_policy.many_blocks)
      return anneal_and_tighten(problem, posed, std::move(part), start, 1);
    const Placement spread = analytical_start(posed, part.take(relative_policy.analytical_share));
    return anneal_and_tighten(problem, posed, std::move(part), spread,
                              relative_policy.heat_after_analytical);
  };
  const double spare = problem.spare_area.value_or(problem.objective == Objective::wirelength
                                                       ? relative_policy.spare_for_wires
                                                       : std::lerp(relative_policy.tight_spare_hard,
                                                                   relative_policy.tight_spare_soft,
                                                                   problem.soft_share()));
  Incumbent best(problem);
  best.offer(run(spare, true, budget.take(relative_policy.tight_shares[0])));
  // A jam, or soft rules that are broken, may be a sign of too little room.
  const bool is_cramped =
      !best.is_legal() || score_of(problem, best.best().placement).soft_violations > 0;
  best.offer(run(is_cramped ? relative_policy.spare_growth * spare : spare, !is_cramped,
                 budget.take(best.is_legal() ? relative_policy.tight_shares[1]
                                             : relative_policy.share_after_jam)));
  if (best.is_legal()) best.offer({refined(problem, best.best().placement, budget), "squeeze"});
  return best.best();
}

}  // namespace

Outcome place_with_relative_constraints(const Problem& problem, Budget budget,
                                        const Outcome& unconstrained, bool keeps_start) {
  const bool has_fixed_outline =
      problem.has_outline() && problem.objective == Objective::wirelength;
  const bool is_large = problem.size() > relative_policy.many_blocks && !keeps_start;
  Incumbent best(problem);
  best.repair_and_offer(unconstrained);
  if (problem.design.has_soft_blocks() && can_tighten(problem) && !keeps_start) {
    const Outcome tight = place_tightly(problem, budget, unconstrained.placement);
    best.repair_and_offer(tight);
    if (check(problem.design, problem.constraints, tight.placement).legal()) return best.best();
  }
  SpareArea spare(problem);
  const auto& shares = relative_policy.run_shares;
  const std::size_t trial_runs =
      has_fixed_outline || problem.objective == Objective::wirelength ? 1 : 3;
  for (std::size_t step = 0; step < shares.size() && !budget.expired(); ++step) {
    const bool is_final = spare.has_worked() && step >= trial_runs;
    const bool is_last_resort =
        step + 2 >= shares.size() && !best.is_legal() && problem.has_outline();
    Problem posed = problem;
    posed.objective = Objective::wirelength;
    if (!has_fixed_outline && !is_last_resort)
      posed.frame = outline_with(problem, unconstrained.placement, spare.next(is_final),
                                 spare.has_worked() || step < 2);
    const Placement start =
        is_large ? analytical_start(posed, Budget(budget).take(relative_policy.analytical_share))
                 : unconstrained.placement;
    const double heat = keeps_start && step == 0 ? relative_policy.repair_heat
                        : is_large               ? relative_policy.heat_after_analytical
                                                 : 1;

    const Outcome outcome = attempt(posed, budget.take(is_final ? 1 : shares[step]), start, heat);
    const bool is_best = best.repair_and_offer(outcome);
    if (is_final) break;
    spare.learn(check(problem.design, problem.constraints, outcome.placement).legal(), is_best);
  }
  return best.best();
}

}  // namespace quoin
