#include "placers/chip/pads/pad_slots.hpp"

#include <map>
#include <numbers>
#include <set>
#include <utility>

#include <fmt/format.h>

#include "floorplan/chip/ring_layout.hpp"
#include "placers/chip/pads/kept_ring.hpp"

namespace quoin {
namespace {

/// Ordering them takes time and memory with the square of their number.
constexpr std::size_t most_pads = 2000;
/// Counter-clockwise from the lower left.
constexpr std::array sides_in_turn{1, 2, 3, 0};

/// With more new pads than this, and than this share of the kept ones, the ring is spread anew.
constexpr std::size_t most_gentle_pads = 8;
constexpr std::size_t kept_for_each_new = 4;

class RingPlanner {
 public:
  RingPlanner(const Design& design, const PadRing& ring, const Constraints& constraints)
      : design_(design), ring_(ring), rules_(constraints.pad_rules), pin_out_(constraints.pin_out) {
    for (int side = 0; side < 4; ++side) sides_.emplace_back(ring, side, pin_out_.pitch);
  }

  std::variant<std::vector<PadSlot>, RingShortfall> plan(const Placement& given) && {
    find_seats(given);
    for (int index = 0; const PadRule& rule : rules_) follow(rule, index++);
    for (const PadRule& rule : rules_) {
      if (!rule.side() && settled_.empty()) choose_side(rule);
    }
    const std::size_t kept = pin_out_.homes.size();
    const auto loose = static_cast<std::size_t>(std::ranges::count_if(ring_.pads, &Pad::is_loose));
    const bool is_kept = kept > 0 && settled_.empty() &&
                         loose - kept <= std::max(most_gentle_pads, kept / kept_for_each_new);
    if (const std::optional<RingShortfall> lack = is_kept ? keep_ring() : lay_out_ring())
      return *lack;

    std::vector<PadSlot> slots;
    for (int side = 0; side < 4; ++side) {
      for (std::size_t index = 0; const Coord at : sides_[side].places()) {
        const Pad* pad = ring_.pad(sides_[side].seats[index++].cell);
        if (pad != nullptr && pad->is_loose && !settled_.contains(pad->cell))
          slots.push_back({pad->cell, side, at});
      }
    }
    return slots;
  }

 private:
  void find_seats(const Placement& given) {
    const auto add = [&](CellId cell) {
      const PlacedBlock placed = place_of(cell, given);
      const std::optional<int> side = ring_.side_of(placed.box);
      if (!placed.placed || !side) return;
      const Coord at = placed.box.low()[along_side(*side)];
      seats_[cell] = {cell, placed.box.size()[along_side(*side)], at, at, side};
      seats_[cell].is_pad = ring_.pad(cell) != nullptr;
      seats_[cell].home = at;
    };
    std::ranges::for_each(ring_.given_pieces, add);
    for (const Pad& pad : ring_.pads) {
      if (pad.is_loose && !place_of(pad.cell, given).placed) {
        const Size size = design_.cells[pad.cell].size;
        seats_[pad.cell] = {.cell = pad.cell,
                            .width = size.width,
                            .clearance = size.height > ring_.corner_size.shorter()
                                             ? ring_.depth - ring_.corner_size.shorter()
                                             : 0};
      } else {
        if (pad.is_loose) settled_.insert(pad.cell);
        add(pad.cell);
      }
    }
    for (const auto& [cell, number] : pin_out_.numbers) {
      if (seats_.contains(cell)) seats_[cell].number = number;
    }
  }

  void hold_to_side(CellId cell, std::optional<int> side, const Origin& origin) {
    const auto found = seats_.find(cell);
    if (found == seats_.end() || (side && found->second.side.value_or(*side) != *side)) {
      const std::string other = found == seats_.end() ? "" : found->second.origin.text();
      throw Infeasible(origin,
                       fmt::format("pad '{}' is held to two places{}", design_.cells[cell].name,
                                   other.empty() ? "" : ", here and by " + other));
    }
    if (!side) return;
    found->second.side = side;
    found->second.origin = origin;
  }

