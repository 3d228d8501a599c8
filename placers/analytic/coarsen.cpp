// First-choice clustering (Karypis and Kumar 2000): each cell joins the neighbour that it shares
// most with for their size.
#include <cmath>
#include <numeric>
#include <unordered_map>
#include <utility>

#include "placers/analytic/cloud.hpp"

namespace quoin {
namespace {

double area_of(const Cloud::Body& body) {
  return body.size.x * body.size.y;
}

bool is_free_cell(const Cloud& cloud, int body) {
  return body >= std::ssize(cloud.orients) && cloud.bodies[body].movable;
}

/// For each body, the one that it merges into. Makes at most `most_merges` merges.
std::vector<int> choose_leaders(const Cloud& cloud, int most_merges, double largest_area,
                                Random& random) {
  constexpr std::size_t most_pins = 12;  // larger ones say little about who belongs together
  const int count = static_cast<int>(cloud.bodies.size());
  std::vector<std::vector<int>> nets_of(count);
  for (int net = 0; net < cloud.net_count(); ++net) {
    if (cloud.pins_of(net).size() > most_pins) continue;
    for (const Cloud::Pin& pin : cloud.pins_of(net)) nets_of[pin.body].push_back(net);
  }
  std::vector<int> leader(count);
  std::iota(leader.begin(), leader.end(), 0);
  std::vector<int> order = leader;
  random.shuffle(order);
  std::vector<double> area(count);
  std::ranges::transform(cloud.bodies, area.begin(), area_of);
  std::vector<bool> is_merged(count);
  std::vector<double> shared(count);
  std::vector<int> neighbours;

  for (const int body : order) {
    if (is_merged[body] || !is_free_cell(cloud, body)) continue;
    for (const int net : nets_of[body]) {
      for (const Cloud::Pin& pin : cloud.pins_of(net)) {
        if (pin.body == body || !is_free_cell(cloud, pin.body)) continue;
        neighbours.push_back(leader[pin.body]);
        shared[neighbours.back()] +=
            cloud.weights[net] / static_cast<double>(cloud.pins_of(net).size() - 1);
      }
    }
    double best_score = 0;
    for (const int other : neighbours) {
      const double joint = area[body] + area[other];
      if (const double score = std::exchange(shared[other], 0) / (joint + 1);
          joint <= largest_area && score > best_score) {
        best_score = score;
        leader[body] = other;
      }
    }
    neighbours.clear();
    if (leader[body] == body) continue;
    area[leader[body]] += area[body];
    is_merged[body] = is_merged[leader[body]] = true;
    if (--most_merges == 0) break;
  }
  return leader;
}

/// Drops the nets inside a body, and joins equal two-pin nets.
void rewire(Cloud& cloud, const std::vector<int>& new_index) {
  const int blocks = static_cast<int>(cloud.orients.size());
  std::vector<Cloud::Pin> pins;
  std::vector<int> first_pin{0};
  std::vector<float> weights;
  std::vector<int> last_net(cloud.bodies.size(), -1);
  std::unordered_map<std::int64_t, std::size_t> pair_nets;
  for (int net = 0; net < cloud.net_count(); ++net) {
    for (const Cloud::Pin& pin : cloud.pins_of(net)) {
      const int body = new_index[pin.body];
      if (body < blocks) {
        pins.push_back(pin);
      } else if (std::exchange(last_net[body], net) != net) {
        pins.push_back({body});
      }
    }
    const std::size_t degree = pins.size() - first_pin.back();
    bool is_kept = degree >= 2;
    if (degree == 2) {
      const auto [low, high] = std::minmax(pins.back().body, pins[first_pin.back()].body);
      const std::size_t twin =
          low < blocks
              ? weights.size()
              : pair_nets.try_emplace(std::int64_t{low} << 32 | high, weights.size()).first->second;
      is_kept = twin == weights.size();
      if (!is_kept) weights[twin] += cloud.weights[net];
    }
    if (is_kept) {
      first_pin.push_back(static_cast<int>(pins.size()));
      weights.push_back(cloud.weights[net]);
    }
    pins.resize(first_pin.back());
  }
  cloud.pins = std::move(pins);
  cloud.first_pin = std::move(first_pin);
  cloud.weights = std::move(weights);
}

void merge(Cloud& cloud, const std::vector<int>& leader) {
  std::vector<int> new_index(leader.size());
  std::vector<Cloud::Body> bodies;
  for (int body = 0; body < std::ssize(leader); ++body) {
    if (leader[body] != body) continue;
    new_index[body] = static_cast<int>(bodies.size());
    bodies.push_back(cloud.bodies[body]);
  }
  for (int body = 0; body < std::ssize(leader); ++body) {
    if (leader[body] == body) continue;
    Cloud::Body& cluster = bodies[new_index[body] = new_index[leader[body]]];
    const double side = std::sqrt(area_of(cluster) + area_of(cloud.bodies[body]));
    cluster.size = {side, side};
  }
  rewire(cloud, new_index);
  cloud.bodies = std::move(bodies);
  for (int& body : cloud.body_of_cell) body = body < 0 ? body : new_index[body];
}

}  // namespace

void Cloud::coarsen(int cell_count, Random& random) {
  for (int level = 0; level < 8; ++level) {
    int cells = 0;
    double area = 0;
    for (int body = 0; body < std::ssize(bodies); ++body) {
      cells += is_free_cell(*this, body) ? 1 : 0;
      area += is_free_cell(*this, body) ? area_of(bodies[body]) : 0;
    }
    if (cells <= cell_count) return;
    merge(*this, choose_leaders(*this, cells - cell_count, 3 * area / cell_count, random));
  }
}

}  // namespace quoin
