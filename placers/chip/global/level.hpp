// A netlist at one level of clustering: points, and the nets between them.
//
// The points are, in order: macros, terminals, fixed cells, macro pins and clusters of cells. All
// but the clusters are the same at every level. A cell's pins lie at its centre.
#pragma once

#include <span>
#include <vector>

#include "floorplan/geometry/geometry.hpp"
#include "floorplan/support/ids.hpp"

namespace quoin {

using Vector2 = BasicPoint<float>;

constexpr Vector2 to_vector2(RealPoint point) {
  return {static_cast<float>(point.x), static_cast<float>(point.y)};
}
constexpr RealPoint to_real(Vector2 point) {
  return {point.x, point.y};
}
constexpr Vector2 operator*(Vector2 point, float factor) {
  return {point.x * factor, point.y * factor};
}

struct PointNets {
  /// One more than there are nets.
  std::vector<int> first_pin{0};
  std::vector<int> points;
  std::vector<float> weights;
  /// How many nets of the design each stands for.
  std::vector<float> counts;

  int size() const { return static_cast<int>(weights.size()); }
  int degree(int net) const { return first_pin[net + 1] - first_pin[net]; }
  std::span<const int> operator[](int net) const {
    return std::span(points).subspan(first_pin[net], degree(net));
  }
  void add(std::span<const int> net_points, float weight, float count = 1) {
    points.insert(points.end(), net_points.begin(), net_points.end());
    first_pin.push_back(static_cast<int>(points.size()));
    weights.push_back(weight);
    counts.push_back(count);
  }
};

/// The nets in batches of equal degree, for the vector kernel.
struct NetBatches {
  static constexpr int nets_per_batch = 4;
  static constexpr int largest_degree = 400;
  /// A run of batches that is small enough to stay in the first cache.
  struct Chunk {
    int degree;
    int first_batch;
    int batch_count;
    int first_pin;
  };

  NetBatches() = default;
  /// Leaves out the nets whose factor is 0.
  NetBatches(const PointNets& all, std::span<const float> factors);
  /// Weights by net, in the order of the batches and twice each: for x and for y.
  std::vector<float> arranged(std::span<const float> by_net) const;

  std::vector<Chunk> chunks;
  /// By batch and lane. A lane with no net has -1.
  std::vector<int> nets;
  /// By batch, pin and lane.
  std::vector<int> points;
};

struct CellCluster {
  /// Of its cells.
  float area = 0;
  /// Of the nets that lie wholly inside it, were its cells packed tight.
  float inner_length = 0;
  ModuleId module;
  /// Among the CellZones, or -1.
  int zone = -1;
};

struct Level {
  int first_cluster = 0;
  std::vector<CellCluster> clusters;
  PointNets nets;
  /// For each cluster of the next finer level, the one that holds it here.
  std::vector<int> cluster_of_finer;
  /// For each net of that level, or at level 0 of the design, the one that stands for it here, or
  /// -1.
  std::vector<int> net_of_finer;

  /// By net: what its weight is multiplied by, to stand for the nets that a sample leaves out.
  std::vector<float> sample_factors;
  NetBatches batches;
  std::vector<float> batch_weights;
  /// For each point, the sum of its nets' weights.
  std::vector<float> point_weights;

  int cluster_count() const { return static_cast<int>(clusters.size()); }
  int point_count() const { return first_cluster + cluster_count(); }
  /// Makes the last four members from the nets. With more than `most_pins`, placement sees only an
  /// even sample of them, in which a net's chance follows its weight.
  void prepare(std::size_t most_pins = SIZE_MAX);
  std::vector<float> sampled(std::span<const float> net_weights) const;
  std::vector<float> summed_by_point(std::span<const float> net_weights) const;
  double hpwl(std::span<const Vector2> at) const;
};

}  // namespace quoin
