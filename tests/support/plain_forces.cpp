#include "tests/support/plain_forces.hpp"

#include <cmath>

#include "placers/chip/global/wire_gradient.hpp"

namespace quoin::testing {

std::vector<RealPoint> plain_wire_gradient(const PointNets& nets, std::span<const Vector2> at,
                                           double smoothing) {
  std::vector<RealPoint> gradient(at.size());
  const auto add_edge = [&](int net, Axis axis, double sign) {
    double edge = -1e30;
    for (const int point : nets[net]) edge = std::max(edge, sign * at[point][axis]);
    const auto distance = [&](int point) {
      return std::min<double>((edge - sign * at[point][axis]) / smoothing, farthest_pin);
    };
    const auto share = [&](int point) { return std::pow(1 - distance(point) / 16, 16); };
    double sum = 0;
    double moment = 0;
    for (const int point : nets[net]) {
      sum += share(point);
      moment += share(point) * distance(point);
    }
    for (const int point : nets[net])
      gradient[point][axis] +=
          sign * nets.weights[net] * share(point) / sum * (1 + moment / sum - distance(point));
  };
  for (int net = 0; net < nets.size(); ++net) {
    for (const Axis axis : both_axes) {
      add_edge(net, axis, 1);
      add_edge(net, axis, -1);
    }
  }
  return gradient;
}

double plain_share(Vector2 at, int column, int row) {
  return std::max(0.0, 1 - std::abs(at.x - (column + 0.5))) *
         std::max(0.0, 1 - std::abs(at.y - (row + 0.5)));
}

}  // namespace quoin::testing
