#include "placers/legalize/constraint_graph.hpp"

#include <numeric>

#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/dag_shortest_paths.hpp>

namespace quoin {
namespace {

/// How far each block can move when it may use up its own `slack`, and push no further than the
/// blocks in its way can go: shortest paths from a wall in the constraint graph.
std::vector<Coord> reachable(const std::vector<Separation>& separations,
                             const std::vector<Coord>& slack, bool upwards) {
  using Graph =
      boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, Separation>;
  const int wall = static_cast<int>(slack.size());
  std::vector<Separation> arcs = separations;
  for (Separation& arc : arcs) {
    if (upwards) std::swap(arc.before, arc.after);
  }
  for (int block = 0; block < wall; ++block) arcs.push_back({wall, block, slack[block]});
  std::vector<std::pair<int, int>> ends;
  ends.reserve(arcs.size());
  for (const Separation& arc : arcs) ends.emplace_back(arc.before, arc.after);

  const Graph graph(boost::edges_are_unsorted_multi_pass, ends.begin(), ends.end(), arcs.begin(),
                    wall + 1);
  std::vector<Coord> distance(wall + 1);
  boost::dag_shortest_paths(
      graph, wall, boost::distance_map(distance.data()).weight_map(get(&Separation::room, graph)));
  distance.pop_back();
  return distance;
}

}  // namespace

ConstraintGraph::ConstraintGraph(const Problem& problem, const Placement& placement, Axis axis,
                                 Coord reach, bool every_overlap) {
  const auto is_in_the_way = [&](const Rect& a, const Rect& b) {
    const Coord sideways = gap(a, b, across(axis));
    const Coord along = gap(a, b, axis);
    return sideways < 0 && (every_overlap || along >= sideways) && along / 2 <= reach;
  };
  const auto middle = [&](const Rect& box) { return box.low()[axis] + box.high()[axis]; };

  std::vector<Rect> boxes;
  for (int block = 0; block < problem.size(); ++block) {
    const Rect box = boxes.emplace_back(problem.footprint(block, placement));
    const PlacedBlock& placed = placement.blocks[block];
    const Rect range = problem.corner_range(block, placed).moved(Point{} - placed.box.low());
    Coord least = range.low()[axis];
    Coord most = range.high()[axis];
    for (const Keepout& keepout : problem.limits.keepouts) {
      if (!keepout.applies_to(block) || problem.limits.blocks[block].is_pinned() ||
          !is_in_the_way(box, keepout.box))
        continue;
      if (middle(keepout.box) < middle(box)) {
        least = std::max(least, -gap(box, keepout.box, axis));
      } else {
        most = std::min(most, gap(box, keepout.box, axis));
      }
    }
    least_shift.push_back(std::max(least, std::min(-reach, most)));
    most_shift.push_back(std::min(most, std::max(reach, least)));
  }

  std::vector<int> order(boxes.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](int block) { return boxes[block].low()[across(axis)]; });
  for (auto one = order.begin(); one != order.end(); ++one) {
    const Coord end = boxes[*one].high()[across(axis)];
    for (auto other = one + 1; other != order.end() && boxes[*other].low()[across(axis)] < end;
         ++other) {
      if (!is_in_the_way(boxes[*one], boxes[*other])) continue;
      const auto [before, after] = std::minmax(*one, *other, [&](int a, int b) {
        return std::pair(middle(boxes[a]), a) < std::pair(middle(boxes[b]), b);
      });
      separations.push_back({before, after, boxes[after].low()[axis] - boxes[before].high()[axis]});
    }
  }
  std::ranges::stable_sort(separations, {}, [&](const Separation& pair) {
    return std::pair(middle(boxes[pair.before]), pair.before);
  });
}

std::vector<Coord> ConstraintGraph::lowest_shifts() const {
  std::vector<Coord> slack = least_shift;
  std::ranges::transform(slack, slack.begin(), std::negate());
  std::vector<Coord> shifts = reachable(separations, slack, false);
  std::ranges::transform(shifts, shifts.begin(), std::negate());
  return shifts;
}

std::vector<Coord> ConstraintGraph::highest_shifts(std::vector<Coord> ceilings) const {
  std::ranges::transform(ceilings, most_shift, ceilings.begin(), std::ranges::min);
  return reachable(separations, ceilings, true);
}

}  // namespace quoin
