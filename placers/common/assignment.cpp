#include "placers/common/assignment.hpp"

#include <algorithm>
#include <cmath>

#include <lemon/network_simplex.h>
#include <lemon/smart_graph.h>

namespace quoin {

std::vector<int> transport(std::span<const int> amounts, std::span<const int> capacities,
                           std::span<const AssignmentCost> choices) {
  const int item_count = static_cast<int>(amounts.size());
  const int slot_count = static_cast<int>(capacities.size());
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
  for (int item = 0; item < item_count; ++item)
    supply[node(sink)] -= supply[node(item)] = amounts[item];
  Graph::ArcMap<std::int64_t> capacity(graph, -supply[node(sink)]);
  for (int slot = 0; slot < slot_count; ++slot)
    capacity[Graph::arcFromId(static_cast<int>(choices.size()) + slot)] = capacities[slot];

  lemon::NetworkSimplex<Graph, std::int64_t> simplex(graph);
  if (simplex.supplyMap(supply).upperMap(capacity).costMap(cost).run() !=
      decltype(simplex)::OPTIMAL)
    return {};
  std::vector<int> flows(choices.size());
  for (int arc = 0; arc < std::ssize(choices); ++arc)
    flows[arc] = static_cast<int>(simplex.flow(Graph::arcFromId(arc)));
  return flows;
}

std::vector<int> assign(int item_count, int slot_count, std::span<const AssignmentCost> choices) {
  const std::vector<int> flows =
      transport(std::vector(item_count, 1), std::vector(slot_count, 1), choices);
  std::vector<int> slots(flows.empty() ? 0 : item_count);
  for (std::size_t arc = 0; arc < flows.size(); ++arc) {
    if (flows[arc] > 0) slots[choices[arc].item] = choices[arc].slot;
  }
  return slots;
}

}  // namespace quoin
