#include "constraints/check/pin_checks.hpp"

#include <utility>

#include <fmt/format.h>

#include "constraints/check/metal_checks.hpp"
#include "constraints/check/overlaps.hpp"
#include "constraints/feasibility/pin_conflicts.hpp"
#include "floorplan/chip/edge_metal.hpp"
#include "floorplan/chip/pin_shape.hpp"

namespace quoin {
namespace {

constexpr std::size_t most_pairs_listed = 1000;

using PinPlaces = IdVector<TerminalId, std::optional<PlacedTerminal>>;

class PinChecker {
 public:
  PinChecker(const Design& design, const Constraints& constraints, const PinPlaces& places)
      : design_(design), chip_(*design.chip), constraints_(constraints), places_(places) {
    for (const TerminalId terminal : places.ids()) {
      if (is_placed(terminal)) placed_.push_back(terminal);
    }
  }

  std::vector<Violation> found;
  std::set<TerminalId> faulty;

  void check_all() {
    for (const TerminalId terminal : placed_) check_place(terminal);
    check_spacing();
    check_clearance();
    check_rules();
  }

  void check_rules() {
    for (const PinRule& rule : constraints_.pin_rules) {
      const std::size_t before = found.size();
      rule.terminals.empty() ? check_kept_out(rule.span) : check_kept_in(rule);
      check_distances(rule);
      blame(rule.origin, before);
    }
    for (const PinGroup& group : constraints_.pin_groups) check_group(group);
    for (const MirroredPins& rule : constraints_.mirrored_pins) check_mirrored(rule);
  }

  /// By the true shapes of pins that the design places.
  void check_shorts() {
    for (const FixedMetal& wires : chip_.floor.fixed_metal) {
      if (wires.pin) continue;
      for (const FixedMetal& pin : chip_.floor.fixed_metal) {
        const auto touch = [](const LayerRect& a, const LayerRect& b) {
          return a.layer == b.layer && overlap(a.box, b.box);
        };
        if (pin.pin && is_placed(pin.pin) && pin.net != wires.net &&
            std::ranges::find_first_of(pin.shapes, wires.shapes, touch) != pin.shapes.end())
          report("pins", pin.pin, "is shorted to " + name_of(wires));
      }
    }
  }

 private:
  bool is_placed(TerminalId terminal) const {
    return places_[terminal] && places_[terminal]->layer;
  }
  PlacedTerminal place_of(TerminalId terminal) const {
    return places_[terminal].value_or(PlacedTerminal{});
  }
  std::string name_of(const FixedMetal& metal) const {
    return metal.pin ? fmt::format("pin '{}'", design_.terminals[metal.pin].name)
                     : fmt::format("net '{}'", metal.net);
  }
  Point point_of(TerminalId terminal) const { return on_grid(place_of(terminal).position); }

  bool lies_in(const EdgeSpan& span, TerminalId terminal) const {
    const Point at = point_of(terminal);
    const Axis axis = across(span.along());
    const Rect& die = chip_.floor.die;
    return at[axis] == (span.side == low_side(axis) ? die.low() : die.high())[axis] &&
           span.contains(span.side, at[span.along()]);
  }

  void report(const char* kind, TerminalId terminal, std::string_view complaint) {
    faulty.insert(terminal);
    found.push_back({kind,
                     {},
                     fmt::format("pin '{}' at {} {}", design_.terminals[terminal].name,
                                 design_.units.text(point_of(terminal)), complaint),
                     pin_shape(chip_, place_of(terminal))});
  }

  void check_place(TerminalId terminal) {
    const Point at = point_of(terminal);
    const Rect& die = chip_.floor.die;
    const Rect shape = pin_shape(chip_, place_of(terminal));
    const auto cuts = [&](const Rect& outside) { return overlap(outside, shape); };
    if ((at.x != die.left && at.x != die.right && at.y != die.bottom && at.y != die.top) ||
        !die.contains(shape) || std::ranges::any_of(chip_.floor.outside_die, cuts))
      return report("pins", terminal, "is not on the die's edge");
    const LayerId layer = place_of(terminal).layer;
    if (chip_.floor.tracks.empty() || chip_.floor.tracks[layer].empty()) return;
    const RoutingLayer& routing = chip_.library.layers[layer];
    if (std::ranges::none_of(chip_.floor.tracks[layer], [&](const Tracks& tracks) {
          return (at[routing.axis] - tracks.start) % tracks.step == 0;
        }))
      report("pins", terminal, "is off the tracks of " + routing.name);
  }

