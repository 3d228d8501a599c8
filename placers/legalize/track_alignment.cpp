// Along one axis, every condition is a lower bound on the difference of two positions, and each
// position must lie on a lattice. Raising positions until all hold gives the least solution, if
// there is one, so macros can be put on their tracks one by one with no backtracking.
#include "placers/legalize/track_alignment.hpp"

#include <utility>

#include "constraints/check/checker.hpp"
#include "floorplan/technology/tracks.hpp"
#include "placers/legalize/constraint_graph.hpp"

namespace quoin {
namespace {

struct AlignmentParameters {
  /// How far a macro may move, in periods of the longest lattice. Long chains of macros need more.
  Coord reach_in_periods = 8;
  /// Macros that the checker finds fault with are held still, and the rest are tried again.
  int most_tries = Tuned("alignment.most_tries", 4);
};
const AlignmentParameters alignment;

class AxisAligner {
 public:
  AxisAligner(const Problem& problem, const Placement& placement, Axis axis,
              const std::vector<bool>& is_held)
      : problem_(problem),
        placement_(placement),
        axis_(axis),
        arcs_(problem.size()),
        lattices_(problem.size(), Lattice(problem.design.grid())) {
    for (int block = 0; block < problem.size(); ++block) {
      home_.push_back(placement.blocks[block].box.low()[axis]);
      tracks_.push_back(track_lattice(problem.design, block, placement.blocks[block].orient, axis));
      reach_ = std::max(reach_, alignment.reach_in_periods * tracks_.back().period());
    }
    const ConstraintGraph graph(problem, placement, axis, reach_);
    for (int block = 0; block < problem.size(); ++block) {
      lowest_.push_back(home_[block] + std::min<Coord>(graph.least_shift[block], 0));
      highest_.push_back(home_[block] + std::max<Coord>(graph.most_shift[block], 0));
      if (is_held[block] || problem.limits.blocks[block].is_pinned()) hold(block);
    }
    for (const auto& [before, after, room] : graph.separations)
      limit(before, after, std::max<Coord>(room, 0));
    if (problem.constraints.min_channel > 0) keep_channels();
    for (const RelativeConstraint& constraint : problem.limits.relative_constraints)
      keep(constraint);
  }

  /// The low edge of each macro.
  std::vector<Coord> positions() {
    std::vector<Coord> least = lowest_;
    if (!raise_all(least)) return home_;
    for (int block = 0; block < problem_.size(); ++block) {
      if (lowest_[block] == highest_[block] || tracks_[block].period() == problem_.design.grid())
        continue;
      const Lattice plain = std::exchange(lattices_[block], tracks_[block]);
      if (!raise(least, block, least[block])) lattices_[block] = plain;
    }
    // From the least solution, each comes back up to the nearest place to home that it can reach.
    for (int block = 0; block < problem_.size(); ++block) {
      const Coord below = lattices_[block].at_or_below(home_[block]);
      const Coord above = lattices_[block].at_or_above(home_[block]);
      Coord target = above - home_[block] < home_[block] - below ? above : below;
      while (target > least[block] && !raise(least, block, target))
        target = target > below ? below
                                : lattices_[block].at_or_below(
                                      target - std::max<Coord>(1, (target - least[block]) / 4));
    }
    return least;
  }

 private:
  /// `to` lies at least `distance` beyond the arc's owner.
  struct Arc {
    int to;
    Coord distance;
  };

  Rect footprint(int block) const { return problem_.footprint(block, placement_); }

  void hold(int block) {
    lowest_[block] = highest_[block] = home_[block];
    lattices_[block] = Lattice(1);
  }

  /// `from` may move up by at most `room` more than `to` does.
  void limit(int from, int to, Coord room) {
    arcs_[from].push_back({to, home_[to] - home_[from] - room});
  }

  void limit_both_ways(int a, int b, Coord room) {
    limit(a, b, room);
    limit(b, a, room);
  }

  void keep_channels() {
    const Coord wide = problem_.constraints.min_channel;
    const Coord closed = closed_gap();
    for (int a = 0; a < problem_.size(); ++a) {
      stay_near_edges(a);
      const Coord before = footprint(a).low()[axis_] - problem_.frame.low()[axis_];
      const Coord after = problem_.frame.high()[axis_] - footprint(a).high()[axis_];
      if (before >= wide) lowest_[a] = std::max(lowest_[a], home_[a] - (before - wide));
      if (after >= wide) highest_[a] = std::min(highest_[a], home_[a] + (after - wide));
      for (int b = 0; b < problem_.size(); ++b) {
        const Coord room = footprint(b).low()[axis_] - footprint(a).high()[axis_];
        const Coord sideways = gap(footprint(a), footprint(b), across(axis_));
        if (room < 0 || room > wide + 2 * reach_ || sideways >= wide) continue;
        if (sideways < 0 && room >= wide) limit(a, b, room - wide);
        if (sideways < 0 && room <= closed) limit(b, a, closed - room);
        // These would come to face each other across a narrow gap.
        if (sideways >= problem_.closed_below[across(axis_)]) limit(a, b, room + closed);
      }
    }
  }

  /// The widest that still counts as closed.
  Coord closed_gap() const { return problem_.closed_below[axis_] - 1; }

