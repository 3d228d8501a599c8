#include "placers/chip/global/wire_gradient.hpp"

// Highway compiles this file once for each instruction set, and picks one at run time.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "placers/chip/global/wire_gradient.cpp"
#include <hwy/foreach_target.h>
// Must follow foreach_target.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace quoin::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
// A row holds x and y of one pin of each net in a batch. No lane ever meets another, so every
// vector width gives the same bits.
constexpr int row_size = 2 * NetBatches::nets_per_batch;
using RowTag = hn::CappedTag<float, row_size>;
using Row = hn::Vec<RowTag>;

HWY_INLINE Row decay(Row distance) {
  Row power = hn::Sub(hn::Set(RowTag(), 1), hn::Mul(distance, hn::Set(RowTag(), 1.0F / 16)));
  for (int squaring = 0; squaring < 4; ++squaring) power = hn::Mul(power, power);
  return power;
}

/// The pull of a net's high or low edge on its pins.
struct EdgePull {
  Row sum;
  Row moment;

  HWY_INLINE void add(Row distance, Row share) {
    sum = hn::Add(sum, share);
    moment = hn::Add(moment, hn::Mul(share, distance));
  }
  HWY_INLINE void finish(Row weight) {
    const Row inverse = hn::Div(hn::Set(RowTag(), 1), sum);
    moment = hn::Add(hn::Set(RowTag(), 1), hn::Mul(moment, inverse));
    sum = hn::Mul(weight, inverse);
  }
  HWY_INLINE Row on(Row distance, Row share) const {
    return hn::Mul(hn::Mul(share, sum), hn::Sub(moment, distance));
  }
};

/// Replaces the positions in `rows` by their gradients. `Room` is at least the degree.
template <int Room>
HWY_INLINE void differentiate(float* rows, int degree, const float* weights, float smoothing) {
  const RowTag tag;
  const Row sharpness = hn::Set(tag, 1 / smoothing);
  const Row farthest = hn::Set(tag, farthest_pin);
  for (std::size_t lane = 0; lane < row_size; lane += hn::Lanes(tag)) {
    const auto position = [&](int pin) { return hn::Load(tag, rows + pin * row_size + lane); };
    Row high = position(0);
    Row low = high;
    for (int pin = 1; pin < degree; ++pin) {
      high = hn::Max(high, position(pin));
      low = hn::Min(low, position(pin));
    }
    EdgePull up{hn::Zero(tag), hn::Zero(tag)};
    EdgePull down = up;
    Row below[Room], above[Room], up_share[Room], down_share[Room];
    for (int pin = 0; pin < degree; ++pin) {
      below[pin] = hn::Min(hn::Mul(hn::Sub(high, position(pin)), sharpness), farthest);
      above[pin] = hn::Min(hn::Mul(hn::Sub(position(pin), low), sharpness), farthest);
      up.add(below[pin], up_share[pin] = decay(below[pin]));
      down.add(above[pin], down_share[pin] = decay(above[pin]));
    }
    up.finish(hn::LoadU(tag, weights + lane));
    down.finish(hn::LoadU(tag, weights + lane));
    for (int pin = 0; pin < degree; ++pin)
      hn::Store(hn::Sub(up.on(below[pin], up_share[pin]), down.on(above[pin], down_share[pin])),
                tag, rows + pin * row_size + lane);
  }
}

// Gathering a whole chunk first lets its loads overlap, and keeps them from stalling the kernel.
void add_chunk(const NetBatches::Chunk& chunk, const int* points, const float* weights,
               float smoothing, const Vector2* at, Vector2* gradient) {
  constexpr int most_pins = NetBatches::largest_degree * NetBatches::nets_per_batch;
  alignas(64) float rows[2 * most_pins];
  const int pin_count = chunk.batch_count * chunk.degree * NetBatches::nets_per_batch;
  for (int pin = 0; pin < pin_count; ++pin)
    hwy::CopyBytes<sizeof(Vector2)>(&at[points[pin]].x, rows + 2 * pin);
  for (int batch = 0; batch < chunk.batch_count; ++batch) {
    float* const own = rows + batch * chunk.degree * row_size;
    const float* const weight = weights + batch * row_size;
    if (chunk.degree == 2) {
      differentiate<2>(own, 2, weight, smoothing);
    } else if (chunk.degree == 3) {
      differentiate<3>(own, 3, weight, smoothing);
    } else {
      differentiate<NetBatches::largest_degree>(own, chunk.degree, weight, smoothing);
    }
  }
  for (int pin = 0; pin < pin_count; ++pin)
    gradient[points[pin]] = gradient[points[pin]] + Vector2{rows[2 * pin], rows[2 * pin + 1]};
}

}  // namespace quoin::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace quoin {

HWY_EXPORT(add_chunk);

void add_wire_gradient(const NetBatches& batches, std::span<const float> weights, int part,
                       int parts, float smoothing, std::span<const Vector2> at,
                       std::span<Vector2> gradient) {
  for (std::size_t index = part; index < batches.chunks.size(); index += parts) {
    const NetBatches::Chunk& chunk = batches.chunks[index];
    HWY_DYNAMIC_DISPATCH(add_chunk)
    (chunk, &batches.points[chunk.first_pin],
     &weights[2 * NetBatches::nets_per_batch * chunk.first_batch], smoothing, at.data(),
     gradient.data());
  }
}

}  // namespace quoin
#endif
