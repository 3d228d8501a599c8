#include "placers/chip/families.hpp"

#include <map>

#include "placers/chip/assignment.hpp"
#include "placers/refine/refine.hpp"

namespace quoin {

std::vector<Macros> families(const Problem& problem, const Placement& placement) {
  std::map<std::pair<Coord, Coord>, Macros> by_size;
  for (int block = 0; block < problem.size(); ++block) {
    const Size size = problem.footprint(block, placement).size();
    if (!problem.limits.blocks[block].is_pinned() && size.area() > 0)
      by_size[{size.width, size.height}].push_back(block);
  }
  std::vector<Macros> all;
  all.reserve(by_size.size());
  for (auto& [size, family] : by_size) all.push_back(std::move(family));
  std::ranges::stable_sort(all, std::greater(), [&](const Macros& family) {
    return problem.footprint(family[0], placement).area() * std::ssize(family);
  });
  return all;
}

std::optional<PlacedBlock> seated(const Problem& problem, int block, PlacedBlock placed,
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
  const Netlist netlist(problem.design);
  for (const Macros& family : families(problem, placement)) {
    const int count = static_cast<int>(family.size());
    std::vector<Offer> offers;
    std::vector<PlacedBlock> best_seats(family.size() * family.size());
    for (int member = 0; member < count; ++member) {
      const int block = family[member];
      const PlacedBlock home = placement.blocks[block];
      const OrientSet orients =
          problem.limits.blocks[block].orients.with_turn(is_turned(home.orient));
      for (int slot = 0; slot < count; ++slot) {
        const Point corner = problem.footprint(family[slot], placement).low();
        double least = Bounds::infinity;
        for (int choice = 0; choice < orients.size(); ++choice) {
          const auto seat = seated(problem, block, {home.box, orients[choice]}, corner);
          placement.blocks[block] = seat.value_or(home);
          if (const double length = length_around(block, netlist, placement);
              seat && length < least) {
            least = length;
            best_seats[member * count + slot] = *seat;
          }
        }
        placement.blocks[block] = home;
        if (least < Bounds::infinity) offers.push_back({member, slot, least});
      }
    }
    // Costs assume that the others stay, which is wrong where members are wired to each other.
    Placement trial = placement;
    for (int member = 0; const int slot : assign(count, count, offers)) {
      trial.blocks[family[member]] = best_seats[member * count + slot];
      ++member;
    }
    if (hpwl(problem.design, trial) < hpwl(problem.design, placement)) placement = std::move(trial);
  }
}

}  // namespace quoin
