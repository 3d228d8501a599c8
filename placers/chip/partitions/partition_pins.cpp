#include "placers/chip/partitions/partition_pins.hpp"

#include <fmt/format.h>

#include "constraints/check/checker.hpp"
#include "floorplan/chip/pin_shape.hpp"
#include "floorplan/metrics/wirelength.hpp"
#include "placers/chip/io_pins/pin_slots.hpp"
#include "placers/common/assignment.hpp"

namespace quoin {
namespace {

struct PartitionPinParameters {
  /// Among places that add no length, the one nearest to the pins outside wins.
  double outside_preference = Tuned("edge_pins.outside_preference", 0.01);
  /// Of the tracks that the router may use across an edge. Wires near the edge need the others.
  double track_share = Tuned("edge_pins.track_share", 0.5);
  /// Pins are sent to about this many runs of slots, and then lined up in each.
  int run_count = Tuned("edge_pins.run_count", 64);
  /// In the second, each partition sees where the pins of all others are.
  int passes = Tuned("edge_pins.passes", 2);
};
const PartitionPinParameters edge_pins;

/// The lowest is left to the cells' own pins, if there are enough others.
std::vector<LayerId> edge_layers(const Chip& chip, Axis axis) {
  std::vector<LayerId> layers;
  for (const LayerId layer : chip.library.layers.ids()) {
    if (layer <= top_partition_layer(chip) && chip.library.layers[layer].axis == axis &&
        chip.signal_tracks(layer) > 0)
      layers.push_back(layer);
  }
  if (layers.size() > 1 && layers[0] == chip.signal_layers()[0]) layers.erase(layers.begin());
  return layers;
}

Coord easy_track_step(const Chip& chip, LayerId layer) {
  constexpr double least_open_share = 0.1;
  return std::lround(
      1 / (edge_pins.track_share * std::max(least_open_share, 1 - chip.layer_adjustment(layer))));
}

struct EdgeRun {
  Axis along;
  /// Rising along the side.
  std::vector<PlacedTerminal> slots;
};

/// Closer together if that is the only way to have `count` of them.
std::vector<EdgeRun> runs_around(const Problem& problem, const Rect& box, std::size_t count) {
  const Chip& whole = *problem.design.chip;
  const auto chip = std::make_shared<Chip>();
  chip->library = {.grid = whole.library.grid, .layers = whole.library.layers};
  chip->floor = {.die = box, .tracks = whole.floor.tracks};
  const Design design{.chip = chip};
  const Constraints constraints{.outline = box};
  const Problem alone(design, constraints, problem.objective);

  std::vector<EdgeRun> sides;
  std::size_t total = 0;
  for (const Coord most_apart : {unbounded, Coord{2}, Coord{1}}) {
    sides.clear();
    total = 0;
    for (const Sides side : {left_side, bottom_side, right_side, top_side}) {
      EdgeRun& run = sides.emplace_back(EdgeRun{EdgeSpan{side}.along()});
      for (const LayerId layer : edge_layers(whole, run.along)) {
        const Coord apart = std::min(most_apart, easy_track_step(whole, layer));
        for (const Point at : slots_of_side(alone, side, layer, apart).slots)
          run.slots.push_back({to_real(at), layer});
      }
      std::ranges::stable_sort(
          run.slots, {}, [&](const PlacedTerminal& slot) { return slot.position[run.along]; });
      total += run.slots.size();
    }
    if (total >= count) break;
  }
  std::vector<EdgeRun> runs;
  const std::size_t length = 1 + total / edge_pins.run_count;
  for (const EdgeRun& side : sides) {
    for (std::size_t slot = 0; slot < side.slots.size(); ++slot) {
      if (slot % length == 0) runs.push_back({side.along});
      runs.back().slots.push_back(side.slots[slot]);
    }
  }
  return runs;
}

double distance_to(const Bounds& bounds, RealPoint at) {
  if (bounds.empty()) return 0;
  return std::max({0.0, bounds.low.x - at.x, at.x - bounds.high.x}) +
         std::max({0.0, bounds.low.y - at.y, at.y - bounds.high.y});
}

/// What a port's net has on both sides of the edge, from the middle of the partition.
struct PortPull {
  Bounds inside;
  Bounds outside;
  double weight = 1;

