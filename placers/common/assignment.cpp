#include "placers/common/assignment.hpp"

#include <algorithm>
#include <cmath>

#include <lemon/network_simplex.h>
#include <lemon/smart_graph.h>

namespace quoin {

std::vector<int> assign(int item_count, int slot_count, std::span<const AssignmentCost> choices) {
  using Graph = lemon::SmartDigraph;
  const auto node = Graph::nodeFromId;
  const int sink = item_count + slot_count;
  Graph graph;
  for (int index = 0; index <= sink; ++index) graph.addNode();
  for (const AssignmentCost& choice : choices)
    graph.addArc(node(choice.item), node(item_count + choice.slot));
  for (int slot = 0; slot < slot_count; ++slot) graph.addArc(node(item_count + slot), node(sink));

  double largest = 1e-9;
  for (const AssignmentCost& choice : choices) largest = std::max(largest, std::abs(choice.cost));
  Graph::ArcMap<std::int64_t> cost(graph, 0);
  for (int arc = 0; arc < std::ssize(choices); ++arc)
    cost[Graph::arcFromId(arc)] = std::llround(choices[arc].cost / largest * 1e9);
  Graph::NodeMap<std::int64_t> supply(graph, 0);
  for (int item = 0; item < item_count; ++item) supply[node(item)] = 1;
  supply[node(sink)] = -item_count;

  lemon::NetworkSimplex<Graph, std::int64_t> simplex(graph);
  const Graph::ArcMap<std::int64_t> capacity(graph, 1);
  if (simplex.supplyMap(supply).upperMap(capacity).costMap(cost).run() !=
      decltype(simplex)::OPTIMAL)
    return {};
  std::vector<int> slots(item_count);
  for (int arc = 0; arc < std::ssize(choices); ++arc) {
    if (simplex.flow(Graph::arcFromId(arc)) > 0) slots[choices[arc].item] = choices[arc].slot;
  }
  return slots;
}

}  // namespace quoin
