#include "placers/legalize/restack.hpp"

#include "floorplan/metrics/wirelength.hpp"
#include "placers/common/parallel.hpp"
#include "placers/common/shapes.hpp"
#include "placers/legalize/contour.hpp"

namespace quoin {
namespace {

/// Lengths are in mean block sides. A block pays the square of its distance from its target.
struct RestackParameters {
  /// What a unit of wasted area costs. Each try draws its own price.
  double least_waste_price = Tuned("restacking.least_waste_price", 8);
  double most_waste_price = Tuned("restacking.most_waste_price", 250);
  /// Waste is so much dearer until a stack has fitted.
  double fitting_price_factor = Tuned("restacking.fitting_price_factor", 12);
  /// The area that counts as lost in a gap, or at a step, that later blocks have to fill.
  double gap_waste = Tuned("restacking.gap_waste", 0.12);
  double step_waste = Tuned("restacking.step_waste", 0.04);
  /// Area above the outline counts as so many times as much waste.
  double protrusion_weight = Tuned("restacking.protrusion_weight", 3);
  /// About the share of a stack that its blocks fill.
  double density = Tuned("restacking.density", 0.98);
  /// Large blocks find few gaps, so they are due earlier, by this share of their longer side.
  double lead = Tuned("restacking.lead", 0.5);
  /// Small blocks level the top. Within about `top_depth` of it, a block is due earlier by up to
  /// this many times what its shorter side exceeds the mean.
  double most_top_lead = Tuned("restacking.most_top_lead", 16);
  double top_depth = Tuned("restacking.top_depth", 3);
  /// The most by which a try moves each target, so that tries differ.
  double jitter = Tuned("restacking.jitter", 0.3);
  /// The blocks that are tried in a gap, in rows of the outline. It bounds the time of a try.
  double most_rows_ahead = Tuned("restacking.most_rows_ahead", 20);
  /// Once the time is up, the try that is under way is finished with this few.
  double hasty_rows_ahead = Tuned("restacking.hasty_rows_ahead", 1.5);
  std::size_t blocks_between_looks = Tuned("restacking.blocks_between_looks", 256);
  /// This share of the tries start from nothing. Later ones keep a share of the best stack that is
  /// within `kept_spread` of the share of the budget that is spent.
  double fresh_share = Tuned("restacking.fresh_share", 0.1);
  double kept_spread = Tuned("restacking.kept_spread", 0.3);
  /// For each block that is kept, and for each other one times the root of the number of blocks.
  double keeping_work = Tuned("restacking.keeping_work", 1e-7);
  double stacking_work = Tuned("restacking.stacking_work", 1e-7);
};
const RestackParameters restacking;

/// A block that is still to be stacked.
struct WaitingBlock {
  int block = 0;
  /// The middle of its target, and the height of the contour at which it is due.
  double x = 0;
  double due = 0;
  /// The same twice, if it cannot turn.
  std::array<Pose, 2> poses;
};

struct StackedBlock {
  int block = 0;
  Rect footprint;
  Orient orient = Orient::N;
};

struct BlockStack {
  /// In the order of stacking.
  std::vector<StackedBlock> blocks;
  double protrusion = Bounds::infinity;
  double length = 0;

  auto rank() const { return std::pair(protrusion, length); }
};

double product(Coord width, Coord height) {
  return static_cast<double>(width) * static_cast<double>(height);
}

/// Empty if a block has no width, or too much.
std::vector<WaitingBlock> waiting_blocks(const Problem& problem, const Shapes& shapes,
                                         const Placement& target, Random random) {
  const auto fits = [&](const Pose& pose) { return pose.footprint.width <= problem.frame.width(); };
  std::vector<WaitingBlock> blocks;
  for (int block = 0; block < problem.size(); ++block) {
    const Pose pose = shapes.pose_of(block, target.blocks[block]);
    const Pose turned = shapes.with_turn(block, pose, !is_turned(pose.orient), random);
    if (pose.footprint.shorter() <= 0 || (!fits(pose) && !fits(turned))) return {};
    const RealPoint middle = problem.footprint(block, target).center();
    blocks.push_back(
        {block, middle.x, middle.y, {fits(pose) ? pose : turned, fits(turned) ? turned : pose}});
  }
  // Only the order of the targets' heights counts, as they need not be spread evenly.
  std::ranges::stable_sort(blocks, {}, &WaitingBlock::due);
  auto level = static_cast<double>(problem.frame.bottom);
  for (WaitingBlock& block : blocks) {
    const Size size = block.poses[0].footprint;
    level += product(size.width, size.height) /
             (restacking.density * static_cast<double>(problem.frame.width()));
    block.due = level - restacking.lead * static_cast<double>(size.longer());
  }
  return blocks;
}

class Restacker {
 public:
  Restacker(const Problem& problem, const Shapes& shapes, std::span<const WaitingBlock> blocks,
            Budget budget)
      : problem_(problem),
        shapes_(shapes),
        blocks_(blocks),
        side_(problem.mean_side()),
        most_candidates_(blocks_in_rows(restacking.most_rows_ahead)),
        budget_(std::move(budget)),
        random_(budget_.next_seed()) {
    for (const WaitingBlock& block : blocks)
      narrowest_ = std::min(narrowest_, block.poses[0].footprint.shorter());
  }

