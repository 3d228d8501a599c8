#include "placers/chip/pads/pad_slots.hpp"

#include <map>
#include <numbers>
#include <utility>

#include <fmt/format.h>

#include "floorplan/chip/ring_layout.hpp"

namespace quoin {
namespace {

/// Ordering them takes time and memory with the square of their number.
constexpr std::size_t most_pads = 2000;
/// Counter-clockwise from the lower left.
constexpr std::array sides_in_turn{1, 2, 3, 0};

/// A cell on a side, between the earliest and the latest place for its low end.
struct Seat {
  CellId cell;
  Coord width = 0;
  Coord earliest = -unbounded;
  Coord latest = unbounded;
  std::optional<int> side;
  /// The cells that an ordered rule puts before it.
  std::vector<CellId> after;
  Origin origin;
  /// From the corners. A pad that is deeper than those would meet the next side's.
  Coord clearance = 0;
};

/// The cells of one side, in order.
class RingSide {
 public:
  RingSide(const PadRing& ring, int side)
      : start_(ring.start(side)), end_(ring.end(side)), step_(ring.step) {}

  std::vector<Seat> seats;

  Coord length() const { return end_ - start_; }
  Coord used() const {
    Coord sum = 0;
    for (const Seat& seat : seats) sum += seat.width;
    return sum;
  }
  Coord earliest_for(const Seat& seat, Coord from) const {
    return seat.earliest == seat.latest
               ? std::max(from, seat.earliest)
               : start_ + (std::max({from, seat.earliest, start_ + seat.clearance}) - start_ +
                           step_ - 1) /
                              step_ * step_;
  }

  Coord latest_for(const Seat& seat) const {
    return std::min(seat.latest, end_ - seat.clearance - seat.width);
  }

  /// By how much the seat that is worst off comes too late, and its rule.
  std::pair<Coord, Origin> lateness() const {
    std::pair<Coord, Origin> worst;
    for (Coord at = start_; const Seat& seat : seats) {
      at = earliest_for(seat, at);
      if (const Coord late = at - latest_for(seat); late > worst.first)
        worst = {late, seat.origin.file.empty() ? worst.second : seat.origin};
      at += seat.width;
    }
    return worst;
  }

  /// With equal gaps, as far as the seats' bounds allow.
  std::vector<Coord> places() const {
    std::vector<Coord> all(seats.size());
    Coord limit = end_;
    for (auto index = std::ssize(seats) - 1; index >= 0; --index)
      limit = all[index] = std::min(latest_for(seats[index]), limit - seats[index].width);
    const Coord spare = length() - used();
    Coord before = 0;
    Coord at = start_;
    for (Coord index = 0; const Seat& seat : seats) {
      const Coord even = before + spare * (index + 1) / (std::ssize(seats) + 1);
      const Coord wanted = start_ + std::min(even, all[index] - start_) / step_ * step_;
      at = all[index++] = earliest_for(seat, std::max(at, wanted));
      at += seat.width;
      before += seat.width;
    }
    return all;
  }

  /// At the index nearest to `wanted` at which all still fit.
  bool insert(const Seat& seat, std::ptrdiff_t wanted) {
    for (std::ptrdiff_t tries = 0;
         used() + seat.width <= length() && tries <= 2 * std::ssize(seats); ++tries) {
      const std::ptrdiff_t index = wanted + (tries % 2 == 0 ? tries / 2 : -(tries + 1) / 2);
      if (index < 0 || index > std::ssize(seats)) continue;
      seats.insert(seats.begin() + index, seat);
      if (lateness().first == 0) return true;
      seats.erase(seats.begin() + index);
    }
    return false;
  }