  void follow(const PadRule& rule, int index) {
    CellId last;
    for (const CellId cell : rule.pads) {
      if (settled_.contains(cell)) continue;
      hold_to_side(cell, rule.side(), rule.origin);
      Seat& seat = seats_[cell];
      seat.earliest = std::max(seat.earliest, rule.span.from);
      seat.latest = std::min(seat.latest, rule.span.to - seat.width);
      if (rule.is_ordered && last) seat.after.push_back(last);
      if (rule.is_together && std::exchange(seat.group, index) >= 0)
        throw Infeasible(rule.origin,
                         fmt::format("pad '{}' is in two groups", design_.cells[cell].name));
      last = cell;
    }
  }

  /// That of any member that has one, or else the one with the most room.
  void choose_side(const PadRule& group) {
    std::array<Coord, 4> room{};
    for (int side = 0; side < 4; ++side) room[side] = sides_[side].length();
    for (const auto& [cell, seat] : seats_) {
      if (seat.side) room[*seat.side] -= sides_[*seat.side].room_for(seat);
    }
    // In a kept ring, the last side renumbers the fewest.
    int side = static_cast<int>(std::ranges::max_element(room) - room.begin());
    Coord needed = 0;
    for (const CellId cell : group.pads) needed += sides_[3].room_for(seats_[cell]);
    if (!pin_out_.homes.empty() && room[3] >= needed) side = 3;
    for (const CellId cell : group.pads) side = seats_[cell].side.value_or(side);
    for (const CellId cell : group.pads) hold_to_side(cell, side, group.origin);
  }

  std::optional<RingShortfall> shortfall_of_sides() const {
    for (int side = 0; side < 4; ++side) {
      if (const auto [late, origin] = sides_[side].lateness();
          late > 0 || sides_[side].length() < 0)
        return RingShortfall{side, std::max(late, -sides_[side].length()), origin};
    }
    return std::nullopt;
  }

  std::optional<RingShortfall> keep_ring() {
    std::vector<Seat> added;
    for (auto& [cell, seat] : seats_) {
      if (pin_out_.homes.contains(cell)) seat.home = pin_out_.homes.at(cell);
      (seat.home ? sides_[*seat.side].seats : added).push_back(seat);
    }
    // By their middles, as pads on a shorter side may now overlap.
    for (RingSide& side : sides_)
      std::ranges::stable_sort(side.seats, {},
                               [](const Seat& seat) { return 2 * *seat.home + seat.width; });
    if (const PadRule* rule = broken_rule(sides_, rules_))
      throw Infeasible(rule->origin, "this rule breaks the order of the pads that --from keeps");
    if (const std::optional<RingShortfall> lack = shortfall_of_sides()) return lack;
    for (const Seat& seat : added) {
      if (!insert_gently(seat, rules_, sides_))
        return RingShortfall{seat.side, seat.side ? seat.width : lack_for(seat), seat.origin};
    }
    return std::nullopt;
  }

  /// A group starts out in the order written.
  std::ptrdiff_t place_in_group(const Seat& seat) const {
    if (seat.group < 0) return 0;
    const std::vector<CellId>& pads = rules_[seat.group].pads;
    return std::ranges::find(pads, seat.cell) - pads.begin();
  }

  std::optional<RingShortfall> lay_out_ring() {
    Coord lack = 0;
    for (int side = 0; side < 4; ++side) {
      std::vector<Seat> own;
      for (const auto& [cell, seat] : seats_) {
        if (seat.side == side) own.push_back(seat);
      }
      std::ranges::stable_sort(own, {}, [&](const Seat& seat) { return place_in_group(seat); });
      sides_[side].schedule(std::move(own));
      lack -= sides_[side].length();
    }
    if (const std::optional<RingShortfall> of_side = shortfall_of_sides()) return of_side;
    for (const auto& [cell, seat] : seats_) lack += seat.width;
    if (lack <= 0) lack = seat_the_rest();
    return lack > 0 ? std::optional(RingShortfall{{}, lack}) : std::nullopt;
  }