  void stay_near_edges(int block) {
    const Rect box = footprint(block);
    const Coord before = box.low()[axis_] - problem_.frame.low()[axis_];
    const Coord after = problem_.frame.high()[axis_] - box.high()[axis_];
    if (before <= closed_gap())
      highest_[block] = std::min(highest_[block], home_[block] + closed_gap() - before);
    if (after <= closed_gap())
      lowest_[block] = std::max(lowest_[block], home_[block] - closed_gap() + after);
  }

  void keep_apart(int a, int b, Coord distance) {
    const Rect& one = placement_.blocks[a].box;
    const Rect& other = placement_.blocks[b].box;
    const Coord apart = gap(one, other, axis_);
    if (apart <= 0 || gap(one, other, across(axis_)) >= distance) return;
    const bool is_below = one.low()[axis_] < other.low()[axis_];
    limit(is_below ? a : b, is_below ? b : a, std::max<Coord>(0, apart - distance));
  }

  void keep(const RelativeConstraint& constraint) {
    const std::vector<int>& blocks = constraint.blocks;
    if (const auto* far = std::get_if<relative::Far>(&constraint.kind))
      return keep_apart(blocks[0], blocks[1], far->distance);
    if (std::holds_alternative<relative::OnEdge>(constraint.kind)) {
      stay_near_edges(blocks[0]);
    }
    const auto* level = std::get_if<relative::Level>(&constraint.kind);
    const auto* mirror = std::get_if<relative::Mirror>(&constraint.kind);
    const auto* near = std::get_if<relative::Near>(&constraint.kind);
    const bool is_joined = std::holds_alternative<relative::Joined>(constraint.kind);
    for (std::size_t index = 1; index < blocks.size(); ++index) {
      const int a = blocks[index];
      if ((level != nullptr && level->axis == axis_) ||
          (mirror != nullptr && mirror->axis == axis_))
        limit_both_ways(a, blocks[0], 0);
      for (const int b : std::span(blocks).first(index)) {
        const Coord apart = gap(footprint(a), footprint(b), axis_);
        if (is_joined && apart >= 0 && apart <= closed_gap())
          limit_both_ways(a, b, closed_gap() - apart);
        if (near == nullptr) continue;
        const RealPoint way = placement_.blocks[a].box.center() - placement_.blocks[b].box.center();
        const Coord slack = std::max<Coord>(
            0, near->distance - std::llround(std::ceil(std::abs(way.x) + std::abs(way.y))));
        limit(a, b, slack + std::llround(std::floor(std::abs(way[axis_]) - way[axis_])));
        limit(b, a, slack + std::llround(std::floor(std::abs(way[axis_]) + way[axis_])));
      }
    }
  }

  bool raise_all(std::vector<Coord>& at) const {
    for (int block = 0; block < problem_.size(); ++block) {
      if (!raise(at, block, at[block])) return false;
    }
    return true;
  }

  /// Moves `block` up to `target` or its next lattice point, and the others as far as that takes.
  /// If any would pass its bound, nothing moves.
  bool raise(std::vector<Coord>& at, int block, Coord target) const {
    std::vector<std::pair<int, Coord>> moved{
        {block, std::exchange(at[block], lattices_[block].at_or_above(target))}};
    for (std::size_t next = 0; next < moved.size(); ++next) {
      const int from = moved[next].first;
      if (at[from] > highest_[from]) {
        for (; !moved.empty(); moved.pop_back()) at[moved.back().first] = moved.back().second;
        return false;
      }
      for (const auto& [to, distance] : arcs_[from]) {
        if (at[to] < at[from] + distance)
          moved.emplace_back(to,
                             std::exchange(at[to], lattices_[to].at_or_above(at[from] + distance)));
      }
    }
    return true;
  }

  const Problem& problem_;
  const Placement& placement_;
  Axis axis_;
  Coord reach_ = 0;
  std::vector<std::vector<Arc>> arcs_;
  /// What each macro is held to so far, and what would put it on the tracks.
  std::vector<Lattice> lattices_;
  std::vector<Lattice> tracks_;
  std::vector<Coord> home_;
  std::vector<Coord> lowest_;
  std::vector<Coord> highest_;
};

/// The violations and broken soft rules.
std::vector<Violation> faults_of(const Problem& problem, const Placement& placement) {
  Verdict verdict = check(problem.design, problem.constraints, placement);
  std::ranges::copy_if(verdict.warnings, std::back_inserter(verdict.violations),
                       &Violation::is_soft);
  return std::move(verdict.violations);
}

}  // namespace

Placement aligned_to_tracks(const Problem& problem, Placement placement) {
  if (closed_gap_limit(problem.design) == Size{1, 1}) return placement;
  // A macro that a rule holds to an edge may leave it by less than a track.
  Problem loose = problem;
  for (BlockBounds& limits : loose.limits.blocks) limits.sides = no_side;
  const std::size_t allowed = faults_of(problem, placement).size();
  for (const Axis axis : both_axes) {
    std::vector<bool> is_held(problem.size());
    for (int tries = 0; tries < alignment.most_tries; ++tries) {
      Placement trial{placement.blocks};
      for (int block = 0;
           const Coord at : AxisAligner(loose, placement, axis, is_held).positions()) {
        Rect& box = trial.blocks[block++].box;
        box = box.moved(axis, at - box.low()[axis]);
      }
      const std::vector<Violation> faults = faults_of(problem, trial);
      if (faults.size() <= allowed) {
        placement.blocks = std::move(trial.blocks);
        break;
      }
      for (const Violation& fault : faults) {
        for (const int block : fault.blocks) is_held[block] = true;
      }
    }
  }
  return placement;
}

}  // namespace quoin