  /// Keeps the lower part of the best stack and packs the rest anew, again and again.
  void search() {
    Pace pace(budget_);
    for (int kept = 0; pace.step(work_of(kept)) || best_.blocks.empty();) {
      BlockStack stack = completed(std::span(best_.blocks).first(kept));
      if (stack.rank() <= best_.rank()) best_ = std::move(stack);
      evaluations_ += problem_.size() - kept;
      kept = static_cast<int>(kept_share(pace.fraction()) * problem_.size());
    }
  }

  auto rank() const { return best_.rank(); }
  Placement best() const { return placement_of(best_); }
  std::int64_t evaluations() const { return evaluations_; }

 private:
  std::ptrdiff_t blocks_in_rows(double rows) const {
    return std::lround(rows * (1 + static_cast<double>(problem_.frame.width()) / side_));
  }

  double work_of(int kept) const {
    return restacking.stacking_work * std::sqrt(problem_.size()) * (problem_.size() - kept) +
           restacking.keeping_work * kept;
  }

  double kept_share(double spent) {
    if (spent < restacking.fresh_share) return 0;
    // A stack that sticks out mostly needs only another top.
    if (best_.protrusion > 0) return 1 - std::pow(random_.unit(), 3);
    return std::clamp(spent + restacking.kept_spread * random_.signed_unit(), 0.0, 1.0);
  }

  BlockStack completed(std::span<const StackedBlock> kept) {
    BlockStack stack{.blocks = {kept.begin(), kept.end()}, .protrusion = 0};
    Contour contour(problem_.frame);
    for (const StackedBlock& block : kept) contour.cover(block.footprint);
    std::vector<WaitingBlock> queue = queue_without(kept);
    const double waste_price =
        geometric(restacking.least_waste_price, restacking.most_waste_price, random_.unit()) *
        (best_.protrusion > 0 ? restacking.fitting_price_factor : 1);
    while (!queue.empty()) {
      if (queue.size() % restacking.blocks_between_looks == 0 && budget_.expired())
        most_candidates_ = blocks_in_rows(restacking.hasty_rows_ahead);
      if (const Contour::Gap gap = contour.lowest(); gap.width() < narrowest_) {
        contour.close(gap);
      } else {
        stack.blocks.push_back(take_best(queue, contour, gap, waste_price));
        contour.cover(stack.blocks.back().footprint);
      }
    }
    for (const StackedBlock& block : stack.blocks)
      stack.protrusion += area_above_outline(block.footprint);
    if (stack.protrusion <= best_.protrusion)
      stack.length = hpwl(problem_.design, placement_of(stack));
    return stack;
  }

  /// The block that is due first is at the back.
  std::vector<WaitingBlock> queue_without(std::span<const StackedBlock> kept) {
    std::vector<bool> is_kept(blocks_.size());
    for (const StackedBlock& block : kept) is_kept[block.block] = true;
    const double top_lead = restacking.most_top_lead * random_.unit();
    std::vector<WaitingBlock> queue;
    for (WaitingBlock waiting : blocks_) {
      if (is_kept[waiting.block]) continue;
      const double depth =
          (static_cast<double>(problem_.frame.top) - waiting.due) / (restacking.top_depth * side_);
      const double excess = static_cast<double>(waiting.poses[0].footprint.shorter()) - side_;
      waiting.due -= top_lead * excess / (1 + depth * depth);
      waiting.due += restacking.jitter * side_ * random_.signed_unit();
      waiting.x += restacking.jitter * side_ * random_.signed_unit();
      queue.push_back(waiting);
    }
    std::ranges::stable_sort(queue, std::greater(), &WaitingBlock::due);
    return queue;
  }

