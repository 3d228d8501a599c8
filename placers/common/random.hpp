// A seeded generator of our own, because the standard distributions differ between platforms.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <iterator>

namespace quoin {

/// SplitMix64 (Steele, Lea and Flood 2014).
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) { state_ = next(); }

  std::uint64_t next() {
    std::uint64_t mixed = state_ += 0x9E3779B97F4A7C15;
    mixed = (mixed ^ (mixed >> 30)) * 0xBF58476D1CE4E5B9;
    mixed = (mixed ^ (mixed >> 27)) * 0x94D049BB133111EB;
    return mixed ^ (mixed >> 31);
  }
  /// From 0 to `count` - 1. The count must be below 2^32.
  int below(std::int64_t count) { return static_cast<int>((next() >> 32) * count >> 32); }
  /// Both ends included.
  std::int64_t between(std::int64_t low, std::int64_t high) {
    return low +
           static_cast<std::int64_t>(static_cast<__uint128_t>(next()) * (high - low + 1) >> 64);
  }
  /// In [0, 1).
  double unit() { return static_cast<double>(static_cast<std::int64_t>(next() >> 11)) * 0x1p-53; }
  /// In [-1, 1).
  double signed_unit() { return 2 * unit() - 1; }
  bool chance(double probability) { return unit() < probability; }
  bool coin() { return (next() >> 63) != 0; }

  /// -ln(u). Times the temperature, it is the rise in cost that the Metropolis rule will accept,
  /// known before the move is evaluated.
  double exponential() { return exponentials[next() >> 52]; }

  template <class Range>
  const auto& pick(const Range& range) {
    return range[below(std::ssize(range))];
  }
  template <class Range>
  void shuffle(Range& range) {
    for (auto count = std::ssize(range); count > 1; --count)
      std::swap(range[count - 1], range[below(count)]);
  }

 private:
  static inline const std::array<float, 4096> exponentials = [] {
    std::array<float, 4096> table{};
    for (int index = 0; index < 4096; ++index)
      table[index] = static_cast<float>(-std::log((index + 0.5) / 4096));
    return table;
  }();

  std::uint64_t state_;
};

}  // namespace quoin
