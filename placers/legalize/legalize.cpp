#include "placers/legalize/legalize.hpp"

#include <tuple>

#include "constraints/check/checker.hpp"
#include "constraints/check/overlaps.hpp"
#include "placers/legalize/free_space.hpp"
#include "placers/legalize/slide.hpp"

namespace quoin {
namespace {

struct LegalizeParameters {
  /// Blocks slide at most 1 + (this / their number)^2 mean sides, which keeps large programs small.
  double far_sliding_blocks = Tuned("legalizing.far_sliding_blocks", 900);
  /// Relocating alone is tried too, if the misfits times the blocks are no more than this.
  double most_relocation_work = Tuned("legalizing.most_relocation_work", 1e5);
  /// Taking a block out can open a channel that it had filled, so it may take a few rounds.
  int relocation_rounds = Tuned("legalizing.relocation_rounds", 4);
  /// Passes of sliding. If these find nothing, as many again try the other axis for the pairs that
  /// would not part along their first.
  int slide_passes = Tuned("legalizing.slide_passes", 3);
  /// The search for a free place takes time with the cube of its distance in mean sides. Blocks are
  /// jammed if those cubes add up to more than this.
  double jam_travel = Tuned("legalizing.jam_travel", 1e7);
  /// So they are from the start, if more than this share and so many more are at fault.
  double jammed_share = Tuned("legalizing.jammed_share", 0.25);
  double quickly_slid_blocks = Tuned("legalizing.quickly_slid_blocks", 300);
  /// Or if each of more than that many overlaps so many others in the mean.
  std::size_t jammed_overlaps_per_block = Tuned("legalizing.jammed_overlaps_per_block", 4);
  std::size_t most_overlaps_per_block = Tuned("legalizing.most_overlaps_per_block", 1000);
};
const LegalizeParameters legalizing;

bool is_pinned(const Problem& problem, int block) {
  return problem.limits.blocks[block].is_pinned();
}

/// Blocks that are hard to find room for come first, and then those against the lower left.
auto precedence(const Problem& problem, const Placement& placement) {
  return [&](int block) {
    const Rect& box = placement.blocks[block].box;
    return std::tuple(!is_pinned(problem, block), !problem.limits.blocks[block].is_confined(),
                      -box.area(), box.left + box.bottom, block);
  };
}

/// What `block` has to fit among: the keepouts, and the other blocks that are not out.
FreeSpace space_for(const Problem& problem, const Placement& placement, int block,
                    const std::vector<bool>& is_out) {
  FreeSpace space{.walls = problem.constraints.outline.value_or(Rect::everywhere()),
                  .min_channel = problem.constraints.min_channel,
                  .closed_below = problem.closed_below};
  for (int other = 0; other < problem.size(); ++other) {
    if (other != block && !is_out[other])
      space.neighbours.push_back(problem.footprint(other, placement));
  }
  for (const Keepout& keepout : problem.limits.keepouts) {
    if (keepout.applies_to(block)) space.keepouts.push_back(keepout.box);
  }
  return space;
}

bool is_misplaced(const Problem& problem, const Placement& placement, int block) {
  const PlacedBlock& placed = placement.blocks[block];
  if (!problem.corner_range(block, placed).contains(Rect::at(placed.box.low(), {}))) return true;
  if (is_pinned(problem, block)) return false;
  const Rect box = problem.footprint(block, placement);
  const auto bars = [&](const Keepout& keepout) {
    return keepout.applies_to(block) && overlap(box, keepout.box);
  };
  return placed.box.left % problem.design.grid() != 0 ||
         placed.box.bottom % problem.design.grid() != 0 ||
         std::ranges::any_of(problem.limits.keepouts, bars) ||
         (problem.constraints.min_channel > 0 &&
          !space_for(problem, placement, block, std::vector<bool>(problem.size()))
               .keeps_channels(box));
}

std::vector<std::pair<int, int>> overlaps_in(const Problem& problem, const Placement& placement,
                                             std::size_t most_per_block) {
  std::vector<Rect> boxes;
  boxes.reserve(problem.size());
  for (int block = 0; block < problem.size(); ++block)
    boxes.push_back(problem.footprint(block, placement));
  return overlapping_pairs(boxes, most_per_block * boxes.size());
}

bool is_a_heap(const Problem& problem, const Placement& placement) {
  const std::size_t most = legalizing.jammed_overlaps_per_block;
  return problem.size() > legalizing.quickly_slid_blocks &&
         overlaps_in(problem, placement, most).size() == most * placement.blocks.size();
}

/// The blocks that are misplaced, or are the lesser of an overlapping pair.
std::vector<int> misfits(const Problem& problem, const Placement& placement) {
  const auto rank = precedence(problem, placement);
  std::vector<bool> is_lesser(problem.size());
  for (const auto& [a, b] : overlaps_in(problem, placement, legalizing.most_overlaps_per_block))
    is_lesser[rank(a) < rank(b) ? b : a] = true;
  std::vector<int> found;
  for (int block = 0; block < problem.size(); ++block) {
    if ((is_lesser[block] && !is_pinned(problem, block)) || is_misplaced(problem, placement, block))
      found.push_back(block);
  }
  std::ranges::sort(found, {}, rank);
  return found;
}

/// Takes `blocks` out and puts each back at the nearest free place. True if all found one before
/// `allowance` or the time ran out.
bool relocate(const Problem& problem, const std::vector<int>& blocks, Placement& placement,
              double& allowance, const std::function<bool()>& is_late) {
  const double side = problem.mean_side();
  const Coord grid = problem.design.grid();
  std::vector<bool> is_out(problem.size());
  for (const int block : blocks) is_out[block] = true;
  for (const int block : blocks) {
    PlacedBlock& placed = placement.blocks[block];
    const Rect box = problem.footprint(block, placement);
    const Point inset = placed.box.low() - box.low();
    const Rect range = problem.corner_range(block, placed).moved(Point{} - inset);
    const auto corner = is_pinned(problem, block)
                            ? range.low()
                            : space_for(problem, placement, block, is_out)
                                  .nearest(box.size(), box.low(), range, grid, inset);
    if (!corner) return false;
    const RealPoint way = to_real(*corner - box.low());
    allowance -= std::pow((std::abs(way.x) + std::abs(way.y)) / side, 3);
    if (is_late && is_late()) allowance = -1;
    if (allowance < 0) return false;
    placed.box = placed.box.moved(*corner - box.low());
    is_out[block] = false;
  }
  return true;
}

}  // namespace

Placement legalized(const Problem& problem, const Placement& placement, OnJam on_jam,
                    const std::function<bool()>& is_late) {
  if (on_jam == OnJam::give_up && is_a_heap(problem, placement)) return placement;
  const std::size_t misfit_count = misfits(problem, placement).size();
  if (misfit_count == 0) return placement;
  // What follows would part the boxes of nested blocks.
  if (problem.design.has_nesting_blocks() &&
      check(problem.design, problem.constraints, placement).legal())
    return placement;
  if (on_jam == OnJam::give_up &&
      static_cast<double>(misfit_count) >
          legalizing.jammed_share * problem.size() + legalizing.quickly_slid_blocks)
    return placement;
  const double sides = 1 + std::pow(legalizing.far_sliding_blocks / problem.size(), 2);
  const Coord reach = 1 + static_cast<Coord>(sides * problem.mean_side());
  double allowance = on_jam == OnJam::give_up ? legalizing.jam_travel : Bounds::infinity;
  std::optional<Placement> best;
  const auto consider = [&](Placement trial) {
    for (int round = 0;; ++round) {
      const std::vector<int> blocks = misfits(problem, trial);
      if (blocks.empty()) break;
      if (round == legalizing.relocation_rounds ||
          !relocate(problem, blocks, trial, allowance, is_late))
        return;
    }
    if (!best || movement(placement, trial) < movement(placement, *best)) best = std::move(trial);
  };
  if (static_cast<double>(misfit_count) * problem.size() <= legalizing.most_relocation_work)
    consider(placement);
  Placement slid = placement;
  for (int pass = 0; pass < (best ? 1 : 2) * legalizing.slide_passes && allowance >= 0 &&
                     !misfits(problem, slid).empty();
       ++pass) {
    slide_home(problem, placement, both_axes[pass % 2], reach, pass >= legalizing.slide_passes,
               slid);
    if (pass > 0 || misfits(problem, slid).empty()) consider(slid);
  }
  return best.value_or(slid);
}

}  // namespace quoin
