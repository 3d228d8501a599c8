#include "placers/chip/io_pins/pin_rows.hpp"

#include <numeric>

#include "floorplan/pin_shape.hpp"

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

}  // namespace

PinRows::PinRows(const Problem& problem, const IdVector<TerminalId, int>& pin_of_terminal) {
  const std::vector<PinRule>& rules = problem.constraints.pin_rules;
  for (const PinRule& rule : rules) {
    if (!rule.is_row()) continue;
    std::vector<int> pins;
    for (const TerminalId terminal : rule.terminals) {
      if (const int pin = pin_of_terminal[terminal]; pin >= 0 && pins_.insert(pin).second)
        pins.push_back(pin);
    }
    if (pins.empty()) continue;
    const Chip& chip = *problem.design.chip;
    const Axis axis = rule.span.along();
    const LayerId layer = rule.layer ? rule.layer : chip.pin_layer(axis);
    const Coord step = track_step(problem, layer, axis);
    SlotRun tracks = slots_of_side(problem, rule.span.side, layer,
                                   1 + chip.floor.die.size()[axis] / step / most_row_slots);
    for (const PinRule& other : rules) {
      if (std::ranges::find_first_of(other.terminals, rule.terminals) != other.terminals.end())
        std::erase_if(tracks.slots,
                      [&](Point at) { return !other.span.contains(tracks.side, at[axis]); });
    }
    rows_.push_back({&rule, std::move(pins), std::move(tracks), step});
  }
  // Those with the fewest tracks choose first, and those that are spread take what is left.
  std::ranges::stable_sort(rows_, {}, [](const Row& row) {
    return std::pair(row.rule->is_spread, row.tracks.slots.size());
  });
}

void PinRows::close_slots(SlotRun& run, std::span<const Row> rows,
                          const std::vector<PlacedTerminal>& places) {
  for (const Row& row : rows) {
    if (row.tracks.side != run.side || row.tracks.layer != run.layer) continue;
    std::vector<Coord> taken(row.pins.size());
    std::ranges::transform(row.pins, taken.begin(),
                           [&](int pin) { return on_grid(places[pin].position)[run.along()]; });
    std::ranges::sort(taken);
    std::erase_if(run.slots, [&](Point slot) {
      const auto next = std::ranges::upper_bound(taken, slot[run.along()] - 2 * row.step);
      return next != taken.end() && *next < slot[run.along()] + 2 * row.step;
    });
  }
}

void PinRows::close_slots(SlotRun& run, const std::vector<PlacedTerminal>& places) const {
  close_slots(run, rows_, places);
}

bool PinRows::place(std::span<const RealPoint> goals, std::vector<PlacedTerminal>& places) const {
  for (std::size_t index = 0; index < rows_.size(); ++index) {
    Row row = rows_[index];
    close_slots(row.tracks, std::span(rows_).first(index), places);
    if (row.tracks.slots.empty()) return false;
    const Axis axis = row.tracks.along();
    const auto goal_of = [&](int pin) { return goals[pin][axis]; };
    if (!row.rule->is_ordered) std::ranges::stable_sort(row.pins, {}, goal_of);
    std::vector<double> wanted(row.pins.size());
    std::ranges::transform(row.pins, wanted.begin(), goal_of);
    std::vector<Coord> slots(row.tracks.slots.size());
    std::ranges::transform(row.tracks.slots, slots.begin(), [&](Point at) { return at[axis]; });

    const std::vector<Coord> chosen = row.rule->is_spread ? spread_evenly(slots, wanted.size())
                                      : row.rule->pitch > 0
                                          ? centred_at_pitch(slots, wanted, row.rule->pitch)
                                          : each_near_its_goal(slots, wanted, row.step);
    if (chosen.empty()) return false;
    Point at = row.tracks.slots[0];
    for (std::size_t member = 0; member < chosen.size(); ++member) {
      at[axis] = chosen[member];
      places[row.pins[member]] = {to_real(at), row.tracks.layer};
    }
  }
  return true;
}

}  // namespace quoin
