#include <gmock/gmock.h>
#include <hwy/targets.h>

#include "placers/chip/global/bilinear.hpp"
#include "placers/chip/global/poisson.hpp"
#include "placers/chip/global/wire_gradient.hpp"
#include "placers/common/random.hpp"
#include "tests/support/plain_forces.hpp"

namespace quoin::testing {
namespace {

/// Inside a grid of 12 by 12 bins.
std::vector<Vector2> scattered_points(int count, Random& random) {
  std::vector<Vector2> points(count);
  for (Vector2& point : points)
    point = to_vector2({0.5 + 11 * random.unit(), 0.5 + 11 * random.unit()});
  return points;
}

/// What `compute` gives, which must be the same with every instruction set that this machine has.
auto on_every_target(auto compute) {
  auto usual = compute();
  for (auto targets = hwy::SupportedTargets(); targets != 0; targets &= targets - 1) {
    if ((targets & (HWY_TARGETS) & -targets) == 0) continue;
    hwy::SetSupportedTargetsForTest(targets & -targets);
    EXPECT_TRUE(compute() == usual) << hwy::TargetName(targets & -targets);
    hwy::SetSupportedTargetsForTest(0);
  }
  return usual;
}

TEST(WireGradient, AgreesWithItsPlainTwin) {
  Random random(1);
  const std::vector<Vector2> at = scattered_points(500, random);
  Level level{.first_cluster = 500};
  for (int net = 0; net < 300; ++net) {
    std::vector<int> points(net == 0 ? NetBatches::largest_degree
                                     : 2 + random.below(net % 3 == 0 ? 20 : 3));
    for (int point = random.below(50); int& next : points) next = point++;
    level.nets.add(points, static_cast<float>(random.unit()));
  }
  level.prepare();
  for (const float smoothing : {0.1F, 1.0F, 30.0F}) {
    const std::vector<Vector2> gradient = on_every_target([&] {
      std::vector<Vector2> sum(at.size());
      for (const int part : {0, 1})
        add_wire_gradient(level.batches, level.batch_weights, part, 2, smoothing, at, sum);
      return sum;
    });
    for (int point = 0; const RealPoint plain : plain_wire_gradient(level.nets, at, smoothing)) {
      ASSERT_NEAR(gradient[point].x, plain.x, 1e-3);
      ASSERT_NEAR(gradient[point++].y, plain.y, 1e-3);
    }
  }
}

TEST(Bilinear, AgreesWithItsPlainTwin) {
  constexpr int stride = 13;
  Random random(2);
  const std::vector<Vector2> at = scattered_points(301, random);
  const std::vector<Vector2> field = scattered_points(stride * stride, random);
  const std::vector<float> charges(at.size(), 0.75F);
  const auto [grid, forces] = on_every_target([&] {
    std::pair both{std::vector<float>(field.size()), std::vector<Vector2>(at.size())};
    scatter_bilinear(at, charges, stride, both.first);
    gather_bilinear(at, charges, stride, field, both.second);
    return both;
  });
  std::vector<double> plain_grid(grid.size());
  for (std::size_t node = 0; node < at.size(); ++node) {
    RealPoint force;
    for (int bin = 0; bin < stride * stride; ++bin) {
      const double share = charges[node] * plain_share(at[node], bin % stride, bin / stride);
      plain_grid[bin] += share;
      force = force + RealPoint{share * field[bin].x, share * field[bin].y};
    }
    ASSERT_NEAR(forces[node].x, force.x, 1e-4);
    ASSERT_NEAR(forces[node].y, force.y, 1e-4);
  }
  EXPECT_THAT(grid, ::testing::Pointwise(::testing::DoubleNear(1e-4), plain_grid));
}

TEST(Poisson, ThePotentialsLaplacianIsTheDensityLessItsMean) {
  Random random(3);
  for (const auto& [columns, rows] :
       {std::pair(4, 4), std::pair(20, 7), std::pair(5, 33), std::pair(48, 48)}) {
    std::vector<float> density(columns * rows);
    double mean = 0;
    for (float& value : density)
      mean += (value = static_cast<float>(random.unit())) / static_cast<double>(density.size());
    std::vector<float> potential = density;
    PoissonSolver(columns, rows, columns, 2).solve(potential);
    const auto at = [&, width = columns, height = rows](int x, int y) {
      return potential[std::clamp(y, 0, height - 1) * width + std::clamp(x, 0, width - 1)];
    };
    for (int bin = 0; bin < columns * rows; ++bin) {
      const auto [y, x] = std::div(bin, columns);
      ASSERT_NEAR(4 * at(x, y) - at(x - 1, y) - at(x + 1, y) - at(x, y - 1) - at(x, y + 1),
                  density[bin] - mean, 1e-3);
    }
  }
}

}  // namespace
}  // namespace quoin::testing
