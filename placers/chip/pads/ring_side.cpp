#include "placers/chip/pads/ring_side.hpp"

#include <numeric>
#include <utility>

namespace quoin {
namespace {

/// A place near the wanted one is taken if it leaves this share of the gap that the best would.
constexpr double good_gap_share = 0.8;

/// The straightest line that stays between `low` and `high`, which meet at both ends: a string
/// pulled taut. It bends at the point that a straight one would miss by most.
std::vector<double> taut_line(std::span<const Coord> low, std::span<const Coord> high) {
  std::vector<double> line(low.begin(), low.end());
  std::vector<std::pair<std::size_t, std::size_t>> open{{0, line.size() - 1}};
  while (!open.empty()) {
    const auto [first, last] = open.back();
    open.pop_back();
    std::size_t bend = first;
    double worst = 0;
    for (std::size_t at = first + 1; at < last; ++at) {
      const double straight =
          std::lerp(line[first], line[last],
                    static_cast<double>(at - first) / static_cast<double>(last - first));
      line[at] =
          std::max(static_cast<double>(low[at]), std::min(straight, static_cast<double>(high[at])));
      if (const double miss = std::abs(line[at] - straight); miss > worst)
        std::tie(bend, worst) = std::pair(at, miss);
    }
    if (bend != first) open.insert(open.end(), {{first, bend}, {bend, last}});
  }
  return line;
}

/// Each seat must be over in time for those that an order puts after it.
void tighten_deadlines(std::vector<Seat>& seats) {
  bool has_changed = true;
  for (std::size_t pass = 0; std::exchange(has_changed, false) && pass < seats.size(); ++pass) {
    for (auto index = std::ssize(seats) - 1; index >= 0; --index) {
      for (const CellId cell : seats[index].after) {
        Seat& before = *std::ranges::find(seats, cell, &Seat::cell);
        has_changed = has_changed || before.latest > seats[index].latest - before.width;
        before.latest = std::min(before.latest, seats[index].latest - before.width);
      }
    }
  }
}

/// Whether `seat` may come next, after one of the group `open`. A group begins only once nothing
/// else has to come before any of its members, and then goes on to its end.
bool is_ready(const Seat& seat, std::span<const Seat> waiting, int open) {
  const auto waits_for_other = [&](const Seat& one, int but_for_group) {
    return std::ranges::any_of(one.after, [&](CellId cell) {
      const auto before = std::ranges::find(waiting, cell, &Seat::cell);
      return before != waiting.end() && (but_for_group < 0 || before->group != but_for_group);
    });
  };
  if (open >= 0 && seat.group != open && std::ranges::count(waiting, open, &Seat::group) > 0)
    return false;
  return !waits_for_other(seat, -1) &&
         (seat.group < 0 || std::ranges::none_of(waiting, [&](const Seat& member) {
            return member.group == seat.group && waits_for_other(member, seat.group);
          }));
}

}  // namespace

Coord RingSide::used() const {
  Coord sum = 0;
  for (const Seat& seat : seats) sum += room_for(seat);
  return sum;
}

Coord RingSide::stride(const Seat& seat, const Seat& next) const {
  return seat.is_pad && next.is_pad && pitch_ > 0
             ? std::max(seat.width, (2 * pitch_ + seat.width - next.width + 1) / 2)
             : seat.width;
}

Coord RingSide::earliest_for(const Seat& seat, Coord from) const {
  if (seat.earliest == seat.latest) return std::max(from, seat.earliest);
  const Coord at = std::max({from, seat.earliest, start_ + seat.clearance});
  return start_ + (at - start_ + step_ - 1) / step_ * step_;
}

Coord RingSide::latest_for(const Seat& seat) const {
  return std::min(seat.latest, end_ - seat.clearance - seat.width);
}

std::pair<Coord, Origin> RingSide::lateness() const {
  std::pair<Coord, Origin> worst;
  Coord at = start_;
  for (std::size_t index = 0; index < seats.size(); ++index) {
    const Seat& seat = seats[index];
    at = earliest_for(seat, at + (index > 0 ? stride(seats[index - 1], seat) : 0));
    if (const Coord late = at - latest_for(seat); late > worst.first)
      worst = {late, seat.origin.file.empty() ? worst.second : seat.origin};
  }
  return worst;
}

std::vector<Coord> RingSide::latest_places(std::span<const std::optional<Coord>> held) const {
  std::vector<Coord> all(seats.size());
  for (auto index = std::ssize(seats) - 1; index >= 0; --index) {
    const Seat& seat = seats[index];
    Coord at = latest_for(seat);
    if (index + 1 < std::ssize(seats))
      at = std::min(at, all[index + 1] - stride(seat, seats[index + 1]));
    if (seat.earliest != seat.latest) at = start_ + (at - start_) / step_ * step_;
    all[index] = held.empty() ? at : held[index].value_or(at);
  }
  return all;
}

std::vector<std::optional<Coord>> RingSide::places_at_homes() const {
  const std::vector<Coord> latest = latest_places({});
  std::vector<std::optional<Coord>> held(seats.size());
  Coord at = start_;
  for (std::size_t index = 0; index < seats.size(); ++index) {
    const Seat& seat = seats[index];
    at += index > 0 ? stride(seats[index - 1], seat) : 0;
    at = earliest_for(seat, std::max(at, std::min(seat.home.value_or(at), latest[index])));
    if (seat.home) held[index] = at;
  }
  return held;
}

std::vector<Coord> RingSide::places() const {
  if (seats.empty()) return {};
  const std::vector<std::optional<Coord>> held = places_at_homes();
  const std::vector<Coord> latest = latest_places(held);
  // The bounds are on the room that is spared up to each seat.
  std::vector<Coord> packed{start_};
  std::vector<Coord> low{0};
  std::vector<Coord> high{0};
  for (std::size_t index = 0; index < seats.size(); ++index) {
    if (index > 0) packed.push_back(packed.back() + stride(seats[index - 1], seats[index]));
    low.push_back(held[index].value_or(earliest_for(seats[index], packed[index] + low.back())) -
                  packed[index]);
    high.push_back(latest[index] - packed[index]);
  }
  low.push_back(end_ - packed.back() - seats.back().width);
  high.push_back(low.back());
  const std::vector<double> spared = taut_line(low, high);

  std::vector<Coord> all;
  for (std::size_t index = 0; index < seats.size(); ++index) {
    const Coord even = packed[index] + std::llround(spared[index + 1]);
    const Coord wanted = std::min(start_ + (even - start_) / step_ * step_, latest[index]);
    const Coord least = index > 0 ? all.back() + stride(seats[index - 1], seats[index]) : start_;
    all.push_back(held[index].value_or(earliest_for(seats[index], std::max(least, wanted))));
  }
  return all;
}

std::vector<Coord> RingSide::gaps() const {
  const std::vector<Coord> at = places();
  std::vector<Coord> all;
  for (std::size_t index = 0; index < seats.size(); ++index)
    all.push_back(at[index] -
                  (index > 0 ? at[index - 1] + stride(seats[index - 1], seats[index]) : start_));
  all.push_back(end_ - (seats.empty() ? start_ : at.back() + seats.back().width));
  return all;
}

bool RingSide::insert(const Seat& seat, std::ptrdiff_t wanted, bool is_choosy) {
  const auto parts_neighbours = [&](std::ptrdiff_t index) {
    if (index == 0 || index == std::ssize(seats)) return false;
    const Seat& before = seats[index - 1];
    const Seat& next = seats[index];
    const bool is_next_number =
        std::min(before.number, next.number) > 0 && std::abs(before.number - next.number) == 1;
    const bool is_next_in_span =
        next.earliest > -unbounded && std::ranges::count(next.after, before.cell) > 0;
    return (before.group >= 0 && before.group == next.group) ||
           (is_choosy && (is_next_number || is_next_in_span));
  };
  // Gaps are equal within a stretch, so one place that fits stands for all of it.
  const std::vector<Coord> before = gaps();
  std::vector<int> stretch_of(before.size());
  for (std::size_t index = 1; index < before.size(); ++index)
    stretch_of[index] =
        stretch_of[index - 1] + (std::abs(before[index] - before[index - 1]) > 2 * step_ ? 1 : 0);
  std::vector<std::ptrdiff_t> order(before.size());
  std::iota(order.begin(), order.end(), 0);
  std::erase_if(order, parts_neighbours);
  std::ranges::stable_sort(order, {},
                           [&](std::ptrdiff_t index) { return std::abs(index - wanted); });

  std::vector<bool> is_tried(before.size());
  std::vector<std::pair<std::ptrdiff_t, double>> choices;
  double widest = 0;
  for (const std::ptrdiff_t index : order) {
    if (is_tried[stretch_of[index]]) continue;
    seats.insert(seats.begin() + index, seat);
    if (lateness().first == 0) {
      is_tried[stretch_of[index]] = true;
      const std::vector<Coord> after = gaps();
      choices.emplace_back(index, std::min(after[index], after[index + 1]));
      widest = std::max(widest, choices.back().second);
    }
    seats.erase(seats.begin() + index);
  }
  const auto choice = std::ranges::find_if(
      choices, [&](const auto& one) { return one.second >= good_gap_share * widest; });
  if (choice != choices.end()) seats.insert(seats.begin() + choice->first, seat);
  return choice != choices.end();
}

/// The most urgent goes next, unless another is over before that one need begin.
void RingSide::schedule(std::vector<Seat> waiting) {
  for (Seat& seat : waiting)
    seat.latest =
        std::min(seat.latest, seat.earliest == seat.latest ? unbounded : latest_for(seat));
  tighten_deadlines(waiting);
  std::ranges::stable_sort(waiting, {}, &Seat::latest);
  for (Coord at = start_; !waiting.empty();) {
    const auto may_come = [&](const Seat& seat) {
      return is_ready(seat, waiting, seats.empty() ? -1 : seats.back().group);
    };
    const auto urgent = std::ranges::find_if(waiting, may_come);
    if (urgent == waiting.end())
      throw Infeasible(waiting[0].origin,
                       "the orders and groups of these pads rules contradict each other");
    Coord slack = unbounded;
    for (Coord end = 0; const Seat& seat : waiting) {
      slack = std::min(slack, seat.latest - end);
      end += room_for(seat);
    }
    const Coord urgent_begin = earliest_for(*urgent, at);
    auto next = std::ranges::find_if(waiting, [&](const Seat& seat) {
      const Coord begin = earliest_for(seat, at);
      if (begin >= urgent_begin) return false;
      Coord room = room_for(seat);
      for (const Seat& other : waiting)
        room +=
            seat.group >= 0 && other.group == seat.group && &other != &seat ? room_for(other) : 0;
      return begin + room <= std::max(slack + room, urgent_begin) &&
             begin + room <= urgent->latest && may_come(seat);
    });
    if (next == waiting.end()) next = urgent;
    at = earliest_for(*next, at) + room_for(*next);
    seats.push_back(std::move(*next));
    waiting.erase(next);
  }
}

}  // namespace quoin
