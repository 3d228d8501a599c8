#include "placers/chip/global/forces.hpp"

#include "placers/common/hot.hpp"

namespace quoin {
namespace {

/// exp(-x) for x from 0 up, as (1 + x/32)^-32. It is smooth, cheap and the same everywhere.
float decay(float x) {
  float power = 1 / (1 + std::min(x, 40.0F) / 32);
  for (int squaring = 0; squaring < 5; ++squaring) power *= power;
  return power;
}

}  // namespace

WireForce::WireForce(const NodeNetlist& netlist, const BinGrid& grid) : netlist_(netlist) {
  for (const NodeNetlist::Pin& pin : netlist.wires.pins()) {
    const RealPoint offset = netlist.offset_of(pin);
    offsets_.push_back({static_cast<float>(offset.x * grid.per_unit.x),
                        static_cast<float>(offset.y * grid.per_unit.y)});
  }
  for (int net = 0; net < netlist.net_count(); ++net)
    scratch_.resize(std::max(scratch_.size(), netlist.pins_of(net).size()));
}

QUOIN_HOT void WireForce::evaluate(std::span<const Vector2> at, float smoothing,
                                   std::span<Vector2> gradient) {
  std::ranges::fill(gradient, Vector2{});
  const float sharpness = 1 / smoothing;
  for (int net = 0; net < netlist_.net_count(); ++net) {
    const auto pins = netlist_.pins_of(net);
    const Vector2* const offsets = &offsets_[netlist_.wires.nets()[net].first_pin];
    const float weight = netlist_.weight_of(net);
    const auto add_axis = [&](float Vector2::*axis) {
      float high = -1e30F;
      float low = 1e30F;
      for (std::size_t pin = 0; pin < pins.size(); ++pin) {
        const float x = scratch_[pin][0] = at[pins[pin].node].*axis + offsets[pin].*axis;
        high = std::max(high, x);
        low = std::min(low, x);
      }
      std::array<float, 4> sums{};
      for (auto& [x, up, down] : std::span(scratch_).first(pins.size())) {
        up = decay((high - x) * sharpness);
        down = decay((x - low) * sharpness);
        sums = {sums[0] + up, sums[1] + up * x, sums[2] + down, sums[3] + down * x};
      }
      const float per_up = 1 / sums[0];
      const float per_down = 1 / sums[2];
      for (std::size_t pin = 0; pin < pins.size(); ++pin) {
        const auto [x, up, down] = scratch_[pin];
        gradient[pins[pin].node].*axis +=
            weight * (up * per_up * (1 + (x - sums[1] * per_up) * sharpness) -
                      down * per_down * (1 - (x - sums[3] * per_down) * sharpness));
      }
    };
    add_axis(&Vector2::x);
    add_axis(&Vector2::y);
  }
}

DensityForce::DensityForce(const BinGrid& grid)
    : grid_(grid),
      solver_(grid.columns, grid.rows),
      room_(grid.size(), 1),
      density_(grid.size()),
      potential_(grid.size()),
      slope_(grid.size()) {}

void DensityForce::add_obstacle(RealPoint low, RealPoint high, double share) {
  grid_.for_each_bin(low, high, [&](int bin, double covered) {
    room_[bin] = std::max(0.0F, room_[bin] - static_cast<float>(covered * share));
  });
}

/// A node smaller than a bin is thinned out to one, so that its force changes smoothly.
template <class Visit>
void DensityForce::for_each_bin(Vector2 center, Vector2 size, Visit visit) const {
  const Vector2 limit{static_cast<float>(grid_.columns), static_cast<float>(grid_.rows)};
  const Vector2 span{std::clamp(size.x, 1.0F, limit.x), std::clamp(size.y, 1.0F, limit.y)};
  const Vector2 low{std::clamp(center.x - span.x / 2, 0.0F, limit.x - span.x),
                    std::clamp(center.y - span.y / 2, 0.0F, limit.y - span.y)};
  const Vector2 high = low + span;
  const float thickness = size.x * size.y / (span.x * span.y);
  const int last_column = std::min(static_cast<int>(high.x), grid_.columns - 1);
  const int last_row = std::min(static_cast<int>(high.y), grid_.rows - 1);
  const auto covered = [](float from, float to, int bin) {
    return std::min(to, static_cast<float>(bin + 1)) - std::max(from, static_cast<float>(bin));
  };
  for (int row = static_cast<int>(low.y); row <= last_row; ++row) {
    const float height = thickness * covered(low.y, high.y, row);
    for (int column = static_cast<int>(low.x); column <= last_column; ++column)
      visit(row * grid_.columns + column, height * covered(low.x, high.x, column));
  }
}

QUOIN_HOT double DensityForce::evaluate(std::span<const Vector2> at, std::span<const Vector2> sizes,
                                        int real_count, std::span<Vector2> gradient) {
  const auto deposit = [&](int from, int end) {
    for (int node = from; node < end; ++node)
      for_each_bin(at[node], sizes[node], [&](int bin, float area) { density_[bin] += area; });
  };
  std::ranges::transform(room_, density_.begin(), [](float room) { return 1 - room; });
  deposit(0, real_count);
  double overflow = 0;
  for (const float density : density_) overflow += std::max(0.0F, density - 1);
  deposit(real_count, static_cast<int>(at.size()));

  solver_.solve(density_, potential_);
  const int columns = grid_.columns;
  for (int row = 0, bin = 0; row < grid_.rows; ++row) {
    for (int column = 0; column < columns; ++column, ++bin) {
      slope_[bin] = {(potential_[column + 1 < columns ? bin + 1 : bin] -
                      potential_[column > 0 ? bin - 1 : bin]) /
                         2,
                     (potential_[row + 1 < grid_.rows ? bin + columns : bin] -
                      potential_[row > 0 ? bin - columns : bin]) /
                         2};
    }
  }
  for (std::size_t node = 0; node < at.size(); ++node) {
    Vector2 sum;
    for_each_bin(at[node], sizes[node], [&](int bin, float area) {
      sum = sum + Vector2{area * slope_[bin].x, area * slope_[bin].y};
    });
    gradient[node] = sum;
  }
  return overflow;
}

}  // namespace quoin
