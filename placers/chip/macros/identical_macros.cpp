#include "placers/chip/macros/identical_macros.hpp"

#include <map>

#include "placers/common/assignment.hpp"
#include "placers/legalize/refine.hpp"
#include "placers/wirelength/hpwl.hpp"

namespace quoin {

std::vector<Macros> identical_macros(const Problem& problem, const Placement& placement) {
  std::map<std::pair<Coord, Coord>, Macros> by_size;
  for (int block = 0; block < problem.size(); ++block) {
    const Size size = problem.footprint(block, placement).size();
    if (!problem.limits.blocks[block].is_pinned() && size.area() > 0)
      by_size[{size.width, size.height}].push_back(block);
  }
  std::vector<Macros> all;
  all.reserve(by_size.size());
  for (auto& [size, group] : by_size) all.push_back(std::move(group));
  std::ranges::stable_sort(all, std::greater(), [&](const Macros& group) {
    return problem.footprint(group[0], placement).area() * std::ssize(group);
  });
  return all;
}

std::optional<PlacedBlock> placed_at(const Problem& problem, int block, PlacedBlock placed,
                                     Point corner) {
  const BlockLimits& limits = problem.limits.blocks[block];
  placed.box = placed.box.moved(corner - limits.footprint(placed).low());
  const auto bars = [&](const Keepout& keepout) {
    return keepout.applies_to(block) && overlap(limits.footprint(placed), keepout.box);
  };
  const bool may = problem.corner_range(block, placed).contains(Rect::at(placed.box.low(), {})) &&
                   std::ranges::none_of(problem.limits.keepouts, bars);
  return may ? std::optional(placed) : std::nullopt;
}

void reassign_places(const Problem& problem, Placement& placement) {
  const auto netlist = FlatNetlist::of_blocks(problem.design);
  for (const Macros& group : identical_macros(problem, placement)) {
    const int count = static_cast<int>(group.size());
    std::vector<AssignmentCost> choices;
    std::vector<PlacedBlock> best_places(group.size() * group.size());
    for (int member = 0; member < count; ++member) {
      const int block = group[member];
      const PlacedBlock home = placement.blocks[block];
      const OrientSet orients =
          problem.limits.blocks[block].orients.with_turn(is_turned(home.orient));
      for (int slot = 0; slot < count; ++slot) {
        const Point corner = problem.footprint(group[slot], placement).low();
        double least = Bounds::infinity;
        for (int choice = 0; choice < orients.size(); ++choice) {
          const auto moved = placed_at(problem, block, {home.box, orients[choice]}, corner);
          placement.blocks[block] = moved.value_or(home);
          if (const double length = hpwl_around(block, netlist, placement);
              moved && length < least) {
            least = length;
            best_places[member * count + slot] = *moved;
          }
        }
        placement.blocks[block] = home;
        if (least < Bounds::infinity) choices.push_back({member, slot, least});
      }
    }
    // Costs assume that the others stay, which is wrong where members are wired to each other.
    Placement trial = placement;
    for (int member = 0; const int slot : assign(count, count, choices)) {
      trial.blocks[group[member]] = best_places[member * count + slot];
      ++member;
    }
    if (hpwl(problem.design, trial) < hpwl(problem.design, placement)) placement = std::move(trial);
  }
}

}  // namespace quoin
