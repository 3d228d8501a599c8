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

using Stretches = std::map<Coord, Coord>;

/// No other pin may come nearer to it than `room`.
void close_around(Coord at, Coord room, Stretches& closed) {
  auto [low, high] = std::pair(at - room + 1, at + room - 1);
  for (auto next = closed.upper_bound(high + 1);
       next != closed.begin() && std::prev(next)->second >= low - 1;
       next = closed.erase(std::prev(next)))
    std::tie(low, high) =
        std::pair(std::min(low, std::prev(next)->first), std::max(high, std::prev(next)->second));
  closed.emplace(low, high);
}

/// The stretch of any of them that holds `at`.
std::optional<std::pair<Coord, Coord>> stretch_over(Coord at,
                                                    std::span<const Stretches* const> all) {
  for (const Stretches* closed : all) {
    const auto next = closed->upper_bound(at);
    if (next != closed->begin() && std::prev(next)->second >= at) return *std::prev(next);
  }
  return std::nullopt;
}

/// The free ones from `low` to `high`, and up to `more` on either side of those.
std::vector<Coord> free_tracks(std::span<const Coord> tracks,
                               std::span<const Stretches* const> closed, Coord low, Coord high,
                               std::size_t more) {
  std::vector<Coord> found;
  const auto start = std::ranges::lower_bound(tracks, low);
  for (auto next = start; next != tracks.begin() && found.size() < more;) {
    const auto stretch = stretch_over(*--next, closed);
    if (!stretch) found.push_back(*next);
    if (stretch) next = std::ranges::lower_bound(tracks, stretch->first);
  }
  std::ranges::reverse(found);
  for (auto next = start; next != tracks.end() && more > 0;) {
    if (const auto stretch = stretch_over(*next, closed)) {
      next = std::ranges::upper_bound(tracks, stretch->second);
      continue;
    }
    more -= *next > high ? 1 : 0;
    found.push_back(*next++);
  }
  return found;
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
    for (const Room& side : row.sides) tracks += side.tracks.size();
    return std::pair(row.is_spread, tracks);
  });
}

const std::vector<Coord>& PinRows::tracks_of(Edge edge, bool is_mirrored) {
  const auto [entry, is_new] = tracks_.try_emplace({edge, is_mirrored});
  std::vector<Coord>& tracks = entry->second;
  const auto [side, layer] = edge;
  const Axis axis = EdgeSpan{side}.along();
  if (is_new && is_mirrored) {
    std::ranges::set_intersection(tracks_of(edge, false),
                                  tracks_of({opposite_side(side), layer}, false),
                                  std::back_inserter(tracks));
  } else if (is_new) {
    const Coord count =
        problem_.design.chip->floor.die.size()[axis] / track_step(problem_, layer, axis);
    for (const Point at : slots_of_side(problem_, side, layer, 1 + count / most_row_slots).slots)
      tracks.push_back(at[axis]);
  }
  return tracks;
}

PlacedTerminal PinRows::place_on(Edge edge, Coord at) const {
  const Rect& die = problem_.design.chip->floor.die;
  Point point = edge.first == left_side || edge.first == bottom_side ? die.low() : die.high();
  point[EdgeSpan{edge.first}.along()] = at;
  return {to_real(point), edge.second};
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
  row.is_mirrored = !across_the_die.empty();
  for (const Sides side : {left_side, right_side, bottom_side, top_side}) {
    const Edge edge{side, layer ? layer : problem_.design.chip->pin_layer(EdgeSpan{side}.along())};
    std::span<const Coord> tracks = tracks_of(edge, row.is_mirrored);
    const auto obey_rules_of = [&](std::span<const TerminalId> members, Sides on) {
      for (const TerminalId member : members) {
        for (const PinRule* rule : rules_of_[member]) {
          const auto first = std::ranges::lower_bound(tracks, rule->span.from);
          tracks = {first, rule->span.side == on
                               ? std::upper_bound(first, tracks.end(), rule->span.to)
                               : first};
        }
      }
    };
    obey_rules_of(own, side);
    obey_rules_of(across_the_die, opposite_side(side));
    if (!tracks.empty()) row.sides.push_back({edge, tracks});
  }
  rows_.push_back(std::move(row));
}