  /// The block that costs least against the higher side of `gap`. It may reach over the lower.
  StackedBlock take_best(std::vector<WaitingBlock>& queue, const Contour& contour,
                         const Contour::Gap& gap, double waste_price) const {
    const Rect& frame = problem_.frame;
    double least = Bounds::infinity;
    StackedBlock best;
    auto chosen = queue.rbegin();
    const auto last = queue.rbegin() + std::min(most_candidates_, std::ssize(queue));
    for (auto waiting = queue.rbegin(); waiting != last; ++waiting) {
      // Negative for a block that is overdue, and would only end up farther off.
      const double early = waiting->due - static_cast<double>(gap.floor);
      const double early_cost = early * std::abs(early);
      if (early_cost >= least) break;
      for (const auto& [size, orient] : waiting->poses) {
        const Coord left =
            std::clamp(gap.left_top >= gap.right_top ? gap.left : gap.right - size.width,
                       frame.left, frame.right - size.width);
        const double aside = waiting->x - static_cast<double>(2 * left + size.width) / 2;
        double cost = early_cost + aside * aside;
        if (cost >= least) continue;
        const Contour::Rest rest = contour.rest(gap, left, left + size.width);
        const Rect box = Rect::at({left, rest.bottom}, size);
        cost += waste_price * (rest.waste + waste_beside(gap, box) + waste_above(box));
        if (cost >= least) continue;
        least = cost;
        best = {waiting->block, box, orient};
        chosen = waiting;
      }
    }
    queue.erase(std::next(chosen).base());
    return best;
  }

  /// What the rest of the gap and the step to a neighbour are likely to waste.
  double waste_beside(const Contour::Gap& gap, const Rect& box) const {
    const auto [lower_top, higher_top] = std::minmax(gap.left_top, gap.right_top);
    const Coord spare = std::max<Coord>(0, gap.width() - box.width());
    const auto step_waste = [&](Coord top) {
      return side_ * std::min(restacking.step_waste * side_,
                              static_cast<double>(std::abs(top - box.top)) / 2);
    };
    if (spare >= narrowest_) return restacking.gap_waste * side_ * side_ + step_waste(higher_top);
    return product(spare, std::min(lower_top, box.top) - gap.floor) +
           std::min(step_waste(lower_top), step_waste(higher_top));
  }

  double waste_above(const Rect& box) const {
    const Coord headroom = problem_.frame.top - box.top;
    if (headroom < 0) return restacking.protrusion_weight * area_above_outline(box);
    return headroom < narrowest_ ? product(box.width(), headroom) : 0;
  }

  double area_above_outline(const Rect& box) const {
    return product(box.width(), std::max<Coord>(0, box.top - problem_.frame.top));
  }

  Placement placement_of(const BlockStack& stack) const {
    Placement placement;
    placement.blocks.resize(blocks_.size());
    for (const auto& [block, footprint, orient] : stack.blocks)
      placement.blocks[block] = shapes_.placed(block, {footprint.size(), orient}, footprint.low());
    return placement;
  }

  const Problem& problem_;
  const Shapes& shapes_;
  std::span<const WaitingBlock> blocks_;
  double side_;
  std::ptrdiff_t most_candidates_;
  Coord narrowest_ = unbounded;
  Budget budget_;
  Random random_;
  BlockStack best_;
  std::int64_t evaluations_ = 0;
};

}  // namespace

std::optional<Outcome> restacked(const Problem& problem, Budget budget, const Placement& target) {
  if (!problem.has_outline() || problem.limits.confines_blocks() ||
      !problem.limits.relative_constraints.empty())
    return std::nullopt;
  const Shapes shapes(problem);
  const std::vector<WaitingBlock> blocks =
      waiting_blocks(problem, shapes, target, Random(budget.next_seed()));
  if (blocks.empty()) return std::nullopt;

  budget.report({.stage = "restacking"});
  std::vector<Restacker> searches;
  searches.reserve(budget.workers());
  for (int worker = 0; worker < budget.workers(); ++worker)
    searches.emplace_back(problem, shapes, blocks, budget.worker());
  for_each_in_parallel(budget.workers(), [&](int worker) { searches[worker].search(); });
  Outcome outcome{std::ranges::min_element(searches, {}, &Restacker::rank)->best(), "restack"};
  for (const Restacker& search : searches) outcome.evaluations += search.evaluations();
  return outcome;
}

}  // namespace quoin
