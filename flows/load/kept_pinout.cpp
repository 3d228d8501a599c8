#include "flows/load/kept_pinout.hpp"

#include <fmt/format.h>

#include "floorplan/chip/ring_layout.hpp"

namespace quoin {
namespace {

/// Its orientation tells, whatever die it was on.
std::optional<int> side_by_orient(const PadRing& ring, Orient orient) {
  for (int side = 0; side < 4; ++side) {
    if (orient == ring.orient(side) || orient == mirrored(ring.orient(side), along_side(side)))
      return side;
  }
  return std::nullopt;
}

/// Those that stood on a side, each with that and its number, in the order in which they count.
std::vector<std::pair<int, EarlierPad>> counted(const PadRing& ring,
                                                std::span<const EarlierPad> pads) {
  std::vector<std::pair<int, EarlierPad>> all;
  for (const EarlierPad& pad : pads) {
    if (const std::optional<int> side = side_by_orient(ring, pad.placed.orient))
      all.emplace_back(*side, pad);
  }
  std::ranges::stable_sort(all, {}, [](const auto& entry) {
    const Coord at = entry.second.placed.box.low()[along_side(entry.first)];
    return std::pair(entry.first, is_counted_backwards(entry.first) ? -at : at);
  });
  for (int number = 0; auto& [side, pad] : all)
    number = pad.number = std::max(number + 1, pad.number);
  return all;
}

}  // namespace

std::optional<Coord> earlier_pad_offset(const Design& design, const EarlierPlacement& earlier) {
  if (!has_open_ring(design) || !earlier.die) return std::nullopt;
  // The ring may end a little short on the right and the top, so the least counts.
  std::optional<Coord> least;
  const Rect die = Rect::at(design.chip->floor.die.low(), *earlier.die);
  for (const auto& [side, pad] : counted(*ring_of(design), earlier.pads)) {
    const auto [left, bottom, right, top] = margins_between(pad.placed.box, die);
    if (pad.cell)
      least = std::min(least.value_or(unbounded), std::array{left, bottom, right, top}[side]);
  }
  return least >= 0 ? least : std::nullopt;
}

void keep_pinout(const Design& design, const EarlierPlacement& earlier, const Origin& origin,
                 Constraints& constraints) {
  if (!has_open_ring(design)) return;
  const PadRing& ring = *ring_of(design);
  const Rect& die = design.chip->floor.die;
  PadRing old = ring;
  old.fit_into(Rect::at(die.low(), earlier.die.value_or(die.size())),
               earlier_pad_offset(design, earlier).value_or(0));
  // On a side of another length, pads keep their shares of it.
  const auto home_of = [&](int side, const Rect& box) {
    const Axis along = along_side(side);
    const auto length = static_cast<double>(old.end(side) - old.start(side));
    if (!earlier.die || (*earlier.die)[along] == die.size()[along] || length <= 0)
      return box.low()[along];
    const double share = (box.center()[along] - static_cast<double>(old.start(side))) / length;
    return ring.start(side) - box.size()[along] / 2 +
           static_cast<Coord>(share * static_cast<double>(ring.end(side) - ring.start(side)));
  };

  std::array<std::vector<CellId>, 4> orders;
  for (const auto& [side, pad] : counted(ring, earlier.pads)) {
    if (!pad.cell || !ring.pad(pad.cell)->is_loose) continue;
    orders[side].push_back(pad.cell);
    constraints.pin_out.homes[pad.cell] = home_of(side, pad.placed.box);
    constraints.pin_out.numbers.emplace(pad.cell, pad.number);
  }
  for (int side = 0; std::vector<CellId> & order : orders) {
    if (is_counted_backwards(side)) std::ranges::reverse(order);
    if (!order.empty())
      constraints.pad_rules.insert(constraints.pad_rules.begin(),
                                   {{ring_sides[side]}, std::move(order), true, origin});
    ++side;
  }
}

PadChanges pad_changes(const Design& design, std::span<const EarlierPad> before,
                       std::span<const EarlierPad> after) {
  PadChanges changes;
  if (ring_of(design) == nullptr) return changes;
  const auto key_of = [&](const EarlierPad& pad) {
    return pad.cell ? design.cells[pad.cell].name : pad.name;
  };
  std::map<std::string, std::pair<int, EarlierPad>> left;
  for (const auto& entry : counted(*ring_of(design), before))
    left.emplace(key_of(entry.second), entry);
  for (const auto& [side, pad] : counted(*ring_of(design), after)) {
    const auto place_text = [&](int on, const EarlierPad& one) {
      return fmt::format("number {} on the {} at {}", one.number, ring_side_names[on],
                         design.units.text(one.placed.box.low()));
    };
    const auto old = left.extract(key_of(pad));
    if (old.empty()) {
      changes.added.push_back({key_of(pad), "", place_text(side, pad)});
      continue;
    }
    const auto& [old_side, was] = old.mapped();
    if (was.placed.box.low() != pad.placed.box.low() || was.number != pad.number)
      changes.moved.push_back({key_of(pad), place_text(old_side, was), place_text(side, pad)});
    if (was.name != pad.name) changes.renamed.push_back({pad.name, was.name, pad.name});
  }
  for (const auto& [name, entry] : left)
    changes.removed.push_back({name, fmt::format("number {}", entry.second.number)});
  return changes;
}

std::vector<EarlierPad> pads_of(const Result& result) {
  std::vector<EarlierPad> pads;
  for (const auto& [number, side, cell] :
       numbered_pads(result.design, result.constraints.pin_out, result.placement()))
    pads.push_back({result.design.cells[cell].name, cell, result.placement().cells[cell], number});
  return pads;
}

}  // namespace quoin