  /// How much longer a side would have to be for a seat that has found no room.
  Coord lack_for(const Seat& seat) const {
    Coord room = 0;
    for (const RingSide& side : sides_) room = std::max(room, side.length() - side.used());
    const Coord needed = sides_[0].room_for(seat);
    return room < needed ? needed - room : seat.clearance > 0 ? seat.clearance : needed;
  }

  /// Those of each master are spread evenly among all.
  std::vector<Seat> free_seats(bool supplies) const {
    std::map<MasterId, std::vector<Seat>> by_master;
    for (const auto& [cell, seat] : seats_) {
      if (!seat.side && ring_.pad(cell)->is_supply == supplies)
        by_master[design_.cells[cell].master].push_back(seat);
    }
    std::multimap<double, Seat> in_turn;
    for (const auto& [master, own] : by_master) {
      for (double index = 0.5; const Seat& seat : own)
        in_turn.emplace(index++ / static_cast<double>(own.size()), seat);
    }
    std::vector<Seat> all;
    for (const auto& [turn, seat] : in_turn) all.push_back(seat);
    return all;
  }

  /// On the first side with room, from this one on round the ring.
  bool insert(const Seat& seat, int turn, double share) {
    for (int tries = 0; tries < 8; ++tries) {
      const int side = sides_in_turn[(turn + tries) % 4];
      const double along = is_counted_backwards(side) ? 1 - share : share;
      if (sides_[side].insert(seat,
                              std::lround(along * static_cast<double>(sides_[side].seats.size())),
                              /*is_choosy=*/tries < 4))
        return true;
    }
    return false;
  }

  /// Returns how much longer the sides would have to be for those that find no room.
  Coord seat_the_rest() {
    const std::vector<Seat> supplies = free_seats(true);
    double perimeter = 0;
    for (const RingSide& side : sides_) perimeter += static_cast<double>(side.length());
    // The supplies' sides are settled first and their places last, among all the others.
    std::vector<std::pair<int, double>> supply_places;
    std::array<Coord, 4> reserved{};
    for (double index = 0.5; const Seat& seat : supplies) {
      double way = perimeter * index++ / static_cast<double>(supplies.size());
      int turn = 0;
      for (; turn < 3 && way > static_cast<double>(sides_[sides_in_turn[turn]].length()); ++turn)
        way -= static_cast<double>(sides_[sides_in_turn[turn]].length());
      supply_places.emplace_back(
          turn, way / static_cast<double>(1 + sides_[sides_in_turn[turn]].length()));
      reserved[turn] += sides_[0].room_for(seat);
    }
    Coord lack = 0;
    constexpr std::array turns{0, 1, 2, 3};
    std::array<double, 4> shares{};
    for (const Seat& seat : free_seats(false)) {
      const auto fill = [&](int turn) {
        const RingSide& side = sides_[sides_in_turn[turn]];
        return static_cast<double>(side.used() + reserved[turn] + side.room_for(seat)) /
               static_cast<double>(1 + side.length());
      };
      const int turn = *std::ranges::min_element(turns, {}, fill);
      // Multiples of the golden ratio cover a side evenly, however many there are.
      shares[turn] = std::fmod(shares[turn] + std::numbers::phi, 1);
      if (!insert(seat, turn, shares[turn])) lack += lack_for(seat);
    }
    for (std::size_t index = 0; index < supplies.size(); ++index) {
      const auto [turn, share] = supply_places[index];
      const Coord room = sides_[0].room_for(supplies[index]);
      reserved[turn] -= room;
      // Those that are yet to come lie further on, so the others are fewer now than they will be.
      const auto now = static_cast<double>(sides_[sides_in_turn[turn]].seats.size());
      const double later = static_cast<double>(reserved[turn]) / static_cast<double>(1 + room);
      if (!insert(supplies[index], turn,
                  std::clamp((share * (now + later + 1) - 0.5) / std::max(now, 1.0), 0.0, 1.0)))
        lack += lack_for(supplies[index]);
    }
    return lack;
  }

