#include "placers/chip/pads/kept_ring.hpp"

namespace quoin {
namespace {

/// A bond wire can follow a pad that has shifted, but a new number is a new board.
constexpr int moves_for_a_number = 4;
/// A new pad pushes those above it as far as it must, and so many of those below it may give way.
constexpr int most_yielding = 4;

/// A place before the seat of this index.
struct Opening {
  int side;
  int index;
  /// How many pads get another number if one more comes here.
  int renumbered = 0;
};

/// The fewest renumbered first, and of those the last in the count.
std::vector<Opening> openings_of(std::span<const RingSide> sides) {
  std::vector<Opening> openings;
  // For each opening, the number of the pad that follows it on its side, or 0.
  std::vector<int> next_numbers;
  int number = 0;
  for (int side = 0; side < 4; ++side) {
    const std::vector<Seat>& seats = sides[side].seats;
    const int count = static_cast<int>(seats.size());
    for (int turn = 0; turn <= count; ++turn) {
      const bool is_backwards = is_counted_backwards(side);
      openings.push_back({side, is_backwards ? count - turn : turn});
      const Seat* next = turn < count ? &seats[is_backwards ? count - turn - 1 : turn] : nullptr;
      const bool is_pad = next != nullptr && next->is_pad;
      number = is_pad ? std::max(number + 1, next->number) : number;
      next_numbers.push_back(is_pad ? number : 0);
    }
  }
  // Numbers shift up to the first that is free.
  for (int later = 0, run = 0, at = static_cast<int>(openings.size()) - 1; at >= 0; --at) {
    if (next_numbers[at] > 0) {
      run = 1 + (later == next_numbers[at] + 1 ? run : 0);
      later = next_numbers[at];
    }
    const auto before = std::find_if(next_numbers.rend() - at, next_numbers.rend(),
                                     [](int one) { return one > 0; });
    openings[at].renumbered = later == (before != next_numbers.rend() ? *before : 0) + 1 ? run : 0;
  }
  std::ranges::reverse(openings);
  std::ranges::stable_sort(openings, {}, &Opening::renumbered);
  return openings;
}

}  // namespace

const PadRule* broken_rule(std::span<const RingSide> sides, std::span<const PadRule> rules) {
  // The sides are set far apart in one count of the pads.
  std::map<CellId, int> turn_of;
  for (int turn = 0; const RingSide& side : sides) {
    for (const Seat& seat : side.seats) {
      if (seat.is_pad) turn_of[seat.cell] = turn++;
    }
    ++turn;
  }
  for (const PadRule& rule : rules) {
    std::vector<int> turns;
    for (const CellId pad : rule.pads) {
      if (const auto found = turn_of.find(pad); found != turn_of.end())
        turns.push_back(found->second);
    }
    if (turns.empty()) continue;
    const auto [first, last] = std::ranges::minmax(turns);
    if ((rule.is_ordered && !std::ranges::is_sorted(turns)) ||
        (rule.is_together && last - first + 1 != std::ssize(turns)))
      return &rule;
  }
  return nullptr;
}

bool insert_gently(const Seat& seat, std::span<const PadRule> rules, std::span<RingSide> sides) {
  std::optional<std::pair<int, RingSide>> best;
  int least = std::numeric_limits<int>::max();
  for (const auto& [side, index, renumbered] : openings_of(sides)) {
    if (moves_for_a_number * renumbered >= least) break;
    if (seat.side.value_or(side) != side) continue;
    RingSide& own = sides[side];
    const std::vector<Coord> before = own.places();
    own.seats.insert(own.seats.begin() + index, seat);
    std::optional<RingSide> trial;
    if (own.lateness().first == 0 && broken_rule(sides, rules) == nullptr) trial = own;
    own.seats.erase(own.seats.begin() + index);
    for (int yielding = 0; trial && yielding <= std::min(index, most_yielding); ++yielding) {
      trial->seats[index - yielding].home.reset();
      const std::vector<Coord> after = trial->places();
      int cost = moves_for_a_number * renumbered;
      for (int other = 0; other < std::ssize(before); ++other)
        cost += before[other] != after[other + (other >= index ? 1 : 0)] ? 1 : 0;
      if (cost < least) std::tie(least, best) = std::pair(cost, std::pair(side, *trial));
    }
  }
  if (!best) return false;
  RingSide& side = sides[best->first] = std::move(best->second);
  for (std::size_t index = 0; const Coord at : side.places()) side.seats[index++].home = at;
  return true;
}

}  // namespace quoin
