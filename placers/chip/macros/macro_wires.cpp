#include "placers/chip/macros/macro_wires.hpp"

#include <map>

#include "placers/common/assignment.hpp"

namespace quoin {
namespace {

/// A macro is offered no more places than this, the nearest to its own.
constexpr std::size_t most_places = 24;
constexpr double work_per_net = 5e-9;
constexpr double work_per_wire = 4e-7;

}  // namespace

MacroWires::MacroWires(const Problem& problem, const MultilevelNetlist& netlist,
                       const Layout& layout)
    : problem_(problem), wires_(problem.size()), net_count_(netlist[layout.level].nets.size()) {
  const Level& level = netlist[layout.level];
  const auto pin_at = [&](int point) {
    return point >= netlist.first_macro_pin() && point < level.first_cluster
               ? &netlist.macro_pins()[point - netlist.first_macro_pin()]
               : nullptr;
  };
  for (int net = 0; net < level.nets.size(); ++net) {
    const std::span<const int> points = level.nets[net];
    for (const int first : points) {
      if (first >= level.first_cluster) break;
      if (pin_at(first) == nullptr) continue;
      Wire wire{.weight = level.nets.weights[net]};
      bool is_repeated = false;
      for (const int point : points) {
        const MacroPin* pin = pin_at(point);
        if (pin != nullptr && pin->macro == pin_at(first)->macro) {
          is_repeated = is_repeated || point < first;
          wire.own.add(pin->offset);
        } else {
          wire.others.add(to_real(layout.at[point]));
        }
      }
      if (!is_repeated && !wire.others.empty()) wires_[pin_at(first)->macro].push_back(wire);
    }
  }
}

double MacroWires::length(int macro, const PlacedBlock& placed) const {
  const RealPoint center = placed.box.center();
  double total = 0;
  for (const auto& [own, others, weight] : wires_[macro]) {
    Bounds all = others;
    all.add(center + oriented(own.low, placed.orient));
    all.add(center + oriented(own.high, placed.orient));
    total += weight * all.half_perimeter();
  }
  return total;
}

PlacedBlock MacroWires::best_mirrored(int macro, const PlacedBlock& placed,
                                      const Filter& filter) const {
  const BlockBounds& limits = problem_.limits.blocks[macro];
  PlacedBlock best = placed;
  double least = Bounds::infinity;
  for (const Orient orient :
       {placed.orient, mirrored(placed.orient, Axis::x), mirrored(placed.orient, Axis::y),
        mirrored(mirrored(placed.orient, Axis::x), Axis::y)}) {
    const PlacedBlock image{placed.box, orient};
    if (!limits.orients.contains(orient) || limits.footprint(image) != limits.footprint(placed))
      continue;
    if (const double own = length(macro, image); own < least && (!filter || filter(macro, image)))
      std::tie(best, least) = std::pair(image, own);
  }
  return best;
}

bool MacroWires::may_take(int macro, const PlacedBlock& placed) const {
  const BlockBounds& limits = problem_.limits.blocks[macro];
  const auto bars = [&](const Keepout& keepout) {
    return keepout.applies_to(macro) && overlap(limits.footprint(placed), keepout.box);
  };
  return limits.orients.contains(placed.orient) &&
         problem_.corner_range(macro, placed).contains(Rect::at(placed.box.low(), {})) &&
         std::ranges::none_of(problem_.limits.keepouts, bars);
}

void MacroWires::reassign_among(const std::vector<int>& group, std::vector<PlacedBlock>& macros,
                                const Filter& filter) const {
  const int count = static_cast<int>(group.size());
  std::vector<AssignmentCost> choices;
  std::vector<PlacedBlock> places;
  std::vector<std::pair<Coord, int>> nearest(count);
  for (int member = 0; member < count; ++member) {
    const int macro = group[member];
    for (int slot = 0; slot < count; ++slot) {
      const Point way = macros[group[slot]].box.low() - macros[macro].box.low();
      nearest[slot] = {slot == member ? -1 : std::abs(way.x) + std::abs(way.y), slot};
    }
    const std::size_t offered = std::min(nearest.size(), most_places);
    std::ranges::partial_sort(nearest, nearest.begin() + offered);
    for (const auto& [distance, slot] : std::span(nearest).first(offered)) {
      const PlacedBlock& place = macros[group[slot]];
      const auto footprint = [&](int owner) {
        return problem_.limits.blocks[owner].footprint(place);
      };
      const bool fits = place.shape() == problem_.design.blocks[macro].size &&
                        footprint(macro) == footprint(group[slot]) && may_take(macro, place);
      if (!fits && slot != member) continue;
      places.push_back(best_mirrored(macro, place, filter));
      choices.push_back({member, slot, length(macro, places.back())});
    }
  }
  const std::vector<int> ones(count, 1);
  const std::vector<int> flows = transport(ones, ones, choices);
  for (std::size_t choice = 0; choice < flows.size(); ++choice) {
    if (flows[choice] > 0) macros[group[choices[choice].item]] = places[choice];
  }
}

void MacroWires::reassign(std::vector<PlacedBlock>& macros, const Filter& filter) const {
  std::vector<bool> is_related(macros.size());
  for (const RelativeConstraint& constraint : problem_.limits.relative_constraints) {
    for (const int macro : constraint.blocks) is_related[macro] = true;
  }
  for (std::vector<int>& group : macros_by_shape(problem_, macros)) {
    std::erase_if(group, [&](int macro) { return is_related[macro]; });
    if (!group.empty()) reassign_among(group, macros, filter);
  }
}

double MacroWires::work() const {
  double total = work_per_net * static_cast<double>(net_count_);
  for (const std::vector<Wire>& own : wires_)
    total += work_per_wire * static_cast<double>(own.size());
  return total;
}

std::vector<std::vector<int>> macros_by_shape(const Problem& problem,
                                              std::span<const PlacedBlock> macros) {
  std::map<std::pair<Coord, Coord>, std::vector<int>> by_size;
  for (int macro = 0; macro < problem.size(); ++macro) {
    const Size size = macros[macro].box.size();
    if (!problem.limits.blocks[macro].is_pinned() && size.area() > 0)
      by_size[{size.width, size.height}].push_back(macro);
  }
  std::vector<std::vector<int>> all;
  all.reserve(by_size.size());
  for (auto& [size, group] : by_size) all.push_back(std::move(group));
  std::ranges::stable_sort(all, std::greater(), [&](const std::vector<int>& group) {
    return macros[group[0]].box.area() * std::ssize(group);
  });
  return all;
}

}  // namespace quoin
