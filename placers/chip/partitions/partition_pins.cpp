#include "placers/chip/partitions/partition_pins.hpp"

#include <map>
#include <utility>

#include <fmt/format.h>

#include "floorplan/wirelength.hpp"
#include "placers/chip/io_pins/pin_slots.hpp"

namespace quoin {
namespace {

/// Among places that add no length, the one nearest to the pins outside wins.
constexpr double outside_preference = 0.01;

/// On the layers of the chip's own pins, and then on the next ones up and down until there are
/// enough.
std::vector<PlacedTerminal> slots_around(const Problem& problem, const Rect& box, int count) {
  const Chip& whole = *problem.design.chip;
  const auto chip = std::make_shared<Chip>();
  chip->library = {.grid = whole.library.grid, .layers = whole.library.layers};
  chip->floor = {.die = box, .tracks = whole.floor.tracks};
  chip->flow = whole.flow;
  const Design design{.chip = chip};
  const Constraints constraints{.outline = box};
  Problem alone(design, constraints, problem.objective, problem);
  alone.given = nullptr;

  std::vector<PlacedTerminal> slots;
  const auto add_slots = [&](LayerId only) {
    for (const SlotRun& run : free_pin_slots(alone, count - static_cast<int>(slots.size()), 1)) {
      if (!run.layer || (only && run.layer != only)) continue;
      for (const Point at : run.slots) slots.push_back({to_real(at), run.layer});
    }
  };
  add_slots({});
  if (slots.empty()) return slots;
  const auto [low, high] = whole.signal_layers();
  const int first = slots[0].layer.index();
  for (int step = 2; step <= 2 * std::ssize(whole.library.layers) && std::ssize(slots) < count;
       ++step) {
    const int index = first + (step % 2 == 0 ? step / 2 : -step / 2);
    if (index < low.index() || index > high.index() ||
        std::ranges::count(slots, LayerId(index), &PlacedTerminal::layer) > 0)
      continue;
    chip->flow.pin_layers = {};
    chip->flow.pin_layers[whole.library.layers[LayerId(index)].axis == Axis::y ? 0 : 1] =
        LayerId(index);
    add_slots(LayerId(index));
  }
  return slots;
}

double distance_to(const Bounds& bounds, RealPoint at) {
  if (bounds.empty()) return 0;
  return std::max({0.0, bounds.low.x - at.x, at.x - bounds.high.x}) +
         std::max({0.0, bounds.low.y - at.y, at.y - bounds.high.y});
}

/// Lists each partition's pins, with no place yet.
void find_crossings(const Design& design, const Membership& membership,
                    std::span<Partition> partitions) {
  for (const NetId id : design.nets.ids()) {
    const std::span<const Pin> pins = design.pins_of(design.nets[id]);
    if (std::ranges::all_of(
            pins, [&](const Pin& pin) { return membership.of(pin) == membership.of(pins[0]); }))
      continue;
    for (const Pin& pin : pins) {
      if (membership.of(pin) == Membership::none) continue;
      std::vector<PartitionPin>& own = partitions[membership.of(pin)].pins;
      if (own.empty() || own.back().net != id) own.push_back({id});
      const MasterPin* master_pin = design.master_pin_of(pin);
      if (master_pin != nullptr && master_pin->direction != Direction::input &&
          own.back().direction != Direction::output)
        own.back().direction = master_pin->direction;
    }
  }
}

}  // namespace

std::vector<Violation> place_partition_pins(const Problem& problem, const Placement& placement,
                                            std::span<Partition> partitions) {
  if (partitions.empty()) return {};
  const Design& design = problem.design;
  const Membership membership(design, partitions);
  find_crossings(design, membership, partitions);
  std::vector<Violation> warnings;
  // A partition that has its pin stands for all of its own, so that the two pins face each other.
  std::map<std::pair<NetId, int>, RealPoint> settled;
  for (int index = 0; index < std::ssize(partitions); ++index) {
    Partition& partition = partitions[index];
    std::vector<PlacedTerminal> slots =
        slots_around(problem, partition.box, static_cast<int>(partition.pins.size()));
    if (slots.size() < partition.pins.size())
      warnings.push_back(
          {.kind = "pin-access",
           .message = fmt::format("partition '{}' has {} pins, but tracks on its edges for only {}",
                                  partition.name, partition.pins.size(), slots.size()),
           .where = partition.box});
    for (PartitionPin& own :
         std::span(partition.pins).first(std::min(slots.size(), partition.pins.size()))) {
      Bounds inside;
      Bounds outside;
      for (const Pin& pin : design.pins_of(design.nets[own.net])) {
        const auto partner = settled.find({own.net, membership.of(pin)});
        if (const auto at =
                partner != settled.end() ? partner->second : pin_position(design, placement, pin))
          (membership.of(pin) == index ? inside : outside).add(*at);
      }
      const auto best = std::ranges::min_element(slots, {}, [&](const PlacedTerminal& slot) {
        return distance_to(inside, slot.position) +
               (1 + outside_preference) * distance_to(outside, slot.position);
      });
      own.place = std::exchange(*best, slots.back());
      slots.pop_back();
      settled[{own.net, index}] = own.place.position;
    }
  }
  return warnings;
}

}  // namespace quoin
