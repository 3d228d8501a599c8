#include "placers/chip/macros/lattice.hpp"

#include "placers/common/assignment.hpp"

namespace quoin {
namespace {

struct LatticeParameters {
  /// A macro is offered the slots within so many lines of its goal.
  int reach = Tuned("lattice_parameters.reach", 4);
  /// Each assignment after the first prefers slots whose neighbours the last one filled.
  int rounds = Tuned("lattice_parameters.rounds", 4);
  /// For each such neighbour, in squared pitches and for a unit of attraction.
  double neighbour_reward = Tuned("lattice_parameters.neighbour_reward", 0.3);
  Coord most_lines = 1000;
};
const LatticeParameters lattice_parameters;

/// Lines one `pitch` apart from both edges, with the spare room as one useful gap somewhere.
std::vector<Coord> lattice_lines(Coord low, Coord span, Coord pitch, Coord least_gap,
                                 Random& random) {
  const Coord count = span % pitch == 0 ? span / pitch : (span - least_gap) / pitch;
  if (count <= 0 || count > lattice_parameters.most_lines) return {};
  const Coord before_gap = random.coin() ? count * random.below(2) : random.between(0, count);
  std::vector<Coord> lines;
  for (Coord line = 0; line < count; ++line)
    lines.push_back(low + (line < before_gap ? line * pitch : span - (count - line) * pitch));
  return lines;
}

}  // namespace

void snap_to_lattice(const Problem& problem, const PinChannels& channels, const Tidiness& tidiness,
                     std::span<Member> goals, Random& random) {
  const auto cell_of = [&](const Member& goal) {
    return grown(problem.limits.blocks[goal.macro].footprint(goal.placed),
                 channels.beyond_halos(goal.macro, goal.placed.orient, tidiness.channel_factor));
  };
  const Size pitch = cell_of(goals[0]).size();
  const Rect& core = problem.frame;
  const std::vector<Coord> xs =
      lattice_lines(core.left, core.width(), pitch.width, channels.safe_width(), random);
  const std::vector<Coord> ys =
      lattice_lines(core.bottom, core.height(), pitch.height, channels.safe_width(), random);
  const int columns = static_cast<int>(xs.size());
  const int rows = static_cast<int>(ys.size());
  const auto corner_of = [&](int slot) { return Point{xs[slot % columns], ys[slot / columns]}; };

  // Only the slots that some macro is offered take part.
  std::vector<int> slots;
  std::vector<int> index_of_slot(xs.size() * ys.size(), -1);
  std::vector<AssignmentCost> by_distance;
  for (int member = 0; member < std::ssize(goals); ++member) {
    const Point at = cell_of(goals[member]).low();
    const auto column = static_cast<int>(std::ranges::lower_bound(xs, at.x) - xs.begin());
    const auto row = static_cast<int>(std::ranges::lower_bound(ys, at.y) - ys.begin());
    const int reach = lattice_parameters.reach;
    for (int y = std::max(0, row - reach); y < std::min(rows, row + reach); ++y) {
      for (int x = std::max(0, column - reach); x < std::min(columns, column + reach); ++x) {
        int& index = index_of_slot[y * columns + x];
        if (index < 0) {
          index = static_cast<int>(slots.size());
          slots.push_back(y * columns + x);
        }
        const RealPoint way = to_real(corner_of(y * columns + x) - at);
        by_distance.push_back(
            {member, index, (way.x * way.x + way.y * way.y) / static_cast<double>(pitch.area())});
      }
    }
  }
  std::vector<double> fill(index_of_slot.size());
  const auto fill_at = [&](int x, int y) {
    return x < 0 || y < 0 || x >= columns || y >= rows ? 1 : fill[y * columns + x];
  };
  std::vector<int> chosen;
  for (int round = 0; round < lattice_parameters.rounds; ++round) {
    std::vector<AssignmentCost> choices = by_distance;
    for (AssignmentCost& choice : choices) {
      const auto [y, x] = std::div(slots[choice.slot], columns);
      choice.cost -=
          tidiness.attraction * lattice_parameters.neighbour_reward *
          (fill_at(x - 1, y) + fill_at(x + 1, y) + fill_at(x, y - 1) + fill_at(x, y + 1));
    }
    chosen = assign(static_cast<int>(goals.size()), static_cast<int>(slots.size()), choices);
    // Earlier rounds still count, or two patterns could take turns for ever.
    for (double& share : fill) share /= 2;
    for (const int index : chosen) fill[slots[index]] += round == 0 ? 1 : 0.5;
  }
  for (std::size_t member = 0; member < chosen.size(); ++member) {
    Rect& box = goals[member].placed.box;
    box = box.moved(corner_of(slots[chosen[member]]) - cell_of(goals[member]).low());
  }
}

}  // namespace quoin