void PinRows::close_slots(SlotRun& run, const std::vector<PlacedTerminal>& places) const {
  if (run.slots.empty() || pins_.empty()) return;
  const Axis along = run.along();
  std::vector<Coord> taken;
  for (const int pin : pins_) {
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

std::vector<Coord> PinRows::laid_out(Row& row, const Room& room, std::map<Edge, Closed>& closed,
                                     std::span<const RealPoint> goals) const {
  const auto [side, layer] = room.edge;
  const Axis axis = EdgeSpan{side}.along();
  const auto goal_of = [&](int pin) {
    const auto partner = partners_.find(pin);
    return (goals[pin][axis] + goals[partner != partners_.end() ? partner->second : pin][axis]) / 2;
  };
  if (!row.is_ordered) std::ranges::stable_sort(row.pins, {}, goal_of);
  std::vector<double> wanted(row.pins.size());
  std::ranges::transform(row.pins, wanted.begin(), goal_of);
  auto [low, high] = std::ranges::minmax(wanted);
  if (row.is_group || row.pitch > 0)
    low = high =
        std::accumulate(wanted.begin(), wanted.end(), 0.0) / static_cast<double>(wanted.size());
  const Coord step = track_step(problem_, layer, axis);
  const std::array<const Closed*, 2> both{&closed[room.edge],
                                          &closed[{opposite_side(side), layer}]};
  // Only the tracks near the goals are looked at, or many rows would take their number squared.
  const std::size_t enough = (wanted.size() + 1) * static_cast<std::size_t>(3 + row.pitch / step);
  for (std::size_t more = row.is_spread ? room.tracks.size() : enough;; more *= 4) {
    const std::vector<Coord> slots =
        free_tracks(room.tracks, std::span(both).first(row.is_mirrored ? 2 : 1), std::llround(low),
                    std::llround(high), more);
    if (slots.empty()) return {};
    std::vector<Coord> chosen = row.is_spread   ? spread_evenly(slots, wanted.size())
                                : row.is_group  ? side_by_side(slots, wanted, 2 * step)
                                : row.pitch > 0 ? centred_at_pitch(slots, wanted, row.pitch)
                                                : each_near_its_goal(slots, wanted, step);
    if (!chosen.empty() || more >= room.tracks.size()) return chosen;
  }
}

bool PinRows::place(std::span<const RealPoint> goals, std::vector<PlacedTerminal>& places) const {
  struct Spot {
    int pin;
    Edge edge;
    Coord at;
  };
  std::map<Edge, Closed> closed;
  for (Row row : rows_) {
    double least = std::numeric_limits<double>::infinity();
    std::vector<Spot> best;
    for (const Room& room : row.sides) {
      std::vector<Spot> trial;
      for (std::size_t member = 0; const Coord at : laid_out(row, room, closed, goals)) {
        const int pin = row.pins[member++];
        trial.push_back({pin, room.edge, at});
        if (partners_.contains(pin))
          trial.push_back(
              {partners_.at(pin), {opposite_side(room.edge.first), room.edge.second}, at});
      }
      double length = 0;
      for (const auto& [pin, edge, at] : trial) {
        const RealPoint way = place_on(edge, at).position - goals[pin];
        length += std::abs(way.x) + std::abs(way.y);
      }
      if (!trial.empty() && length < least)
        std::tie(least, best) = std::pair(length, std::move(trial));
    }
    if (best.empty()) return false;
    for (const auto& [pin, edge, at] : best) {
      places[pin] = place_on(edge, at);
      close_around(at, 2 * track_step(problem_, edge.second, EdgeSpan{edge.first}.along()),
                   closed[edge]);
    }
  }
  return true;
}

}  // namespace quoin
