#include "placers/chip/global/clustering.hpp"

#include <bit>
#include <cmath>
#include <numeric>
#include <utility>

#include "placers/common/tuning.hpp"

namespace quoin {
namespace {

struct ClusteringParameters {
  /// In mean areas of the finer level. Clusters of even size suit one grid of bins.
  float largest_area = Tuned("clustering.largest_area", 6);
  /// Larger nets say little about what belongs together, and are slow to walk.
  int largest_net = Tuned("clustering.largest_net", 24);
  /// How much less two cells attract each other for each module border between them.
  float module_border = Tuned("clustering.module_border", 0.7);
  /// The length of a net inside a cluster, in sides of the cluster.
  float inner_net_length = Tuned("clustering.inner_net_length", 0.55);
};
const ClusteringParameters clustering;

/// For each cluster, its small nets.
struct Incidence {
  explicit Incidence(const Level& level) : first(level.clusters.size() + 2) {
    const auto for_each_pin = [&](auto visit) {
      for (int net = 0; net < level.nets.size(); ++net) {
        if (level.nets.degree(net) > clustering.largest_net) continue;
        for (const int point : level.nets[net]) {
          if (point >= level.first_cluster) visit(net, point - level.first_cluster);
        }
      }
    };
    for_each_pin([&](int, int cluster) { ++first[cluster + 2]; });
    std::partial_sum(first.begin(), first.end(), first.begin());
    nets.resize(first.back());
    for_each_pin([&](int net, int cluster) { nets[first[cluster + 1]++] = net; });
  }
  std::span<const int> of(int cluster) const {
    return std::span(nets).subspan(first[cluster], first[cluster + 1] - first[cluster]);
  }

  std::vector<int> first;
  std::vector<int> nets;
};

float kinship(const ModuleTree* hierarchy, ModuleId a, ModuleId b) {
  if (a == b || hierarchy == nullptr) return 1;
  const auto& modules = hierarchy->modules();
  const int shared = modules[hierarchy->common_ancestor(a, b)].depth;
  // A cell of an enclosing module is glue, which may go with any module inside it.
  const int borders = std::min(modules[a].depth, modules[b].depth) - shared;
  return borders > 0 ? clustering.module_border : 1;
}

/// For each cluster, the one that leads its group.
std::vector<int> choose_leaders(const Level& fine, const ModuleTree* hierarchy) {
  const int count = fine.cluster_count();
  const Incidence incidence(fine);
  std::vector<float> areas(count);
  std::ranges::transform(fine.clusters, areas.begin(), &CellCluster::area);
  const auto mean = static_cast<float>(std::accumulate(areas.begin(), areas.end(), 0.0) / count);
  const float largest = clustering.largest_area * mean;

  std::vector<int> leaders(count);
  std::iota(leaders.begin(), leaders.end(), 0);
  std::vector<bool> has_followers(count);
  std::vector<float> pull(count);
  std::vector<int> neighbours;
  int last_loner = -1;
  const auto share_zone = [&](int a, int b) {
    return fine.clusters[a].zone == fine.clusters[b].zone;
  };
  for (int cluster = 0; cluster < count; ++cluster) {
    if (has_followers[cluster]) continue;
    neighbours.clear();
    for (const int net : incidence.of(cluster)) {
      const float share = fine.nets.weights[net] / static_cast<float>(fine.nets.degree(net) - 1);
      for (const int point : fine.nets[net]) {
        if (point < fine.first_cluster || point == fine.first_cluster + cluster) continue;
        const int leader = leaders[point - fine.first_cluster];
        if (pull[leader] == 0) neighbours.push_back(leader);
        pull[leader] += share;
      }
    }
    int best = -1;
    float strongest = 0;
    for (const int other : neighbours) {
      const float joint = areas[cluster] + areas[other];
      const float score = std::exchange(pull[other], 0) / (joint + mean);
      if (joint > largest || score <= strongest || !share_zone(cluster, other)) continue;
      const float weighed =
          score * kinship(hierarchy, fine.clusters[cluster].module, fine.clusters[other].module);
      if (weighed > strongest) std::tie(best, strongest) = std::pair(other, weighed);
    }
    // Cells on no net at all would otherwise keep every level large.
    if (fine.point_weights[fine.first_cluster + cluster] == 0) {
      if (last_loner < 0 || areas[last_loner] + areas[cluster] > largest ||
          !share_zone(cluster, last_loner))
        last_loner = cluster;
      if (last_loner != cluster) best = last_loner;
    }
    if (best < 0) continue;
    leaders[cluster] = best;
    has_followers[best] = true;
    areas[best] += areas[cluster];
  }
  return leaders;
}

void merge_clusters(const Level& fine, const std::vector<int>& leaders, Level& coarse) {
  std::vector<int> index(leaders.size(), -1);
  coarse.cluster_of_finer.reserve(leaders.size());
  for (int member = 0; const int leader : leaders) {
    if (index[leader] < 0) {
      index[leader] = coarse.cluster_count();
      coarse.clusters.push_back(
          {.module = fine.clusters[leader].module, .zone = fine.clusters[leader].zone});
    }
    coarse.cluster_of_finer.push_back(index[leader]);
    const CellCluster& part = fine.clusters[member++];
    CellCluster& whole = coarse.clusters[index[leader]];
    whole.area += part.area;
    whole.inner_length += part.inner_length;
  }
}

void merge_nets(const Level& fine, Level& coarse) {
  const int first = fine.first_cluster;
  // Open addressing. A node-based map would take longer than all the rest of clustering.
  std::vector<int> table(std::bit_ceil(2 * fine.nets.weights.size() + 1), -1);
  std::vector<int> points;
  for (int net = 0; net < fine.nets.size(); ++net) {
    coarse.net_of_finer.push_back(-1);
    points.clear();
    for (const int point : fine.nets[net])
      points.push_back(point < first ? point : first + coarse.cluster_of_finer[point - first]);
    std::ranges::sort(points);
    points.erase(std::unique(points.begin(), points.end()), points.end());
    if (points.size() == 1) {
      CellCluster& cluster = coarse.clusters[points[0] - first];
      cluster.inner_length +=
          fine.nets.counts[net] * clustering.inner_net_length * std::sqrt(cluster.area);
      continue;
    }
    std::uint64_t hash = 0;
    for (const int point : points) hash = (hash + point + 1) * 0x9E3779B97F4A7C15;
    std::size_t slot = (hash >> 32) & (table.size() - 1);
    while (table[slot] >= 0 && !std::ranges::equal(coarse.nets[table[slot]], points))
      slot = (slot + 1) & (table.size() - 1);
    if (table[slot] < 0) {
      table[slot] = coarse.nets.size();
      coarse.nets.add(points, 0, 0);
    }
    coarse.net_of_finer.back() = table[slot];
    coarse.nets.weights[table[slot]] += fine.nets.weights[net];
    coarse.nets.counts[table[slot]] += fine.nets.counts[net];
  }
}

}  // namespace

Level coarsened(const Level& fine, const ModuleTree* hierarchy) {
  Level coarse{.first_cluster = fine.first_cluster};
  merge_clusters(fine, choose_leaders(fine, hierarchy), coarse);
  merge_nets(fine, coarse);
  coarse.prepare();
  return coarse;
}

}  // namespace quoin