  void check_spacing() {
    std::vector<Rect> boxes;
    for (const TerminalId terminal : placed_) {
      const LayerId layer = place_of(terminal).layer;
      const RoutingLayer& routing = chip_.library.layers[layer];
      Coord pitch = std::max<Coord>(routing.pitch, 1);
      for (const Tracks& tracks :
           chip_.floor.tracks.empty() ? std::vector<Tracks>() : chip_.floor.tracks[layer])
        pitch = std::min(pitch, tracks.step);
      // Layers are set far apart, so that one sweep checks them all.
      boxes.push_back(Rect::at(point_of(terminal), {pitch, pitch})
                          .moved(Axis::x, 4 * max_coord * layer.index()));
    }
    for (const auto& [a, b] : overlapping_pairs(boxes, most_pairs_listed))
      report("pins", placed_[a],
             fmt::format("is less than a pitch from '{}'", design_.terminals[placed_[b]].name));
  }

  void check_clearance() {
    const EdgeMetal metal(chip_);
    for (const TerminalId terminal : placed_) {
      if (const FixedMetal* near = metal.in_the_way_of(place_of(terminal)))
        report("pins", terminal,
               fmt::format("is on or too near {} on {}", name_of(*near),
                           chip_.library.layers[place_of(terminal).layer].name));
    }
  }

  void blame(const Origin& rule, std::size_t first_finding) {
    for (Violation& violation : std::span(found).subspan(first_finding)) violation.origin = rule;
  }

  /// The axis of the side that it is on.
  Axis along(TerminalId terminal) const {
    const Coord x = point_of(terminal).x;
    return x == chip_.floor.die.left || x == chip_.floor.die.right ? Axis::y : Axis::x;
  }

  /// Those on a line that runs along `axis`.
  std::span<const TerminalId> pins_along(const Rect& line, Axis axis) {
    const auto key_of = [axis](Point at) { return std::pair(at[across(axis)], at[axis]); };
    const auto key_of_pin = [&](TerminalId pin) { return key_of(point_of(pin)); };
    const auto [entry, is_new] = in_lines_.try_emplace(axis, placed_.begin(), placed_.end());
    std::vector<TerminalId>& pins = entry->second;
    if (is_new) std::ranges::stable_sort(pins, {}, key_of_pin);
    return {std::ranges::lower_bound(pins, key_of(line.low()), {}, key_of_pin),
            std::ranges::upper_bound(pins, key_of(line.high()), {}, key_of_pin)};
  }

  void check_group(const PinGroup& group) {
    const std::size_t before = found.size();
    std::vector<TerminalId> members;
    std::ranges::copy_if(group.terminals, std::back_inserter(members),
                         [&](TerminalId one) { return is_placed(one); });
    if (members.empty()) return;
    const Axis axis = along(members[0]);
    Rect stretch = Rect::at(point_of(members[0]), {});
    for (TerminalId last = members[0]; const TerminalId member : members) {
      if (point_of(member)[across(axis)] != point_of(members[0])[across(axis)]) {
        report("pin-group", member, "is on another side than its group");
        continue;
      }
      if (group.is_ordered && point_of(member)[axis] < point_of(last)[axis])
        report("pin-group", member, fmt::format("comes before '{}'", design_.terminals[last].name));
      stretch = hull(stretch, Rect::at(point_of(member), {}));
      last = member;
    }
    const std::set<TerminalId> own(members.begin(), members.end());
    for (const TerminalId other : pins_along(stretch, axis)) {
      if (place_of(other).layer == place_of(members[0]).layer && !own.contains(other))
        report("pin-group", other, "lies among the pins of a group");
    }
    blame(group.origin, before);
  }

  void check_mirrored(const MirroredPins& rule) {
    const std::size_t before = found.size();
    const auto known = [&](TerminalId terminal) -> std::optional<Point> {
      const Terminal& given = design_.terminals[terminal];
      if (is_placed(terminal)) return point_of(terminal);
      return given.position && given.layer
                 ? std::optional(on_grid(pin_at(chip_, *given.position, given.layer).position))
                 : std::nullopt;
    };
    for (std::size_t pair = 0; pair < rule.first.size(); ++pair) {
      const auto [own, other] = is_placed(rule.second[pair])
                                    ? std::pair(rule.second[pair], rule.first[pair])
                                    : std::pair(rule.first[pair], rule.second[pair]);
      if (!is_placed(own) || !known(other)) continue;
      Point wanted = point_of(own);
      const Axis axis = across(along(own));
      wanted[axis] = chip_.floor.die.low()[axis] + chip_.floor.die.high()[axis] - wanted[axis];
      if (known(other) != wanted)
        report("mirror-pins", own,
               fmt::format("is not straight across from '{}'", design_.terminals[other].name));
    }
    blame(rule.origin, before);
  }

