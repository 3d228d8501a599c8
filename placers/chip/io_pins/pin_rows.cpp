#include "placers/chip/io_pins/pin_rows.hpp"

#include <numeric>
#include <utility>

#include "floorplan/chip/pin_shape.hpp"

namespace quoin {
namespace {

/// A side has no more slots than this, however long it is.
constexpr Coord most_row_slots = 1'000'000;

/// The first slot from `start` on, and then each next one that is `pitch` further.
std::vector<Coord> at_pitch(const std::vector<Coord>& slots, Coord start, Coord pitch,
                            std::size_t most) {
  std::vector<Coord> chosen;
  for (auto slot = std::ranges::lower_bound(slots, start);
       slot != slots.end() && chosen.size() < most;
       slot = std::lower_bound(slot, slots.end(), *slot + pitch))
    chosen.push_back(*slot);
  return chosen;
}

std::vector<Coord> spread_evenly(const std::vector<Coord>& slots, std::size_t count) {
  std::vector<Coord> chosen;
  for (std::size_t pin = 0; pin < count && count <= slots.size(); ++pin)
    chosen.push_back(slots[(2 * pin + 1) * slots.size() / (2 * count)]);
  return chosen;
}

/// With its middle near that of the goals, or lower if it would run out of slots.
std::vector<Coord> centred_at_pitch(const std::vector<Coord>& slots,
                                    const std::vector<double>& goals, Coord pitch) {
  const auto count = std::ssize(goals);
  const double middle = std::reduce(goals.begin(), goals.end()) / static_cast<double>(count);
  const auto wanted =
      std::ranges::upper_bound(slots, std::llround(middle) - (count - 1) * pitch / 2);
  const auto beyond =
      std::partition_point(slots.begin(), std::max(wanted, slots.begin() + 1), [&](Coord start) {
        return at_pitch(slots, start, pitch, goals.size()).size() == goals.size();
      });
  return beyond == slots.begin() ? std::vector<Coord>()
                                 : at_pitch(slots, *(beyond - 1), pitch, goals.size());
}

/// In the unbroken stretch of slots where their middle comes nearest to that of the goals.
std::vector<Coord> side_by_side(const std::vector<Coord>& slots, const std::vector<double>& goals,
                                Coord pitch) {
  const double middle =
      std::accumulate(goals.begin(), goals.end(), 0.0) / static_cast<double>(goals.size());
  const auto miss = [&](const std::vector<Coord>& row) {
    return std::abs(static_cast<double>(row.front() + row.back()) / 2 - middle);
  };
  std::vector<Coord> best;
  for (auto first = slots.begin(); first != slots.end();) {
    auto end =
        std::adjacent_find(first, slots.end(), [&](Coord a, Coord b) { return b - a > pitch; });
    if (end != slots.end()) ++end;
    std::vector<Coord> row = centred_at_pitch({std::exchange(first, end), end}, goals, pitch);
    if (!row.empty() && (best.empty() || miss(row) < miss(best))) best = std::move(row);
  }
  return best;
}

/// Two tracks apart if there is room, as other pins are.
std::vector<Coord> each_near_its_goal(std::vector<Coord> slots, const std::vector<double>& goals,
                                      Coord step) {
  if (auto wide = at_pitch(slots, slots[0], 2 * step, slots.size()); wide.size() >= goals.size())
    slots = std::move(wide);
  if (slots.size() < goals.size()) return {};
  std::vector<double> wanted(goals.size());
  std::ranges::transform(goals, wanted.begin(), [&](double goal) {
    return std::ranges::lower_bound(slots, std::llround(goal)) - slots.begin();
  });
  std::vector<Coord> chosen;
  for (const int slot : lined_up(wanted, static_cast<int>(slots.size())))
    chosen.push_back(slots[slot]);
  return chosen;
}

Sides opposite_side(Sides side) {
  const Axis axis = across(EdgeSpan{side}.along());
  return side == low_side(axis) ? high_side(axis) : low_side(axis);
}

}  // namespace

PinRows::PinRows(const Problem& problem, const IdVector<TerminalId, int>& pin_of_terminal)
    : problem_(problem), pin_of_terminal_(pin_of_terminal), rules_of_(pin_of_terminal.size()) {
  const Constraints& constraints = problem.constraints;
  for (const PinRule& rule : constraints.pin_rules) {
    for (const TerminalId terminal : rule.terminals) rules_of_[terminal].push_back(&rule);
  }
  for (const auto& [first, second, origin] : constraints.mirrored_pins) {
    for (std::size_t pair = 0; pair < first.size(); ++pair) {
      mirrors_[first[pair]] = second[pair];
      mirrors_[second[pair]] = first[pair];
    }
  }
  for (const PinRule& rule : constraints.pin_rules) {
    if (rule.is_row())
      add_row(rule.terminals, rule.layer,
              {.is_ordered = rule.is_ordered, .is_spread = rule.is_spread, .pitch = rule.pitch});
  }
  for (const PinGroup& group : constraints.pin_groups)
    add_row(group.terminals, {}, {.is_ordered = group.is_ordered, .is_group = true});
  // A mirrored pin takes its partner along, so an order of either must be kept by a row.
  const auto is_mirrored = [&](TerminalId terminal) { return mirrors_.contains(terminal); };
  for (const PinRule& rule : constraints.pin_rules) {
    if (rule.is_ordered && std::ranges::any_of(rule.terminals, is_mirrored))
      add_row(rule.terminals, {}, {.is_ordered = true});
  }
  for (const MirroredPins& rule : constraints.mirrored_pins) {
    std::map<std::array<std::vector<const PinRule*>, 2>, std::vector<TerminalId>> alike;
    for (const TerminalId terminal : rule.first)
      alike[{rules_of_[terminal], rules_of_[mirrors_[terminal]]}].push_back(terminal);
    for (const auto& [rules, terminals] : alike) add_row(terminals, {}, {});
  }
  // Those with the fewest tracks choose first, and those that are spread take what is left.
  std::ranges::stable_sort(rows_, {}, [](const Row& row) {
    std::size_t tracks = 0;
    for (const SlotRun& side : row.sides) tracks += side.slots.size();
    return std::pair(row.is_spread, tracks);
  });
}

bool PinRows::may_lie(TerminalId terminal, Sides side, Coord at) const {
  return std::ranges::all_of(rules_of_[terminal],
                             [&](const PinRule* rule) { return rule->span.contains(side, at); });
}

Point PinRows::opposite(const SlotRun& run, Point slot) const {
  const Axis axis = across(run.along());
  const Rect& die = problem_.design.chip->floor.die;
  slot[axis] = die.low()[axis] + die.high()[axis] - slot[axis];
  return slot;
}

void PinRows::add_row(std::span<const TerminalId> terminals, LayerId layer, Row row) {
  std::vector<TerminalId> own;
  std::vector<TerminalId> across_the_die;
  for (const TerminalId terminal : terminals) {
    const int pin = pin_of_terminal_[terminal];
    if (pin < 0 || !pins_.insert(pin).second) continue;
    own.push_back(terminal);
    row.pins.push_back(pin);
    const auto mirror = mirrors_.find(terminal);
    if (mirror == mirrors_.end() || pin_of_terminal_[mirror->second] < 0 ||
        !pins_.insert(pin_of_terminal_[mirror->second]).second)
      continue;
    across_the_die.push_back(mirror->second);
    partners_[pin] = pin_of_terminal_[mirror->second];
  }
  if (own.empty()) return;
  const Chip& chip = *problem_.design.chip;
  for (const Sides side : {left_side, right_side, bottom_side, top_side}) {
    const Axis axis = EdgeSpan{side}.along();
    const LayerId used = layer ? layer : chip.pin_layer(axis);
    const auto allowed = [&](Sides on, std::span<const TerminalId> members) {
      SlotRun run = slots_of_side(
          problem_, on, used,
          1 + chip.floor.die.size()[axis] / track_step(problem_, used, axis) / most_row_slots);
      std::erase_if(run.slots, [&](Point at) {
        return !std::ranges::all_of(members,
                                    [&](TerminalId one) { return may_lie(one, on, at[axis]); });
      });
      return run;
    };
    SlotRun tracks = allowed(side, own);
    if (!across_the_die.empty()) {
      const SlotRun far = allowed(opposite_side(side), across_the_die);
      std::erase_if(tracks.slots, [&](Point at) {
        return !std::ranges::binary_search(far.slots, at[axis], {},
                                           [&](Point slot) { return slot[axis]; });
      });
    }
    if (!tracks.slots.empty()) row.sides.push_back(std::move(tracks));
  }
  rows_.push_back(std::move(row));
}

void PinRows::close_slots(SlotRun& run, std::span<const int> pins,
                          const std::vector<PlacedTerminal>& places) const {
  if (run.slots.empty() || pins.empty()) return;
  const Axis along = run.along();
  std::vector<Coord> taken;
  for (const int pin : pins) {
    const Point at = on_grid(places[pin].position);
    if (places[pin].layer == run.layer && at[across(along)] == run.slots[0][across(along)])
      taken.push_back(at[along]);
  }
  std::ranges::sort(taken);
  const Coord room = 2 * track_step(problem_, run.layer, along);
  std::erase_if(run.slots, [&](Point slot) {
    const auto next = std::ranges::upper_bound(taken, slot[along] - room);
    return next != taken.end() && *next < slot[along] + room;
  });
}

void PinRows::close_slots(SlotRun& run, const std::vector<PlacedTerminal>& places) const {
  close_slots(run, std::vector(pins_.begin(), pins_.end()), places);
}

std::vector<Point> PinRows::laid_out(Row& row, const SlotRun& tracks,
                                     std::span<const RealPoint> goals) const {
  if (tracks.slots.empty()) return {};
  const Axis axis = tracks.along();
  const auto goal_of = [&](int pin) {
    const auto partner = partners_.find(pin);
    return (goals[pin][axis] + goals[partner != partners_.end() ? partner->second : pin][axis]) / 2;
  };
  if (!row.is_ordered) std::ranges::stable_sort(row.pins, {}, goal_of);
  std::vector<double> wanted(row.pins.size());
  std::ranges::transform(row.pins, wanted.begin(), goal_of);
  std::vector<Coord> slots(tracks.slots.size());
  std::ranges::transform(tracks.slots, slots.begin(), [&](Point at) { return at[axis]; });
  const Coord step = track_step(problem_, tracks.layer, axis);
  std::vector<Point> points;
  for (const Coord at : row.is_spread   ? spread_evenly(slots, wanted.size())
                        : row.is_group  ? side_by_side(slots, wanted, 2 * step)
                        : row.pitch > 0 ? centred_at_pitch(slots, wanted, row.pitch)
                                        : each_near_its_goal(slots, wanted, step)) {
    points.push_back(tracks.slots[0]);
    points.back()[axis] = at;
  }
  return points;
}

bool PinRows::place(std::span<const RealPoint> goals, std::vector<PlacedTerminal>& places) const {
  std::vector<int> done;
  for (Row row : rows_) {
    double least = std::numeric_limits<double>::infinity();
    std::vector<std::pair<int, PlacedTerminal>> best;
    for (SlotRun tracks : row.sides) {
      close_slots(tracks, done, places);
      if (std::ranges::any_of(row.pins, [&](int pin) { return partners_.contains(pin); })) {
        for (Point& slot : tracks.slots) slot = opposite(tracks, slot);
        close_slots(tracks, done, places);
        for (Point& slot : tracks.slots) slot = opposite(tracks, slot);
      }
      std::vector<std::pair<int, PlacedTerminal>> trial;
      for (std::size_t member = 0; const Point at : laid_out(row, tracks, goals)) {
        const int pin = row.pins[member++];
        trial.push_back({pin, {to_real(at), tracks.layer}});
        if (partners_.contains(pin))
          trial.push_back({partners_.at(pin), {to_real(opposite(tracks, at)), tracks.layer}});
      }
      double length = 0;
      for (const auto& [pin, place] : trial)
        length +=
            std::abs(place.position.x - goals[pin].x) + std::abs(place.position.y - goals[pin].y);
      if (!trial.empty() && length < least)
        std::tie(least, best) = std::pair(length, std::move(trial));
    }
    if (best.empty()) return false;
    for (const auto& [pin, place] : best) {
      places[pin] = place;
      done.push_back(pin);
    }
  }
  return true;
}

}  // namespace quoin
