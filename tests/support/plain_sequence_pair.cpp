#include "tests/support/plain_sequence_pair.hpp"

#include <set>

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/dag_shortest_paths.hpp>

namespace quoin::testing {

Placement plain_seminorm(std::span<const Slot> slots, double limit) {
  const int last = static_cast<int>(slots.size()) + 1;
  std::vector<Point> corners(last + 1);
  corners[0] = {0, unbounded};
  corners[last] = {unbounded, 0};
  std::set<int> extreme{0, last};
  Placement placement{std::vector<PlacedBlock>(slots.size())};
  Rect extent;
  for (const Slot& slot : slots) {
    const auto at = extreme.insert(slot.rank).first;
    const Rect box =
        Rect::at({corners[*std::prev(at)].x, corners[*std::next(at)].y}, slot.pose.footprint);
    placement.blocks[slot.block] = {box, slot.pose.orient};
    corners[slot.rank] = box.high();
    while (corners[*std::prev(at)].y <= box.top) extreme.erase(std::prev(at));
    while (corners[*std::next(at)].x <= box.right) extreme.erase(std::next(at));
    extent = hull(extent, box);
    if (static_cast<double>(extent.area()) > limit) return {};
  }
  return placement;
}

Placement constraint_graph_packing(std::span<const Slot> slots) {
  using Graph =
      boost::adjacency_list<boost::vecS, boost::vecS, boost::directedS, boost::no_property,
                            boost::property<boost::edge_weight_t, Coord>>;
  const std::size_t origin = slots.size();
  Placement placement{std::vector<PlacedBlock>(slots.size())};
  for (const Slot& slot : slots)
    placement.blocks[slot.block] = {Rect::at({}, slot.pose.footprint), slot.pose.orient};
  for (const Axis axis : both_axes) {
    // Lengths are negated, so that the shortest path is the longest.
    Graph graph(origin + 1);
    for (std::size_t earlier = 0; earlier < origin; ++earlier) {
      add_edge(origin, earlier, 0, graph);
      for (std::size_t later = earlier + 1; later < origin; ++later) {
        const bool is_left = slots[earlier].rank < slots[later].rank;
        if (is_left == (axis == Axis::x))
          add_edge(earlier, later, -slots[earlier].pose.footprint[axis], graph);
      }
    }
    std::vector<Coord> distance(origin + 1);
    boost::dag_shortest_paths(graph, origin, boost::distance_map(distance.data()));
    for (std::size_t step = 0; step < origin; ++step) {
      Rect& box = placement.blocks[slots[step].block].box;
      box = box.moved(axis, -distance[step]);
    }
  }
  return placement;
}

}  // namespace quoin::testing