  double cost_at(RealPoint at) const {
    return weight * (distance_to(inside, at) +
                     (1 + edge_pins.outside_preference) * distance_to(outside, at));
  }
};

/// For each pin of each partition. A pin of another that has its place stands for all behind it, so
/// that the two come to face each other.
std::vector<std::vector<PortPull>> pulls_on(const Design& design, const Placement& placement,
                                            const LevelNetlist& above,
                                            std::span<const Partition> partitions) {
  std::vector<std::vector<PortPull>> pulls;
  const auto bounds_of = [&](const LevelNet& net) {
    Bounds bounds;
    for (const Pin& pin : net.pins) {
      if (const auto at = pin_position(design, placement, pin)) bounds.add(*at);
    }
    return bounds;
  };
  for (const Partition& partition : partitions) {
    pulls.emplace_back(partition.pins.size());
    for (const LevelNet& net : partition.netlist->nets) {
      for (const LevelNet::Port& port : net.ports) pulls.back()[port.pin].inside = bounds_of(net);
    }
  }
  for (const LevelNet& net : above.nets) {
    for (const auto& [partition, pin] :
         net.constant ? std::span<const LevelNet::Port>() : net.ports) {
      Bounds& outside = pulls[partition][pin].outside = bounds_of(net);
      for (const auto& [other, other_pin] : net.ports) {
        const PlacedTerminal& place = partitions[other].pins[other_pin].place;
        const Bounds& behind = pulls[other][other_pin].inside;
        if (other != partition && (place.layer || !behind.empty()))
          outside.add(place.layer ? place.position : behind.center());
      }
    }
  }
  return pulls;
}

/// As the partition's original would have it, about the origin.
Bounds unmirrored(const Bounds& bounds, const Rect& box, Orient orient) {
  Bounds own;
  for (const RealPoint corner : {bounds.low, bounds.high}) {
    if (!bounds.empty()) own.add(oriented(corner - box.center(), orient));
  }
  return own;
}

/// How far apart the copy's nets and the original's would like their pins.
double pin_mismatch(const Partition& original, std::span<const PortPull> originals, const Rect& box,
                    Orient orient, std::span<const PortPull> copies) {
  const RealPoint half = box.center() - to_real(box.low());
  const auto wanted = [&](const Bounds& outside) {
    return RealPoint{std::clamp(outside.center().x, -half.x, half.x),
                     std::clamp(outside.center().y, -half.y, half.y)};
  };
  double sum = 0;
  for (std::size_t pin = 0; pin < copies.size(); ++pin) {
    if (originals[pin].outside.empty() || copies[pin].outside.empty()) continue;
    const RealPoint way = wanted(unmirrored(originals[pin].outside, original.box, Orient::N)) -
                          wanted(unmirrored(copies[pin].outside, box, orient));
    sum += std::abs(way.x) + std::abs(way.y);
  }
  return sum;
}

/// `pulls` has those of all copies for each pin. Pins beyond the number of slots get no place.
std::vector<PlacedTerminal> pins_on(std::span<const EdgeRun> runs, RealPoint middle,
                                    std::span<const std::vector<PortPull>> pulls) {
  const auto cost_of = [&](int pin, const PlacedTerminal& slot) {
    double cost = 0;
    for (const PortPull& pull : pulls[pin]) cost += pull.cost_at(slot.position - middle);
    return cost;
  };
  std::vector<int> capacities;
  for (const EdgeRun& run : runs) capacities.push_back(static_cast<int>(run.slots.size()));
  const int count = std::min(static_cast<int>(pulls.size()),
                             std::accumulate(capacities.begin(), capacities.end(), 0));
  std::vector<AssignmentCost> choices;
  for (int pin = 0; pin < count; ++pin) {
    for (int run = 0; run < std::ssize(runs); ++run)
      choices.push_back({pin, run, cost_of(pin, runs[run].slots[runs[run].slots.size() / 2])});
  }
  const std::vector<int> amounts = transport(std::vector(count, 1), capacities, choices);
  std::vector<std::vector<std::pair<double, int>>> wishes(runs.size());
  for (std::size_t choice = 0; choice < amounts.size(); ++choice) {
    if (amounts[choice] == 0) continue;
    const int pin = choices[choice].item;
    const std::vector<PlacedTerminal>& slots = runs[choices[choice].slot].slots;
    // Where many are as good, pins keep their own order, which spreads them.
    const std::size_t first = pin % slots.size();
    std::pair best(cost_of(pin, slots[first]), first);
    for (std::size_t slot = 0; slot < slots.size(); ++slot) {
      if (const double cost = cost_of(pin, slots[slot]); cost < best.first - 1) best = {cost, slot};
    }
    wishes[choices[choice].slot].emplace_back(best.second, pin);
  }
  std::vector<PlacedTerminal> places(pulls.size());
  for (std::size_t run = 0; run < runs.size(); ++run) {
    std::ranges::sort(wishes[run]);
    std::vector<double> wanted;
    for (const auto& [slot, pin] : wishes[run]) wanted.push_back(slot);
    for (int rank = 0; const int slot : lined_up(wanted, capacities[run]))
      places[wishes[run][rank++].second] = runs[run].slots[slot];
  }
  return places;
}

}  // namespace

bool follow_originals(const Problem& problem, const LevelNetlist& above,
                      std::span<Partition> partitions, Placement& placement) {
  const auto pulls = pulls_on(problem.design, placement, above, partitions);
  const std::vector<PlacedBlock> before = placement.blocks;
  for (int index = 0; index < std::ssize(partitions); ++index) {
    Partition& copy = partitions[index];
    const Partition& original = partitions[copy.original];
    if (copy.original == index) continue;
    std::array orients{Orient::N, Orient::FN, Orient::FS, Orient::S};
    std::ranges::stable_sort(orients, {}, [&](Orient orient) {
      return pin_mismatch(original, pulls[copy.original], copy.box, orient, pulls[index]);
    });
    const auto is_legal_as = [&](Orient orient) {
      copy.orient = orient;
      for (std::size_t macro = 0; macro < copy.macros.size(); ++macro) {
        const PlacedBlock& model = placement.blocks[original.macros[macro]];
        // Mirrors combine bit by bit.
        placement.blocks[copy.macros[macro]] = {
            PlacedBlock{copy.box, orient}.from_own(model.box.moved(Point{} - original.box.low())),
            static_cast<Orient>(static_cast<int>(model.orient) ^ static_cast<int>(orient))};
      }
      return check(problem.design, problem.constraints, {placement.blocks}).legal();
    };
    if (std::ranges::none_of(orients, is_legal_as)) is_legal_as(Orient::N);
  }
  return placement.blocks != before;
}

std::vector<Violation> place_partition_pins(const Problem& problem, const Placement& placement,
                                            const LevelNetlist& above,
                                            std::span<const float> net_weights,
                                            std::span<Partition> partitions) {
  const auto place_pins_of = [&](int original) {
    const auto pulls = pulls_on(problem.design, placement, above, partitions);
    const Partition& model = partitions[original];
    std::vector<std::vector<PortPull>> by_pin(model.pins.size());
    for (std::size_t index = 0; index < partitions.size(); ++index) {
      const Partition& copy = partitions[index];
      for (std::size_t pin = 0; copy.original == original && pin < by_pin.size(); ++pin) {
        const NetId net = copy.pins[pin].net;
        by_pin[pin].push_back({unmirrored(pulls[index][pin].inside, copy.box, copy.orient),
                               unmirrored(pulls[index][pin].outside, copy.box, copy.orient),
                               net && !net_weights.empty() ? net_weights[net.index()] : 1});
      }
    }
    const RealPoint middle = model.box.center();
    const std::vector<PlacedTerminal> places =
        pins_on(runs_around(problem, model.box, by_pin.size()), middle, by_pin);
    for (Partition& copy : partitions) {
      for (std::size_t pin = 0; copy.original == original && pin < places.size(); ++pin)
        copy.pins[pin].place = {
            copy.box.center() + oriented(places[pin].position - middle, copy.orient),
            places[pin].layer};
    }
  };
  for (int pass = 0; pass < (partitions.size() > 1 ? edge_pins.passes : 1); ++pass) {
    for (int index = 0; index < std::ssize(partitions); ++index) {
      if (partitions[index].original == index) place_pins_of(index);
    }
  }
  std::vector<Violation> warnings;
  for (const Partition& partition : partitions) {
    const auto placed = std::ranges::count_if(
        partition.pins, [](const PartitionPin& pin) { return bool(pin.place.layer); });
    if (placed < std::ssize(partition.pins))
      warnings.push_back(
          {.kind = "pin-access",
           .message = fmt::format("partition '{}' has {} pins, but tracks on its edges for only {}",
                                  partition.name, partition.pins.size(), placed),
           .where = partition.box});
  }
  return warnings;
}

double pins_per_edge_length(const Chip& chip) {
  const auto along = [&](Axis axis) {
    double pins = 0;
    for (const LayerId layer : edge_layers(chip, axis))
      pins += chip.signal_tracks(layer) / static_cast<double>(easy_track_step(chip, layer));
    return pins;
  };
  return std::min(along(Axis::x), along(Axis::y));
}

}  // namespace quoin