  /// The most urgent goes next, unless another is over before that one need begin.
  void schedule(std::vector<Seat> waiting) {
    const auto find = [&](CellId cell) { return std::ranges::find(waiting, cell, &Seat::cell); };
    for (Seat& seat : waiting)
      seat.latest =
          std::min(seat.latest, seat.earliest == seat.latest ? unbounded : latest_for(seat));
    bool has_changed = true;
    for (std::size_t pass = 0; std::exchange(has_changed, false) && pass < waiting.size(); ++pass) {
      for (auto index = std::ssize(waiting) - 1; index >= 0; --index) {
        for (const CellId cell : waiting[index].after) {
          Seat& before = *find(cell);
          has_changed = has_changed || before.latest > waiting[index].latest - before.width;
          before.latest = std::min(before.latest, waiting[index].latest - before.width);
        }
      }
    }
    std::ranges::stable_sort(waiting, {}, &Seat::latest);
    const auto is_ready = [&](const Seat& seat) {
      return std::ranges::all_of(seat.after,
                                 [&](CellId cell) { return find(cell) == waiting.end(); });
    };
    for (Coord at = start_; !waiting.empty();) {
      const auto urgent = std::ranges::find_if(waiting, is_ready);
      if (urgent == waiting.end())
        throw Infeasible(waiting[0].origin, "the orders of these pads rules contradict each other");
      Coord slack = unbounded;
      for (Coord end = 0; const Seat& seat : waiting) {
        slack = std::min(slack, seat.latest - end);
        end += seat.width;
      }
      auto next = std::ranges::find_if(waiting, [&](const Seat& seat) {
        const Coord begin = earliest_for(seat, at);
        const Coord urgent_begin = earliest_for(*urgent, at);
        return is_ready(seat) && begin < urgent_begin &&
               begin + seat.width <= std::max(slack + seat.width, urgent_begin) &&
               begin + seat.width <= urgent->latest;
      });
      if (next == waiting.end()) next = urgent;
      at = earliest_for(*next, at) + next->width;
      seats.push_back(std::move(*next));
      waiting.erase(next);
    }
  }

 private:
  Coord start_;
  Coord end_;
  Coord step_;
};

class RingPlanner {
 public:
  RingPlanner(const Design& design, const PadRing& ring)
      : design_(design),
        ring_(ring),
        sides_{RingSide(ring, 0), RingSide(ring, 1), RingSide(ring, 2), RingSide(ring, 3)} {}

  std::variant<std::vector<PadSlot>, RingShortfall> plan(std::span<const PadRule> rules,
                                                         const Placement& given) && {
    find_seats(rules, given);
    Coord lack = 0;
    for (int side = 0; side < 4; ++side) {
      std::vector<Seat> own;
      for (const auto& [cell, seat] : seats_) {
        if (seat.side == side) own.push_back(seat);
      }
      sides_[side].schedule(std::move(own));
      if (const auto [late, origin] = sides_[side].lateness();
          late > 0 || sides_[side].length() < 0)
        return RingShortfall{side, std::max(late, -sides_[side].length()), origin};
      lack -= sides_[side].length();
    }
    for (const auto& [cell, seat] : seats_) lack += seat.width;
    if (lack > 0) return RingShortfall{{}, lack};
    if (const Coord left_over = seat_the_rest(); left_over > 0) return RingShortfall{{}, left_over};

    std::vector<PadSlot> slots;
    for (int side = 0; side < 4; ++side) {
      for (std::size_t index = 0; const Coord at : sides_[side].places()) {
        const Pad* pad = ring_.pad(sides_[side].seats[index++].cell);
        if (pad != nullptr && pad->is_loose) slots.push_back({pad->cell, side, at});
      }
    }
    return slots;
  }

