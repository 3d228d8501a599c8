#include "placers/chip/macros/arrays.hpp"

#include "floorplan/wirelength.hpp"
#include "placers/chip/macros/identical_macros.hpp"
#include "placers/common/assignment.hpp"
namespace quoin {
namespace {

/// Lines one `pitch` apart that start from both edges, and leave the spare room as one gap at the
/// place that suits `wanted` best.
std::vector<Coord> lattice_lines(const Problem& problem, Axis axis, Coord pitch,
                                 const std::vector<Coord>& wanted) {
  const Coord low = problem.frame.low()[axis];
  const Coord span = problem.frame.size()[axis];
  const bool gap_is_too_narrow = span % pitch > 0 && span % pitch < problem.constraints.min_channel;
  const Coord count =
      gap_is_too_narrow ? (span - problem.constraints.min_channel) / pitch : span / pitch;
  std::vector<Coord> best;
  // A little spare room is better shared among all the gaps than left as a sliver.
  if (problem.constraints.min_channel == 0 && count >= 10 && count < 500 &&
      span % pitch < 0.6 * static_cast<double>(pitch)) {
    for (Coord line = 0; line < count; ++line)
      best.push_back(low + line * (span - pitch) / (count - 1));
    return best;
  }
  double least = Bounds::infinity;
  for (Coord before_gap = 0; count > 0 && count < 500 && before_gap <= count; ++before_gap) {
    std::vector<Coord> lines;
    for (Coord line = 0; line < count; ++line)
      lines.push_back(low + (line < before_gap ? line * pitch : span - (count - line) * pitch));
    double error = 0;
    for (const Coord at : wanted) {
      const auto distance = [at](Coord line) { return std::abs(static_cast<double>(line - at)); };
      error += std::pow(distance(std::ranges::min(lines, {}, distance)), 2);
    }
    // A gap with macros on both sides is a sliver, which counts as much as moving them.
    const Coord gap_at = low + before_gap * pitch;
    const auto near = [&](int side) {
      return std::ranges::count_if(wanted, [&](Coord at) {
        return std::abs(at + pitch / 2 - gap_at - side * pitch / 2) < pitch / 2;
      });
    };
    const auto lining = before_gap == 0       ? near(1)
                        : before_gap == count ? near(-1)
                                              : std::min(near(-1), near(1));
    error += static_cast<double>(lining) * static_cast<double>(pitch) *
             static_cast<double>(span - count * pitch);
    if (error < least) {
      least = error;
      best = std::move(lines);
    }
  }
  return best;
}

class Array {
 public:
  Array(const Problem& problem, const Macros& group, const Placement& placement,
        const std::vector<Rect>& taken)
      : problem_(problem),
        group_(group),
        placement_(placement),
        size_(problem.footprint(group[0], placement).size()) {
    for (const Axis axis : both_axes) {
      std::vector<Coord> wanted;
      for (const int block : group)
        wanted.push_back(problem.footprint(block, placement).low()[axis]);
      (axis == Axis::x ? xs_ : ys_) = lattice_lines(problem, axis, size_[axis], wanted);
    }
    for (int slot = 0; slot < slot_count(); ++slot) {
      is_blocked_.push_back(std::ranges::any_of(
          taken, [&](const Rect& box) { return overlap(box, Rect::at(corner_of(slot), size_)); }));
    }
  }

  /// The corner of each member's footprint. Empty if the lattice has no room for them all.
  std::vector<Point> corners(double tidiness, Random& random) const {
    std::vector<int> slots = assign_slots(std::vector<bool>(slot_count()));
    if (slots.empty()) return {};
    std::vector<bool> is_wanted = smoothed(slots, tidiness, random);
    for (int round = 0; round < 3; ++round) {
      want_small_pockets(is_wanted);
      slots = assign_slots(is_wanted);
      is_wanted.assign(slot_count(), false);
      for (const int slot : slots) is_wanted[slot] = true;
    }
    std::vector<Point> result(slots.size());
    std::ranges::transform(slots, result.begin(), [&](int slot) { return corner_of(slot); });
    return result;
  }

 private:
  int slot_count() const { return static_cast<int>(xs_.size() * ys_.size()); }
  Point corner_of(int slot) const { return {xs_[slot % xs_.size()], ys_[slot / xs_.size()]}; }

  /// The slot on one of the four sides, or -1 at the edge or where that slot is blocked.
  int beside(int slot, int side) const {
    const int columns = static_cast<int>(xs_.size());
    const std::array others{slot % columns > 0 ? slot - 1 : -1,
                            (slot + 1) % columns > 0 ? slot + 1 : -1, slot - columns,
                            slot + columns};
    return others[side] >= 0 && others[side] < slot_count() && !is_blocked_[others[side]]
               ? others[side]
               : -1;
  }

  double distance_cost(int member, int slot) const {
    const RealPoint way =
        to_real(corner_of(slot) - problem_.footprint(group_[member], placement_).low());
    return (way.x * way.x + way.y * way.y) / static_cast<double>(size_.area());
  }

