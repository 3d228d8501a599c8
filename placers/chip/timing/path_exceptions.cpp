#include "placers/chip/timing/path_exceptions.hpp"

#include <span>

namespace quoin {
namespace {

using PointKind = PathPoint::Kind;

bool meets(const PathPoint& point, int pin, int edge, ClockEdge clock = {}) {
  if (point.kind == PointKind::any) return true;
  const bool is_clock = point.kind == PointKind::clocks;
  return point.edges[is_clock ? clock.edge : edge] &&
         std::ranges::binary_search(point.members, is_clock ? clock.clock : pin);
}

std::span<const int> listed(const std::unordered_map<int, std::vector<int>>& index, int key) {
  const auto found = index.find(key);
  return found == index.end() ? std::span<const int>() : found->second;
}

/// Pins outrank -through, and that outranks clocks.
auto rank_of(const PathException& one) {
  const auto names_pins = [](const PathPoint& point) { return point.kind >= PointKind::pins; };
  return std::tuple(one.kind, names_pins(one.from), names_pins(one.to), !one.throughs.empty(),
                    one.from.kind == PointKind::clocks, one.to.kind == PointKind::clocks,
                    one.kind == PathException::Kind::multicycle && one.is_only_for_setup);
}

/// Of two with one rank that a path meets: whether they name it in the same words.
bool say_the_same(const PathException& a, const PathException& b) {
  const auto are_alike = [](const PathPoint& one, const PathPoint& other) {
    return one.kind == other.kind && one.edges == other.edges;
  };
  const auto share_pins = [&](const PathPoint& one, const PathPoint& other) {
    return are_alike(one, other) &&
           std::ranges::find_first_of(one.members, other.members) != one.members.end();
  };
  return are_alike(a.from, b.from) && are_alike(a.to, b.to) && a.end_edges == b.end_edges &&
         std::ranges::equal(a.throughs, b.throughs, share_pins);
}

void put_in_order(PathProgress& progress) {
  std::ranges::sort(progress);
  progress.erase(std::unique(progress.begin(), progress.end()), progress.end());
}

}  // namespace

PathExceptions::PathExceptions(const TimingConstraints& sdc) : all_(sdc.exceptions) {
  for (int index = 0; index < std::ssize(all_); ++index) {
    const PathException& one = all_[index];
    const auto list = [&](const PathPoint& point, Index& clocks, Index& pins) {
      for (const int member : point.members)
        (point.kind == PointKind::clocks ? clocks : pins)[member].push_back(index);
    };
    for (const PathPoint& through : one.throughs) {
      for (const int pin : through.members) through_pins_[pin];
    }
    if (one.from.kind != PointKind::any) {
      list(one.from, from_clocks_, from_pins_);
    } else if (!one.throughs.empty()) {
      list(one.throughs[0], through_pins_, through_pins_);
    } else if (one.to.kind != PointKind::any) {
      list(one.to, to_clocks_, to_pins_);
    } else {
      everywhere_.push_back(index);
    }
  }
}

bool PathExceptions::has_max_delays() const {
  return std::ranges::count(all_, PathException::Kind::max_delay, &PathException::kind) > 0;
}

bool PathExceptions::ignore_latencies() const {
  return std::ranges::any_of(all_, &PathException::ignores_latency);
}

void PathExceptions::start(PathProgress& progress, int pin, int edge, ClockEdge clock) const {
  for (const auto candidates : {listed(from_clocks_, clock.clock), listed(from_pins_, pin)}) {
    for (const int index : candidates) {
      if (meets(all_[index].from, pin, edge, clock)) progress.emplace_back(index, 0);
    }
  }
  put_in_order(progress);
}

void PathExceptions::pass(PathProgress& progress, int pin, int edge) const {
  if (!is_through(pin)) return;
  for (auto& [index, passed] : progress) {
    const std::vector<PathPoint>& throughs = all_[index].throughs;
    while (passed < std::ssize(throughs) && meets(throughs[passed], pin, edge)) ++passed;
  }
  for (const int index : listed(through_pins_, pin)) {
    if (meets(all_[index].throughs[0], pin, edge)) progress.emplace_back(index, 1);
  }
  put_in_order(progress);
}

bool PathExceptions::is_false(const PathProgress& progress) const {
  return std::ranges::any_of(progress, [&](const std::pair<int, int>& entry) {
    const PathException& one = all_[entry.first];
    return one.kind == PathException::Kind::false_path && one.to.kind == PointKind::any &&
           one.end_edges[0] && one.end_edges[1] && entry.second == std::ssize(one.throughs);
  });
}

const PathException* PathExceptions::ruling(const PathProgress& progress, int pin, int edge,
                                            ClockEdge capture) const {
  std::vector<const PathException*> highest;
  const auto consider = [&](int index) {
    const PathException& one = all_[index];
    if (!one.end_edges[edge] || !meets(one.to, pin, edge, capture)) return;
    if (!highest.empty() && rank_of(one) > rank_of(*highest[0])) highest.clear();
    if (highest.empty() || rank_of(one) == rank_of(*highest[0])) highest.push_back(&one);
  };
  for (const auto& [index, passed] : progress) {
    if (passed == std::ssize(all_[index].throughs)) consider(index);
  }
  for (const auto candidates : {listed(to_clocks_, capture.clock), listed(to_pins_, pin),
                                std::span<const int>(everywhere_)})
    std::ranges::for_each(candidates, consider);

  // A command replaces an earlier one in the same words. Of the rest, the tightest counts.
  std::ranges::sort(highest, std::greater());
  const PathException* tightest = nullptr;
  for (auto one = highest.begin(); one != highest.end(); ++one) {
    const auto replaces = [&](const PathException* later) { return say_the_same(**one, *later); };
    if (tightest == nullptr ||
        ((*one)->amount < tightest->amount && std::none_of(highest.begin(), one, replaces)))
      tightest = *one;
  }
  return tightest;
}

}  // namespace quoin