 private:
  void find_seats(std::span<const PadRule> rules, const Placement& given) {
    const auto add = [&](CellId cell) {
      const PlacedBlock placed = place_of(cell, given);
      const std::optional<int> side = ring_.side_of(placed.box);
      if (placed.placed && side) {
        const Coord at = placed.box.low()[along_side(*side)];
        seats_[cell] = {cell, placed.box.size()[along_side(*side)], at, at, side};
      }
    };
    std::ranges::for_each(ring_.given_pieces, add);
    for (const Pad& pad : ring_.pads) {
      if (pad.is_loose) {
        const Size size = design_.cells[pad.cell].size;
        seats_[pad.cell] = {.cell = pad.cell,
                            .width = size.width,
                            .clearance = size.height > ring_.corner_size.shorter()
                                             ? ring_.depth - ring_.corner_size.shorter()
                                             : 0};
      } else {
        add(pad.cell);
      }
    }
    for (const PadRule& rule : rules) {
      CellId last;
      for (const CellId cell : rule.pads) {
        const auto found = seats_.find(cell);
        if (found == seats_.end() || found->second.side.value_or(rule.side()) != rule.side())
          throw Infeasible(rule.origin,
                           fmt::format("pad '{}' is held to two places", design_.cells[cell].name));
        Seat& seat = found->second;
        seat.side = rule.side();
        seat.earliest = std::max(seat.earliest, rule.span.from);
        seat.latest = std::min(seat.latest, rule.span.to - seat.width);
        seat.origin = rule.origin;
        if (rule.is_ordered && last) seat.after.push_back(last);
        last = cell;
      }
    }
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
    for (int tries = 0; tries < 4; ++tries) {
      const int side = sides_in_turn[(turn + tries) % 4];
      const double along = side == 3 || side == 0 ? 1 - share : share;
      if (sides_[side].insert(seat,
                              std::lround(along * static_cast<double>(sides_[side].seats.size()))))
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
      reserved[turn] += seat.width;
    }
    Coord lack = 0;
    const auto give_up = [&](const Seat& seat) {
      Coord room = 0;
      for (const RingSide& side : sides_) room = std::max(room, side.length() - side.used());
      lack += room < seat.width    ? seat.width - room
              : seat.clearance > 0 ? seat.clearance
                                   : seat.width;
    };
    constexpr std::array turns{0, 1, 2, 3};
    std::array<double, 4> shares{};
    for (const Seat& seat : free_seats(false)) {
      const auto fill = [&](int turn) {
        const RingSide& side = sides_[sides_in_turn[turn]];
        return static_cast<double>(side.used() + reserved[turn] + seat.width) /
               static_cast<double>(1 + side.length());
      };
      const int turn = *std::ranges::min_element(turns, {}, fill);
      // Multiples of the golden ratio cover a side evenly, however many there are.
      shares[turn] = std::fmod(shares[turn] + std::numbers::phi, 1);
      if (!insert(seat, turn, shares[turn])) give_up(seat);
    }
    for (std::size_t index = 0; index < supplies.size(); ++index) {
      const auto [turn, share] = supply_places[index];
      reserved[turn] -= supplies[index].width;
      // Those that are yet to come lie further on, so the others are fewer now than they will be.
      const auto now = static_cast<double>(sides_[sides_in_turn[turn]].seats.size());
      const double later =
          static_cast<double>(reserved[turn]) / static_cast<double>(1 + supplies[index].width);
      if (!insert(supplies[index], turn,
                  std::clamp((share * (now + later + 1) - 0.5) / std::max(now, 1.0), 0.0, 1.0)))
        give_up(supplies[index]);
    }
    return lack;
  }

  const Design& design_;
  const PadRing& ring_;
  std::array<RingSide, 4> sides_;
  std::map<CellId, Seat> seats_;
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

}  // namespace

std::variant<std::vector<PadSlot>, RingShortfall> pad_slots(const Design& design,
                                                            const PadRing& ring,
                                                            std::span<const PadRule> rules,
                                                            const Placement& given) {
  if (ring.pads.size() > most_pads)
    throw InputError(fmt::format("a ring may have up to {} pads", most_pads));
  return RingPlanner(design, ring).plan(rules, given);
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
  auto plan = pad_slots(design, ring, constraints.pad_rules, given);
  if (const auto* lack = std::get_if<RingShortfall>(&plan))
    throw Infeasible(
        lack->origin,
        fmt::format("the pads need {} more than {} has", units.text(lack->length),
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
