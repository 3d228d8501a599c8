#include "placers/legalize/difference_program.hpp"

#include <stdexcept>

#include <lemon/network_simplex.h>
#include <lemon/smart_graph.h>

namespace quoin {

int DifferenceProgram::add_variable() {
  costs_.push_back(0);
  return static_cast<int>(costs_.size()) - 1;
}

void DifferenceProgram::keep_apart(int from, int to, Coord gap, Weight weight) {
  if (from != to && weight > 0) terms_.push_back({from, to, gap, weight});
}

void DifferenceProgram::keep_at(int from, int to, Coord difference, Weight weight) {
  keep_apart(from, to, difference, weight);
  keep_apart(to, from, -difference, weight);
}

void DifferenceProgram::add_cost(int variable, Weight weight) {
  costs_[variable] += weight;
  costs_[origin] -= weight;
}

// A term is an arc of cost -gap and capacity `weight`. The node potentials are the answer, negated.
std::vector<Coord> DifferenceProgram::solve() const {
  using Graph = lemon::SmartDigraph;
  Graph graph;
  for (std::size_t node = 0; node < costs_.size(); ++node) graph.addNode();
  for (const Term& term : terms_)
    graph.addArc(Graph::nodeFromId(term.from), Graph::nodeFromId(term.to));

  Graph::NodeMap<Weight> supply(graph);
  Graph::ArcMap<Weight> capacity(graph);
  Graph::ArcMap<Coord> cost(graph);
  for (int node = 0; node < std::ssize(costs_); ++node)
    supply[Graph::nodeFromId(node)] = -costs_[node];
  for (int arc = 0; arc < std::ssize(terms_); ++arc) {
    capacity[Graph::arcFromId(arc)] = terms_[arc].weight;
    cost[Graph::arcFromId(arc)] = -terms_[arc].gap;
  }
  lemon::NetworkSimplex<Graph, Weight, Coord> simplex(graph);
  if (simplex.supplyMap(supply).upperMap(capacity).costMap(cost).run() !=
      decltype(simplex)::OPTIMAL) {
    throw std::logic_error("a difference program has no least cost");
  }
  std::vector<Coord> values(costs_.size());
  for (int node = 0; node < std::ssize(values); ++node) {
    values[node] =
        simplex.potential(Graph::nodeFromId(origin)) - simplex.potential(Graph::nodeFromId(node));
  }
  return values;
}

}  // namespace quoin