  /// The nearest slots, with those in `is_wanted` filled first.
  std::vector<int> assign_slots(const std::vector<bool>& is_wanted) const {
    constexpr std::size_t most_each = 300;
    std::vector<AssignmentCost> all;
    for (int member = 0; member < std::ssize(group_); ++member) {
      const int block = group_[member];
      std::vector<AssignmentCost> own;
      for (int slot = 0; slot < slot_count(); ++slot) {
        if (is_blocked_[slot] ||
            !placed_at(problem_, block, placement_.blocks[block], corner_of(slot)))
          continue;
        own.push_back({member, slot, distance_cost(member, slot)});
      }
      std::ranges::stable_sort(own, {}, &AssignmentCost::cost);
      own.resize(std::min(own.size(), most_each));
      for (AssignmentCost& choice : own) choice.cost -= is_wanted[choice.slot] ? 100 : 0;
      all.insert(all.end(), own.begin(), own.end());
    }
    return assign(static_cast<int>(group_.size()), slot_count(), all);
  }

  /// Anneals the filled slots to a shorter outline, at `tidiness` for each open side.
  std::vector<bool> smoothed(std::vector<int> slots, double tidiness, Random& random) const {
    std::vector<int> holder(slot_count(), -1);
    for (int member = 0; member < std::ssize(slots); ++member) holder[slots[member]] = member;
    const auto open_sides = [&](int slot) {
      int count = 0;
      for (int side = 0; side < 4; ++side)
        count += beside(slot, side) >= 0 && (holder[beside(slot, side)] < 0) != (holder[slot] < 0)
                     ? 1
                     : 0;
      return count;
    };
    const auto cost = [&](int slot) {
      return tidiness * open_sides(slot) +
             (holder[slot] < 0 ? 0 : distance_cost(holder[slot], slot));
    };
    const int moves = 3000 * static_cast<int>(slots.size());
    for (int move = 0; move < moves; ++move) {
      const int from = random.pick(slots);
      const int to = beside(from, random.below(4));
      if (to < 0) continue;
      const double before = cost(from) + cost(to);
      std::swap(holder[from], holder[to]);
      if (cost(from) + cost(to) - before >
          tidiness * (1 - static_cast<double>(move) / moves) * random.exponential())
        std::swap(holder[from], holder[to]);
      for (const int slot : {from, to}) {
        if (holder[slot] >= 0) slots[holder[slot]] = slot;
      }
    }
    std::vector<bool> is_full(slot_count());
    for (const int slot : slots) is_full[slot] = true;
    return is_full;
  }

  /// Trades each small group of empty slots that the array encloses for slots on its open side.
  void want_small_pockets(std::vector<bool>& is_full) const {
    std::vector<bool> is_seen = is_full;
    std::vector<std::vector<int>> groups;
    for (int seed = 0; seed < slot_count(); ++seed) {
      if (is_seen[seed] || is_blocked_[seed]) continue;
      is_seen[seed] = true;
      std::vector<int>& group = groups.emplace_back(1, seed);
      for (std::size_t next = 0; next < group.size(); ++next) {
        for (int side = 0; side < 4; ++side) {
          const int slot = beside(group[next], side);
          if (slot < 0 || is_seen[slot]) continue;
          is_seen[slot] = true;
          group.push_back(slot);
        }
      }
    }
    std::ranges::stable_sort(groups, std::greater(), &std::vector<int>::size);
    std::size_t gained = 0;
    for (std::size_t group = 1; group < groups.size(); ++group) {
      if (groups[group].size() > 1 + group_.size() / 8) continue;
      for (const int slot : groups[group]) is_full[slot] = true;
      gained += groups[group].size();
    }
    for (; gained > 0; --gained) {
      std::pair<int, int> most_exposed{0, 0};
      for (int slot = 0; slot < slot_count(); ++slot) {
        int exposure = 0;
        for (int side = 0; side < 4; ++side)
          exposure += beside(slot, side) >= 0 && !is_full[beside(slot, side)] ? 1 : 0;
        if (is_full[slot]) most_exposed = std::max(most_exposed, {exposure, slot});
      }
      is_full[most_exposed.second] = false;
    }
  }

  const Problem& problem_;
  const Macros& group_;
  const Placement& placement_;
  Size size_;
  std::vector<Coord> xs_;
  std::vector<Coord> ys_;
  std::vector<bool> is_blocked_;
};

}  // namespace

Placement in_arrays(const Problem& problem, Placement placement, Random& random) {
  // Each start draws another weight for a compact outline, and wirelength picks among them.
  const double tidiness = 0.5 + 2 * random.unit();
  std::vector<Rect> taken;
  for (int block = 0; block < problem.size(); ++block) {
    if (problem.limits.blocks[block].is_pinned())
      taken.push_back(problem.footprint(block, placement));
  }
  for (const Macros& group : identical_macros(problem, placement)) {
    if (group.size() < 4) continue;
    const std::vector<Point> corners =
        Array(problem, group, placement, taken).corners(tidiness, random);
    for (std::size_t member = 0; member < corners.size(); ++member) {
      PlacedBlock& placed = placement.blocks[group[member]];
      placed = placed_at(problem, group[member], placed, corners[member]).value_or(placed);
      taken.push_back(problem.footprint(group[member], placement));
    }
  }
  return placement;
}

}  // namespace quoin
