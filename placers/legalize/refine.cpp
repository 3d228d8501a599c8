#include "placers/legalize/refine.hpp"

#include <utility>

#include "placers/legalize/slide.hpp"
#include "placers/wirelength/hpwl.hpp"

namespace quoin {
namespace {

struct RefineParameters {
  /// With more pins than this, a block slides at most `reach` mean block sides in a pass.
  std::size_t few_pins = Tuned("refining.few_pins", 1500);
  double reach = Tuned("refining.reach", 0.15);
  int most_passes = Tuned("refining.most_passes", 10);
  /// A pass that gains a smaller share is the last.
  double least_gain = Tuned("refining.least_gain", 2e-5);
};
const RefineParameters refining;

}  // namespace

bool flip_blocks(const Problem& problem, const FlatNetlist& netlist, Placement& placement) {
  bool has_flipped = false;
  for (int block = 0; netlist.has_offsets() && block < problem.size(); ++block) {
    if (problem.design.blocks[block].may_nest()) continue;
    const BlockBounds& limits = problem.limits.blocks[block];
    PlacedBlock& placed = placement.blocks[block];
    double shortest = hpwl_around(block, netlist, placement);
    for (const Orient orient : all_orients) {
      const PlacedBlock flipped{placed.box, orient};
      if (!limits.orients.contains(orient) || flipped.shape() != placed.shape() ||
          limits.footprint(flipped) != limits.footprint(placed))
        continue;
      const PlacedBlock before = std::exchange(placed, flipped);
      if (const double length = hpwl_around(block, netlist, placement);
          length < shortest * (1 - 1e-12)) {
        shortest = length;
        has_flipped = true;
      } else {
        placed = before;
      }
    }
  }
  return has_flipped;
}

Placement refined(const Problem& problem, Placement placement, const Budget& budget) {
  if (budget.expired()) return placement;
  const auto netlist = FlatNetlist::of_blocks(problem.design);
  const bool is_small = netlist.pins().size() < refining.few_pins;
  const Coord reach =
      is_small ? unbounded : 1 + static_cast<Coord>(refining.reach * problem.mean_side());
  double length = hpwl(problem.design, placement);
  for (int pass = 0; pass < refining.most_passes; ++pass) {
    const double before = length;
    for (const Axis axis : both_axes) {
      if (budget.expired()) return placement;
      Placement trial = placement;
      slide_to_wires(problem, netlist, axis, reach, trial);
      while (flip_blocks(problem, netlist, trial)) continue;
      if (const double shorter = hpwl(problem.design, trial); shorter < length) {
        placement = std::move(trial);
        length = shorter;
      }
    }
    if (length > before * (1 - refining.least_gain)) break;
  }
  return placement;
}

}  // namespace quoin
