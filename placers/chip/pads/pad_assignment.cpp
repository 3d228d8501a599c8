#include "placers/chip/pads/pad_assignment.hpp"

#include "floorplan/chip/ring_layout.hpp"
#include "placers/common/assignment.hpp"

namespace quoin {
namespace {

/// Among slots that lengthen a net equally, the one nearer to its middle wins.
constexpr double pad_centering = 0.02;
constexpr double work_per_pad_choice = 1e-7;

}  // namespace

PadAssigner::PadAssigner(const Problem& problem, const MultilevelNetlist& netlist)
    : problem_(problem), netlist_(netlist) {
  const std::span<const CellId> pads = netlist.loose_pads();
  if (pads.empty()) return;
  const Design& design = problem.design;
  slots_ = required_pad_slots(design, problem.constraints,
                              problem.given != nullptr ? *problem.given : Placement());
  std::ranges::sort(slots_, {}, &PadSlot::pad);
  const int count = static_cast<int>(pads.size());
  const auto index_of = [&](CellId cell) {
    return static_cast<int>(std::ranges::find(pads, cell) - pads.begin());
  };
  const auto size_of = [&](int pad) { return design.cells[pads[pad]].size; };

  std::vector<std::vector<const PadRule*>> rules_of(count + 1);
  for (const PadRule& rule : problem.constraints.pad_rules) {
    for (const CellId cell : rule.pads) rules_of[index_of(cell)].push_back(&rule);
  }
  std::vector<bool> stays(count + 1, true);
  const bool is_kept = !problem.constraints.pin_out.homes.empty();
  for (int pad = 0; pad < count; ++pad)
    stays[pad] = is_kept || ring_of(design)->pad(pads[pad])->is_supply;
  // An order is restored by sorting, which needs its pads to be alike in all else.
  for (const PadRule& rule : problem.constraints.pad_rules) {
    if (!rule.is_ordered) continue;
    std::vector<int> members(rule.pads.size());
    std::ranges::transform(rule.pads, members.begin(), index_of);
    if (std::ranges::all_of(members, [&](int pad) {
          return !stays[pad] && rules_of[pad].size() == 1 && !rule.is_together &&
                 size_of(pad) == size_of(members[0]);
        })) {
      orders_.push_back(std::move(members));
    } else {
      for (const int pad : members) stays[pad] = true;
    }
  }
  const auto group_of = [&](int pad) {
    const auto group = std::ranges::find_if(rules_of[pad], &PadRule::is_together);
    return group != rules_of[pad].end() ? *group : nullptr;
  };
  choices_.resize(count);
  for (int pad = 0; pad < count; ++pad) {
    for (int slot = 0; slot < count; ++slot) {
      const auto allows = [&, &own = slots_[slot]](const PadRule* rule) {
        return rule->side().value_or(own.side) == own.side && rule->span.from <= own.at &&
               own.at + size_of(pad).width <= rule->span.to;
      };
      if (slot == pad ||
          (!stays[pad] && !stays[slot] && size_of(pad) == size_of(slot) &&
           group_of(pad) == group_of(slot) && std::ranges::all_of(rules_of[pad], allows)))
        choices_[pad].push_back(slot);
    }
  }
  const auto is_pad = [&](int point) { return netlist.pad_at(point) >= 0; };
  for (int level = 0; level <= netlist.coarsest(); ++level) {
    std::vector<int>& nets = nets_.emplace_back();
    for (int net = 0; net < netlist[level].nets.size(); ++net) {
      if (std::ranges::any_of(netlist[level].nets[net], is_pad)) nets.push_back(net);
    }
  }
}

PlacedBlock PadAssigner::placed(int pad, int slot) const {
  const PadRing& ring = *ring_of(problem_.design);
  return {ring.box(slots_[slot].side, slots_[slot].at, problem_.design.cells[slots_[pad].pad].size),
          ring.orient(slots_[slot].side)};
}

double PadAssigner::added_length(std::span<const PadNet> nets, int pad, int slot) const {
  const RealPoint at = netlist_.inner_edge(placed(pad, slot).box);
  double length = 0;
  for (const auto& [others, weight] : nets) {
    Bounds all = others;
    all.add(at);
    const RealPoint off = at - others.center();
    length += weight * (all.half_perimeter() - others.half_perimeter() +
                        pad_centering * (std::abs(off.x) + std::abs(off.y)));
  }
  return length;
}

std::vector<PlacedBlock> PadAssigner::assign(Layout& layout) const {
  const int count = static_cast<int>(slots_.size());
  if (count == 0) return {};
  std::vector<std::vector<PadNet>> nets_of(count);
  for (const int net : nets_[layout.level]) {
    const std::span<const int> points = netlist_[layout.level].nets[net];
    Bounds others;
    for (const int point : points) {
      if (netlist_.pad_at(point) < 0) others.add(to_real(layout.at[point]));
    }
    for (const int point : points) {
      if (const int pad = netlist_.pad_at(point); pad >= 0 && !others.empty())
        nets_of[pad].push_back(
            {others, netlist_[layout.level].nets.weights[net] * netlist_.weight_unit()});
    }
  }
  std::vector<AssignmentCost> costs;
  for (int pad = 0; pad < count; ++pad) {
    for (const int slot : choices_[pad])
      costs.push_back({pad, slot, added_length(nets_of[pad], pad, slot)});
  }
  std::vector<int> slot_of = quoin::assign(count, count, costs);
  for (const std::vector<int>& order : orders_) {
    std::vector<int> taken(order.size());
    std::ranges::transform(order, taken.begin(), [&](int pad) { return slot_of[pad]; });
    std::ranges::sort(taken, {}, [&](int slot) { return slots_[slot].at; });
    for (std::size_t index = 0; index < order.size(); ++index) slot_of[order[index]] = taken[index];
  }
  std::vector<PlacedBlock> places;
  for (int pad = 0; pad < count; ++pad) {
    places.push_back(placed(pad, slot_of[pad]));
    layout.at[netlist_.point_of(slots_[pad].pad)] =
        to_vector2(netlist_.inner_edge(places.back().box));
  }
  return places;
}

double PadAssigner::work() const {
  return work_per_pad_choice * static_cast<double>(slots_.size() * slots_.size());
}

}  // namespace quoin