  void check_kept_out(const EdgeSpan& span) {
    for (const TerminalId terminal : placed_) {
      if (lies_in(span, terminal)) report("no-pins", terminal, "lies where no pin may");
    }
  }

  void check_kept_in(const PinRule& rule) {
    TerminalId last;
    for (const TerminalId terminal : rule.terminals) {
      if (!is_placed(terminal)) continue;
      const Axis along = rule.span.along();
      if (!lies_in(rule.span, terminal)) {
        report("pins", terminal, "is outside the span of its rule");
      } else if (rule.layer && place_of(terminal).layer != rule.layer) {
        report("pins", terminal, "is not on " + chip_.library.layers[rule.layer].name);
      } else if (rule.is_ordered && last && point_of(terminal)[along] < point_of(last)[along]) {
        report("pins", terminal, fmt::format("comes before '{}'", design_.terminals[last].name));
      }
      last = terminal;
    }
  }

  void check_distances(const PinRule& rule) {
    // Other metal takes some of a span, so an even spread is judged loosely.
    constexpr double least_spread_share = 0.5;
    std::vector<std::pair<Coord, TerminalId>> row;
    for (const TerminalId terminal : rule.terminals) {
      if (is_placed(terminal)) row.emplace_back(point_of(terminal)[rule.span.along()], terminal);
    }
    std::ranges::sort(row);
    for (std::size_t index = 1; index < row.size(); ++index) {
      if (row[index].first - row[index - 1].first < rule.pitch)
        report("pins", row[index].second,
               fmt::format("is less than {} from '{}'", design_.units.text(rule.pitch),
                           design_.terminals[row[index - 1].second].name));
    }
    if (!rule.is_spread || row.size() < 2) return;
    const double even = static_cast<double>(open_length(chip_.floor, constraints_, rule.span)) *
                        (1 - 1 / static_cast<double>(row.size()));
    if (const Coord length = row.back().first - row.front().first;
        static_cast<double>(length) < least_spread_share * even)
      report("pins", row[0].second,
             fmt::format("and the others of its rule lie within {}, and are not spread",
                         design_.units.text(length)));
  }

  const Design& design_;
  const Chip& chip_;
  const Constraints& constraints_;
  const PinPlaces& places_;
  std::vector<TerminalId> placed_;
  /// The same, sorted for pins_along().
  std::map<Axis, std::vector<TerminalId>> in_lines_;
};

}  // namespace

std::vector<Violation> check_pins(const Design& design, const Constraints& constraints,
                                  const Placement& placement) {
  if (!design.chip || placement.terminals.empty()) return {};
  PinChecker checker(design, constraints, placement.terminals);
  checker.check_all();
  return std::move(checker.found);
}

std::vector<TerminalId> misplaced_pins(const Design& design, const Constraints& constraints,
                                       const Placement& placement) {
  if (!design.chip || placement.terminals.empty()) return {};
  PinChecker checker(design, constraints, placement.terminals);
  checker.check_all();
  std::set<TerminalId>& faulty = checker.faulty;
  for (const auto& [pin, finding] : pins_on_macros(design, placement)) faulty.insert(pin);
  const auto take_along = [&](const std::vector<TerminalId>& pins) {
    if (std::ranges::any_of(pins, [&](TerminalId one) { return faulty.contains(one); }))
      faulty.insert(pins.begin(), pins.end());
  };
  for (std::size_t before = 0; std::exchange(before, faulty.size()) != faulty.size();) {
    for (const PinRule& rule : constraints.pin_rules) take_along(rule.terminals);
    for (const PinGroup& group : constraints.pin_groups) take_along(group.terminals);
    for (const auto& [first, second, origin] : constraints.mirrored_pins) {
      for (std::size_t pair = 0; pair < first.size(); ++pair)
        take_along({first[pair], second[pair]});
    }
  }
  return {faulty.begin(), faulty.end()};
}

std::vector<Violation> check_given_pins(const Design& design, const Constraints& constraints) {
  PinPlaces places;
  for (const Terminal& terminal : design.terminals)
    places.push_back(terminal.position && terminal.layer && !terminal.is_supply
                         ? std::optional(pin_at(*design.chip, *terminal.position, terminal.layer))
                         : std::nullopt);
  PinChecker checker(design, constraints, places);
  checker.check_shorts();
  checker.check_rules();
  return std::move(checker.found);
}

}  // namespace quoin