  const Design& design_;
  const PadRing& ring_;
  std::span<const PadRule> rules_;
  const PinOut& pin_out_;
  std::vector<RingSide> sides_;
  std::map<CellId, Seat> seats_;
  /// The loose pads that a placement has put somewhere already. Their rules are for the checker.
  std::set<CellId> settled_;
};

void require_room_around_core(const Design& design, const PadRing& ring, const Rect& core) {
  const Margins room = margins_between(core, ring.outer);
  const Coord least = std::min({room.left, room.bottom, room.right, room.top});
  if (least < ring.depth)
    throw Infeasible(fmt::format(
        "the pad ring is {} deep, and has no room around the core by {}; widen the margin",
        design.units.text(ring.depth), design.units.text(ring.depth - least)));
  if (!design.chip->floor.outside_die.empty())
    throw Infeasible("a pad ring needs a die that is a rectangle");
}

void require_on_ring(const Design& design, const PadRing& ring, const PadRule& rule) {
  const std::optional<int> side = rule.side();
  if (!rule.across || !side) return;
  const Axis inward = across(along_side(*side));
  const Cell& pad = design.cells[rule.pads[0]];
  if (const Coord at = ring.box(*side, 0, pad.size).low()[inward]; at != *rule.across)
    throw Infeasible(rule.origin,
                     fmt::format("pad '{}' is to have {} = {}, but the ring puts it at {}; give "
                                 "the die and the --pad-offset "
                                 "that the pin-out is for, or leave out x and y",
                                 pad.name, inward == Axis::x ? "x" : "y",
                                 design.units.text(*rule.across), design.units.text(at)));
}

}  // namespace

std::variant<std::vector<PadSlot>, RingShortfall> pad_slots(const Design& design,
                                                            const PadRing& ring,
                                                            const Constraints& constraints,
                                                            const Placement& given) {
  if (ring.pads.size() > most_pads)
    throw InputError(fmt::format("a ring may have up to {} pads", most_pads));
  return RingPlanner(design, ring, constraints).plan(given);
}

std::vector<PadSlot> required_pad_slots(const Design& design, const Constraints& constraints,
                                        const Placement& given) {
  const PadRing& ring = *ring_of(design);
  const Units& units = design.units;
  if (!ring.corner)
    throw Infeasible(
        fmt::format("the pad ring cannot close: no LEF has a corner of about {} for it",
                    units.text(ring.corner_size)));
  require_room_around_core(design, ring, constraints.frame());
  for (const PadRule& rule : constraints.pad_rules) require_on_ring(design, ring, rule);
  auto plan = pad_slots(design, ring, constraints, given);
  if (const auto* lack = std::get_if<RingShortfall>(&plan))
    throw Infeasible(
        lack->origin,
        fmt::format(
            "{}the pads need {} more than {} has",
            constraints.pin_out.homes.empty() ? "" : "to keep their sides and their order, ",
            units.text(lack->length),
            lack->side ? fmt::format("their span on the {}", ring_side_names[*lack->side])
                       : "the ring"));
  Placement placement{.cells = given.cells};
  placement.cells.resize(design.cells.size(), PlacedBlock::nowhere());
  for (const auto& [pad, side, at] : std::get<0>(plan))
    placement.cells[pad] = {ring.box(side, at, design.cells[pad].size), ring.orient(side)};
  for (const auto& [side, from, to] :
       ring_gaps(design, placement, closing_pieces(design, placement)))
    throw Infeasible(fmt::format(
        "the pad ring cannot close: a gap of {} is left on the {}, and {}", units.text(to - from),
        ring_side_names[side],
        ring.fillers.empty() ? "no LEF has a PAD SPACER"
                             : "the narrowest filler is " + units.text(ring.step) + " wide"));
  return std::get<0>(std::move(plan));
}

}  // namespace quoin
