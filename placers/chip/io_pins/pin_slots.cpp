#include "placers/chip/io_pins/pin_slots.hpp"

#include "floorplan/chip/edge_metal.hpp"
#include "floorplan/metrics/wirelength.hpp"

namespace quoin {
namespace {

struct SlotParameters {
  /// Slots keep this many tracks from the die's corners, where two sides' wires would meet.
  Coord corner_tracks = 6;
  /// A side has no more slots than this for each pin, beyond a fixed number.
  Coord most_per_pin = 8;
  Coord most_besides = 2000;
};
constexpr SlotParameters slotting;

Tracks tracks_of(const Problem& problem, LayerId layer, Axis axis) {
  const Chip& chip = *problem.design.chip;
  if (!layer) return {chip.floor.die.low()[axis], problem.design.grid()};
  if (!chip.floor.tracks.empty() && !chip.floor.tracks[layer].empty())
    return chip.floor.tracks[layer][0];
  const Coord pitch = std::max(chip.library.layers[layer].pitch, problem.design.grid());
  return {chip.floor.die.low()[axis] + pitch / 2 / problem.design.grid() * problem.design.grid(),
          pitch};
}

/// What a pin on `layer` must keep clear of.
std::vector<Rect> pin_obstacles(const Problem& problem, LayerId layer, Coord spacing) {
  const Design& design = problem.design;
  std::vector<Rect> boxes = design.chip->floor.outside_die;
  for (const auto& [on, box] : design.chip->floor.routing_blockages) {
    if (on == layer) boxes.push_back(box);
  }
  const Placement none;
  const Placement& given = problem.given != nullptr ? *problem.given : none;
  for (const TerminalId terminal : design.terminals.ids()) {
    if (const auto at = terminal_position(design, given, terminal))
      boxes.push_back(Rect::at({std::llround(at->x), std::llround(at->y)}, {}));
  }
  for (std::size_t block = 0; block < given.blocks.size(); ++block) {
    if (design.blocks[block].fixed && !design.blocks[block].is_overlay)
      boxes.push_back(given.blocks[block].box);
    if (problem.keeps_pins_off_macros && !design.blocks[block].is_overlay)
      boxes.push_back(grown(
          given.blocks[block].box,
          oriented(overhang_of(design, static_cast<int>(block)), given.blocks[block].orient)));
  }
  for (const CellId cell : given.cells.ids()) {
    if (design.cells[cell].fixed && given.cells[cell].placed)
      boxes.push_back(given.cells[cell].box);
  }
  for (Rect& box : boxes) box = grown(box, spacing);
  const Rect inside = grown(design.chip->floor.die, -spacing);
  std::erase_if(boxes, [&](const Rect& box) { return inside.contains(box); });
  return boxes;
}

bool has_room(const Problem& problem, const std::vector<SlotRun>& sides, int pin_count) {
  const auto slots_in = [&](const EdgeSpan* span) {
    std::size_t count = 0;
    for (const SlotRun& side : sides)
      count += std::ranges::count_if(side.slots, [&](Point at) {
        return span == nullptr || span->contains(side.side, at[side.along()]);
      });
    return count;
  };
  return slots_in(nullptr) >= static_cast<std::size_t>(pin_count) &&
         std::ranges::all_of(problem.constraints.pin_rules, [&](const PinRule& rule) {
           return rule.terminals.empty() || rule.is_row() ||
                  slots_in(&rule.span) >= rule.terminals.size();
         });
}

}  // namespace

Coord track_step(const Problem& problem, LayerId layer, Axis axis) {
  return tracks_of(problem, layer, axis).step;
}

SlotRun slots_of_side(const Problem& problem, Sides side, LayerId layer, Coord tracks_apart) {
  const Rect& die = problem.design.chip->floor.die;
  SlotRun run{side, layer};
  const Axis axis = run.along();
  const Tracks tracks = tracks_of(problem, run.layer, axis);
  const Coord pitch = tracks.step * tracks_apart;
  const EdgeMetal metal(*problem.design.chip);
  const Coord margin = slotting.corner_tracks * tracks.step;
  const std::vector<Rect> obstacles = pin_obstacles(problem, run.layer, 2 * tracks.step);

  Point at = side == left_side || side == bottom_side ? die.low() : die.high();
  const Lattice lattice(tracks.step, {(tracks.start % tracks.step + tracks.step) % tracks.step});
  for (at[axis] = lattice.at_or_above(die.low()[axis] + margin);
       at[axis] <= die.high()[axis] - margin; at[axis] += pitch) {
    const auto forbids = [&](const PinRule& rule) {
      return rule.terminals.empty() && rule.span.contains(side, at[axis]);
    };
    // A pin reaches a little way into the die.
    Rect shape = grown(Rect::at(at, {}), 2 * tracks.step);
    shape = axis == Axis::x ? Rect{at.x, shape.bottom, at.x, shape.top}
                            : Rect{shape.left, at.y, shape.right, at.y};
    const auto is_in_the_way = [&](const Rect& box) {
      return gap(box, shape, Axis::x) < 0 && gap(box, shape, Axis::y) < 0;
    };
    if (std::ranges::none_of(problem.constraints.pin_rules, forbids) &&
        std::ranges::none_of(obstacles, is_in_the_way) &&
        (!layer || metal.in_the_way_of({to_real(at), layer}) == nullptr))
      run.slots.push_back(at);
  }
  return run;
}

std::vector<SlotRun> free_pin_slots(const Problem& problem, int pin_count, int run_count) {
  const Chip& chip = *problem.design.chip;
  const Coord most = slotting.most_besides + slotting.most_per_pin * pin_count;
  std::vector<SlotRun> sides;
  for (const Coord tracks_apart : {2, 1}) {
    sides.clear();
    for (const Sides side : {left_side, bottom_side, right_side, top_side}) {
      const Axis axis = EdgeSpan{side}.along();
      const LayerId layer = chip.pin_layer(axis);
      const Coord tracks = chip.floor.die.size()[axis] / track_step(problem, layer, axis);
      sides.push_back(slots_of_side(problem, side, layer, std::max(tracks_apart, tracks / most)));
    }
    if (has_room(problem, sides, pin_count)) break;
  }
  std::size_t total = 0;
  for (const SlotRun& side : sides) total += side.slots.size();

  std::vector<SlotRun> runs;
  for (const SlotRun& side : sides) {
    const Axis axis = side.along();
    for (std::size_t slot = 0; slot < side.slots.size(); ++slot) {
      const auto crosses = [&](const PinRule& rule) {
        const auto before = [&](Coord end) {
          return side.slots[slot - 1][axis] < end && end <= side.slots[slot][axis];
        };
        return rule.span.side == side.side && (before(rule.span.from) || before(rule.span.to + 1));
      };
      if (slot == 0 || runs.back().slots.size() * run_count >= total ||
          std::ranges::any_of(problem.constraints.pin_rules, crosses))
        runs.push_back({side.side, side.layer});
      runs.back().slots.push_back(side.slots[slot]);
    }
  }
  return runs;
}

// By pooling adjacent violators.
std::vector<int> lined_up(const std::vector<double>& wanted, int slot_count) {
  struct Pool {
    double sum;
    int size;
    double start() const { return sum / size; }
  };
  const int count = static_cast<int>(wanted.size());
  std::vector<Pool> pools;
  for (int pin = 0; pin < count; ++pin) {
    Pool pool{wanted[pin] - pin, 1};
    for (; !pools.empty() && pools.back().start() >= pool.start(); pools.pop_back())
      pool = {pool.sum + pools.back().sum, pool.size + pools.back().size};
    pools.push_back(pool);
  }
  std::vector<int> slots;
  for (const Pool& pool : pools) {
    for (int member = 0; member < pool.size; ++member) {
      const auto pin = std::ssize(slots);
      slots.push_back(static_cast<int>(
          count > slot_count
              ? pin * slot_count / count
              : pin + std::clamp<long>(std::lround(pool.start()), 0, slot_count - count)));
    }
  }
  return slots;
}

}  // namespace quoin
