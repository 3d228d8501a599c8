#include "placers/chip/assignment.hpp"

#include <algorithm>
#include <cmath>

#include <lemon/network_simplex.h>
#include <lemon/smart_graph.h>

namespace quoin {

std::vector<int> assign(int taker_count, int slot_count, std::span<const Offer> offers) {
  using Graph = lemon::SmartDigraph;
  const auto node = Graph::nodeFromId;
  const int sink = taker_count + slot_count;
  Graph graph;
  for (int index = 0; index <= sink; ++index) graph.addNode();
  for (const Offer& offer : offers) graph.addArc(node(offer.taker), node(taker_count + offer.slot));
  for (int slot = 0; slot < slot_count; ++slot) graph.addArc(node(taker_count + slot), node(sink));

  double largest = 1e-9;
  for (const Offer& offer : offers) largest = std::max(largest, std::abs(offer.cost));
  Graph::ArcMap<std::int64_t> cost(graph, 0);
  for (int arc = 0; arc < std::ssize(offers); ++arc)
    cost[Graph::arcFromId(arc)] = std::llround(offers[arc].cost / largest * 1e9);
  Graph::NodeMap<std::int64_t> supply(graph, 0);
  for (int taker = 0; taker < taker_count; ++taker) supply[node(taker)] = 1;
  supply[node(sink)] = -taker_count;

  lemon::NetworkSimplex<Graph, std::int64_t> simplex(graph);
  const Graph::ArcMap<std::int64_t> capacity(graph, 1);
  if (simplex.supplyMap(supply).upperMap(capacity).costMap(cost).run() !=
      decltype(simplex)::OPTIMAL)
    return {};
  std::vector<int> slots(taker_count);
  for (int arc = 0; arc < std::ssize(offers); ++arc) {
    if (simplex.flow(Graph::arcFromId(arc)) > 0) slots[offers[arc].taker] = offers[arc].slot;
  }
  return slots;
}

}  // namespace quoin
