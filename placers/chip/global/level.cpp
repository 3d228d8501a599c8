#include "placers/chip/global/level.hpp"

#include <functional>

#include "floorplan/metrics/wirelength.hpp"

namespace quoin {

NetBatches::NetBatches(const PointNets& all, std::span<const float> factors) {
  constexpr int pins_per_chunk = 512;
  std::vector<std::vector<int>> by_degree(largest_degree + 1);
  for (int net = 0; net < all.size(); ++net) {
    if (factors[net] > 0) by_degree[all.degree(net)].push_back(net);
  }
  points.reserve(all.points.size() + all.points.size() / 8);
  for (int degree = 2; degree <= largest_degree; ++degree) {
    std::vector<int>& alike = by_degree[degree];
    while (alike.size() % nets_per_batch != 0) alike.push_back(-1);
    for (std::size_t first = 0; first < alike.size(); first += nets_per_batch) {
      if (first == 0 || (chunks.back().batch_count + 1) * degree * nets_per_batch > pins_per_chunk)
        chunks.push_back({degree, static_cast<int>(nets.size()) / nets_per_batch, 0,
                          static_cast<int>(points.size())});
      ++chunks.back().batch_count;
      const auto batch = std::span(alike).subspan(first, nets_per_batch);
      nets.insert(nets.end(), batch.begin(), batch.end());
      for (int pin = 0; pin < degree; ++pin) {
        for (const int net : batch) points.push_back(all[net < 0 ? batch[0] : net][pin]);
      }
    }
  }
}

std::vector<float> NetBatches::arranged(std::span<const float> by_net) const {
  std::vector<float> weights(2 * nets.size());
  for (std::size_t lane = 0; lane < nets.size(); ++lane)
    weights[2 * lane] = weights[2 * lane + 1] = nets[lane] < 0 ? 0 : by_net[nets[lane]];
  return weights;
}

void Level::prepare(std::size_t most_pins) {
  sample_factors.assign(nets.size(), 1);
  if (nets.points.size() > most_pins) {
    // The chance for each unit of weight, corrected a few times for the nets that are certain.
    constexpr int corrections = 8;
    double scale = 1;
    for (int round = 0; round < corrections; ++round) {
      double pins = 0;
      for (int net = 0; net < nets.size(); ++net)
        pins += std::min(1.0, scale * nets.weights[net]) * nets.degree(net);
      scale *= static_cast<double>(most_pins) / pins;
    }
    double owed = 0.5;
    for (int net = 0; net < nets.size(); ++net) {
      const double chance = std::min(1.0, scale * nets.weights[net]);
      sample_factors[net] = (owed += chance) >= 1 ? static_cast<float>(1 / chance) : 0;
      owed -= owed >= 1 ? 1 : 0;
    }
  }
  batches = NetBatches(nets, sample_factors);
  batch_weights = batches.arranged(sampled(nets.weights));
  point_weights = summed_by_point(sampled(nets.weights));
}

std::vector<float> Level::sampled(std::span<const float> net_weights) const {
  std::vector<float> weights(net_weights.size());
  std::ranges::transform(net_weights, sample_factors, weights.begin(), std::multiplies());
  return weights;
}

std::vector<float> Level::summed_by_point(std::span<const float> net_weights) const {
  std::vector<float> sums(point_count());
  for (int net = 0; net < nets.size(); ++net) {
    for (const int point : nets[net]) sums[point] += net_weights[net];
  }
  return sums;
}

double Level::hpwl(std::span<const Vector2> at) const {
  double total = 0;
  for (int net = 0; net < nets.size(); ++net) {
    Bounds bounds;
    for (const int point : nets[net]) bounds.add(to_real(at[point]));
    total += nets.weights[net] * bounds.half_perimeter();
  }
  return total;
}

}  // namespace quoin
