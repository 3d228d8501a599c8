// First-choice clustering (Karypis and Kumar 2000): each cell joins the neighbour that it shares
// most with for their size.
#include <cmath>
#include <numeric>
#include <unordered_map>
#include <utility>

#include "placers/chip/global/node_netlist.hpp"

namespace quoin {
namespace {

double node_area(const NodeNetlist::Node& node) {
  return node.size.x * node.size.y;
}

bool is_free_cell(const NodeNetlist& netlist, int node) {
  return node >= std::ssize(netlist.orients) && netlist.nodes[node].movable;
}

/// For each node, the one that it merges into. Makes at most `most_merges` merges.
std::vector<int> choose_leaders(const NodeNetlist& netlist, int most_merges, double largest_area,
                                Random& random) {
  constexpr std::size_t most_pins = 12;  // larger ones say little about who belongs together
  const int count = static_cast<int>(netlist.nodes.size());
  std::vector<std::vector<int>> nets_of(count);
  for (int net = 0; net < netlist.net_count(); ++net) {
    if (netlist.pins_of(net).size() > most_pins) continue;
    for (const NodeNetlist::Pin& pin : netlist.pins_of(net)) nets_of[pin.node].push_back(net);
  }
  std::vector<int> leader(count);
  std::iota(leader.begin(), leader.end(), 0);
  std::vector<int> order = leader;
  random.shuffle(order);
  std::vector<double> area(count);
  std::ranges::transform(netlist.nodes, area.begin(), node_area);
  std::vector<bool> is_merged(count);
  std::vector<double> shared(count);
  std::vector<int> neighbours;

  for (const int node : order) {
    if (is_merged[node] || !is_free_cell(netlist, node)) continue;
    for (const int net : nets_of[node]) {
      for (const NodeNetlist::Pin& pin : netlist.pins_of(net)) {
        if (pin.node == node || !is_free_cell(netlist, pin.node)) continue;
        neighbours.push_back(leader[pin.node]);
        shared[neighbours.back()] +=
            netlist.weight_of(net) / static_cast<double>(netlist.pins_of(net).size() - 1);
      }
    }
    double best_score = 0;
    for (const int other : neighbours) {
      const double joint = area[node] + area[other];
      if (const double score = std::exchange(shared[other], 0) / (joint + 1);
          joint <= largest_area && score > best_score) {
        best_score = score;
        leader[node] = other;
      }
    }
    neighbours.clear();
    if (leader[node] == node) continue;
    area[leader[node]] += area[node];
    is_merged[node] = is_merged[leader[node]] = true;
    if (--most_merges == 0) break;
  }
  return leader;
}

/// Drops the nets inside a node, and joins equal two-pin nets.
void rewire(NodeNetlist& netlist, const std::vector<int>& new_index) {
  const int blocks = static_cast<int>(netlist.orients.size());
  FlatNetlist wires;
  std::vector<NodeNetlist::Pin> pins;
  std::vector<int> last_net(netlist.nodes.size(), -1);
  std::unordered_map<std::int64_t, int> pair_nets;
  for (int net = 0; net < netlist.net_count(); ++net) {
    pins.clear();
    for (const NodeNetlist::Pin& pin : netlist.pins_of(net)) {
      const int node = new_index[pin.node];
      if (node < blocks) {
        pins.push_back(pin);
      } else if (std::exchange(last_net[node], net) != net) {
        pins.push_back({node});
      }
    }
    if (pins.size() < 2) continue;
    const auto [low, high] = std::minmax(pins.front().node, pins.back().node);
    const int twin = pins.size() > 2 || low < blocks
                         ? wires.net_count()
                         : pair_nets.try_emplace(std::int64_t{low} << 32 | high, wires.net_count())
                               .first->second;
    if (twin == wires.net_count()) {
      wires.add_net(pins, netlist.weight_of(net));
    } else {
      wires.set_weight(twin,
                       static_cast<float>(wires.nets()[twin].weight) + netlist.weight_of(net));
    }
  }
  netlist.wires = std::move(wires);
}

void merge(NodeNetlist& netlist, const std::vector<int>& leader) {
  std::vector<int> new_index(leader.size());
  std::vector<NodeNetlist::Node> nodes;
  for (int node = 0; node < std::ssize(leader); ++node) {
    if (leader[node] != node) continue;
    new_index[node] = static_cast<int>(nodes.size());
    nodes.push_back(netlist.nodes[node]);
  }
  for (int node = 0; node < std::ssize(leader); ++node) {
    if (leader[node] == node) continue;
    NodeNetlist::Node& cluster = nodes[new_index[node] = new_index[leader[node]]];
    const double side = std::sqrt(node_area(cluster) + node_area(netlist.nodes[node]));
    cluster.size = {side, side};
  }
  rewire(netlist, new_index);
  netlist.nodes = std::move(nodes);
  for (int& node : netlist.node_of_cell) node = node < 0 ? node : new_index[node];
}

}  // namespace

void NodeNetlist::coarsen(int cell_count, Random& random) {
  for (int level = 0; level < 8; ++level) {
    int cells = 0;
    double area = 0;
    for (int node = 0; node < std::ssize(nodes); ++node) {
      cells += is_free_cell(*this, node) ? 1 : 0;
      area += is_free_cell(*this, node) ? node_area(nodes[node]) : 0;
    }
    if (cells <= cell_count) return;
    merge(*this, choose_leaders(*this, cells - cell_count, 3 * area / cell_count, random));
  }
}

}  // namespace quoin
