#include "placers/chip/global/bilinear.hpp"

#include <cstring>

// Highway compiles this file once for each instruction set, and picks one at run time.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "placers/chip/global/bilinear.cpp"
#include <hwy/foreach_target.h>
// Must follow foreach_target.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace quoin::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// For a run of nodes: the lower left of their four bins, and the charge that each bin gets.
struct Shares {
  static constexpr int most = 256;
  alignas(64) std::int32_t bins[most];
  /// Left and right, node after node.
  alignas(64) float lower[2 * most];
  alignas(64) float upper[2 * most];

  template <class Tag>
  HWY_INLINE void measure(Tag tag, const Vector2* at, const float* charges, int stride, int node) {
    const hn::RebindToSigned<Tag> whole;
    hn::Vec<Tag> x;
    hn::Vec<Tag> y;
    hn::LoadInterleaved2(tag, &at[node].x, x, y);
    x = hn::Sub(x, hn::Set(tag, 0.5F));
    y = hn::Sub(y, hn::Set(tag, 0.5F));
    const auto column = hn::ConvertTo(whole, x);
    const auto row = hn::ConvertTo(whole, y);
    hn::Store(hn::Add(hn::Mul(row, hn::Set(whole, stride)), column), whole, bins + node);
    const auto rightwards = hn::Sub(x, hn::ConvertTo(tag, column));
    const auto charge = hn::LoadU(tag, charges + node);
    const auto above = hn::Mul(charge, hn::Sub(y, hn::ConvertTo(tag, row)));
    const auto below = hn::Sub(charge, above);
    const auto above_right = hn::Mul(above, rightwards);
    const auto below_right = hn::Mul(below, rightwards);
    hn::StoreInterleaved2(hn::Sub(below, below_right), below_right, tag, lower + 2 * node);
    hn::StoreInterleaved2(hn::Sub(above, above_right), above_right, tag, upper + 2 * node);
  }

  HWY_INLINE void measure_all(const Vector2* at, const float* charges, int stride, int count) {
    const hn::CappedTag<float, 8> wide;
    const int lanes = static_cast<int>(hn::Lanes(wide));
    int node = 0;
    for (; node + lanes <= count; node += lanes) measure(wide, at, charges, stride, node);
    for (; node < count; ++node) measure(hn::CappedTag<float, 1>(), at, charges, stride, node);
  }
};

void scatter_all(const Vector2* at, const float* charges, int count, int stride, float* grid) {
  const hn::CappedTag<float, 2> pair;
  Shares shares;
  for (int first = 0; first < count; first += Shares::most) {
    const int size = std::min(Shares::most, count - first);
    shares.measure_all(at + first, charges + first, stride, size);
    for (int node = 0; node < size; ++node) {
      for (std::size_t side = 0; side < 2; side += hn::Lanes(pair)) {
        float* const low = grid + shares.bins[node] + side;
        hn::StoreU(hn::Add(hn::LoadU(pair, low), hn::LoadU(pair, shares.lower + 2 * node + side)),
                   pair, low);
        hn::StoreU(
            hn::Add(hn::LoadU(pair, low + stride), hn::LoadU(pair, shares.upper + 2 * node + side)),
            pair, low + stride);
      }
    }
  }
}

void gather_all(const Vector2* at, const float* charges, int count, int stride, const Vector2* grid,
                Vector2* result) {
  const hn::CappedTag<float, 2> pair;
  Shares shares;
  for (int first = 0; first < count; first += Shares::most) {
    const int size = std::min(Shares::most, count - first);
    shares.measure_all(at + first, charges + first, stride, size);
    for (int node = 0; node < size; ++node) {
      for (std::size_t axis = 0; axis < 2; axis += hn::Lanes(pair)) {
        const auto part = [&](int offset, float share) {
          return hn::Mul(hn::LoadU(pair, &grid[shares.bins[node] + offset].x + axis),
                         hn::Set(pair, share));
        };
        const auto low =
            hn::Add(part(0, shares.lower[2 * node]), part(1, shares.lower[2 * node + 1]));
        const auto high = hn::Add(part(stride, shares.upper[2 * node]),
                                  part(stride + 1, shares.upper[2 * node + 1]));
        hn::StoreU(hn::Add(low, high), pair, &result[first + node].x + axis);
      }
    }
  }
}

}  // namespace quoin::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace quoin {

HWY_EXPORT(scatter_all);
HWY_EXPORT(gather_all);

void scatter_bilinear(std::span<const Vector2> at, std::span<const float> charges, int stride,
                      std::span<float> grid) {
  HWY_DYNAMIC_DISPATCH(scatter_all)
  (at.data(), charges.data(), static_cast<int>(at.size()), stride, grid.data());
}

void gather_bilinear(std::span<const Vector2> at, std::span<const float> charges, int stride,
                     std::span<const Vector2> grid, std::span<Vector2> result) {
  HWY_DYNAMIC_DISPATCH(gather_all)
  (at.data(), charges.data(), static_cast<int>(at.size()), stride, grid.data(), result.data());
}

}  // namespace quoin
#endif
