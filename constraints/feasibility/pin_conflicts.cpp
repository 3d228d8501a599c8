#include "constraints/feasibility/pin_conflicts.hpp"

#include <map>

#include <fmt/format.h>

#include "floorplan/geometry/region.hpp"

namespace quoin {
namespace {

/// One unit deep, inside the die.
Rect strip_along(const Rect& die, const EdgeSpan& span) {
  const Axis along = span.along();
  const Axis axis = across(along);
  Point low;
  low[axis] = span.side == low_side(axis) ? die.low()[axis] : die.high()[axis] - 1;
  Point high = low + Point{1, 1};
  low[along] = std::max(span.from, die.low()[along]);
  high[along] = std::min(span.to + 1, die.high()[along]);
  return {low.x, low.y, high.x, high.y};
}

/// Why a pin cannot be under both rules, or nothing.
std::string_view clash_of(const PinRule& a, const PinRule& b) {
  if (a.span.side != b.span.side || a.span.to < b.span.from || b.span.to < a.span.from)
    return "is held to two places";
  if (a.is_row() && b.is_row()) return "is in two rules that have a layer, a pitch or a spread";
  if (!a.is_ordered || !b.is_ordered) return "";
  std::map<TerminalId, int> rank;
  for (const TerminalId terminal : a.terminals) rank.emplace(terminal, rank.size());
  std::vector<int> ranks;
  for (const TerminalId terminal : b.terminals) {
    if (rank.contains(terminal)) ranks.push_back(rank[terminal]);
  }
  return std::ranges::is_sorted(ranks) ? "" : "is in two rules whose orders differ";
}

/// No pin may be laid out by two rules, or have two partners.
void refuse_shared_pins(const Design& design, const Constraints& constraints) {
  const auto claim = [&](std::map<TerminalId, Origin>& owners, std::span<const TerminalId> pins,
                         const Origin& rule, std::string_view clash) {
    for (const TerminalId pin : pins) {
      if (const auto [owner, is_new] = owners.emplace(pin, rule); !is_new)
        throw Infeasible(rule, fmt::format("pin '{}' {} (at {} and {})", design.terminals[pin].name,
                                           clash, owner->second.text(), rule.text()));
    }
  };
  std::map<TerminalId, Origin> rows;
  for (const PinRule& rule : constraints.pin_rules) {
    for (const TerminalId pin : rule.terminals) {
      if (rule.is_row()) rows.emplace(pin, rule.origin);
    }
  }
  for (const PinGroup& group : constraints.pin_groups)
    claim(rows, group.terminals, group.origin,
          "is in a group, and in another rule that lays it out");
  std::map<TerminalId, Origin> pairs;
  for (const auto& [first, second, origin] : constraints.mirrored_pins) {
    claim(pairs, first, origin, "is mirrored twice");
    claim(pairs, second, origin, "is mirrored twice");
  }
}

}  // namespace

Coord open_length(const Floor& floor, const Constraints& constraints, const EdgeSpan& span) {
  std::vector<Rect> closed = floor.outside_die;
  for (const PinRule& rule : constraints.pin_rules) {
    if (rule.terminals.empty() && rule.span.side == span.side)
      closed.push_back(strip_along(floor.die, rule.span));
  }
  return total_area(uncovered(strip_along(floor.die, span), closed));
}

std::string pin_rules_text(const Constraints& constraints, Sides side) {
  constexpr std::size_t most_listed = 12;
  std::vector<std::string> rules;
  for (const PinRule& rule : constraints.pin_rules) {
    if ((side == no_side || rule.span.side == side) && rules.size() < most_listed)
      rules.push_back(
          fmt::format("{} at {}", rule.terminals.empty() ? "no-pins" : "pins", rule.origin.text()));
  }
  return rules.empty() ? "" : fmt::format(" ({})", fmt::join(rules, ", "));
}

void refuse_pin_conflicts(const Design& design, const Constraints& constraints) {
  refuse_shared_pins(design, constraints);
  IdVector<TerminalId, std::vector<const PinRule*>> rules_of(design.terminals.size());
  std::set<std::pair<const PinRule*, const PinRule*>> compared;
  for (const PinRule& rule : constraints.pin_rules) {
    Coord loose = 0;
    for (const TerminalId terminal : rule.terminals) {
      if (design.terminals[terminal].position) continue;
      ++loose;
      for (const PinRule* other : rules_of[terminal]) {
        if (!compared.emplace(other, &rule).second) continue;
        if (const std::string_view clash = clash_of(*other, rule); !clash.empty())
          throw Infeasible(rule.origin, fmt::format("pin '{}' {} (pins at {}, pins at {})",
                                                    design.terminals[terminal].name, clash,
                                                    other->origin.text(), rule.origin.text()));
      }
      rules_of[terminal].push_back(&rule);
    }
    const Coord room = open_length(design.chip->floor, constraints, rule.span);
    if (loose > 0 && (loose - 1) * rule.pitch >= room)
      throw Infeasible(
          rule.origin,
          fmt::format("these {} pins have only {} of the die's edge{}{}", loose,
                      design.units.text(room),
                      rule.pitch > 0 ? ", at a pitch of " + design.units.text(rule.pitch) : "",
                      pin_rules_text(constraints, rule.span.side)));
  }
}

}  // namespace quoin
