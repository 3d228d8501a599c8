// What timing needs of Liberty. Times are in nanoseconds and capacitances in picofarads.
#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <map>
#include <string>
#include <vector>

#include "floorplan/library.hpp"

namespace quoin {

/// For a rising and a falling signal.
template <class Value>
using RiseFall = std::array<Value, 2>;

/// Values by a slew and a second variable: the load, or for a check the data's slew.
struct TimingTable {
  std::vector<float> slews;
  std::vector<float> seconds;
  /// Slew by slew. Empty if there is no such table.
  std::vector<float> values;

  bool empty() const { return values.empty(); }
  /// Bilinear, and so linear beyond the table's ends.
  float at(float slew, float second) const {
    const auto locate = [](const std::vector<float>& axis, float x) {
      std::size_t low = 0;
      while (low + 2 < axis.size() && x > axis[low + 1]) ++low;
      return std::pair(low, axis.size() > 1 ? (x - axis[low]) / (axis[low + 1] - axis[low]) : 0);
    };
    const auto [row, down] = locate(slews, slew);
    const auto [column, right] = locate(seconds, second);
    const float* const near = &values[row * seconds.size() + column];
    const float* const far = slews.size() > 1 ? near + seconds.size() : near;
    const int next = seconds.size() > 1 ? 1 : 0;
    const float first = near[0] + right * (near[next] - near[0]);
    return first + down * (far[0] + right * (far[next] - far[0]) - first);
  }
};

enum class ArcKind : std::uint8_t { combinational, launch, setup };
enum class Unateness : std::uint8_t { both, positive, negative };

struct TimingArc {
  /// Into the cell's pins. For a launch or a check, `from` is the clock.
  int from = 0;
  int to = 0;
  ArcKind kind = ArcKind::combinational;
  Unateness unateness = Unateness::both;
  bool on_falling_clock = false;
  /// By the edge at `to`. A check has its setup time in `delays`.
  RiseFall<TimingTable> delays;
  RiseFall<TimingTable> slews;
};

/// A function of up to six pins. Bit n of `values` is its value where the inputs spell n.
struct TruthTable {
  std::vector<int> inputs;
  std::uint64_t values = 0;
};

struct TimingPin {
  std::string name;
  Direction direction = Direction::input;
  RiseFall<float> capacitance{};
  float most_load = std::numeric_limits<float>::infinity();
  float most_slew = std::numeric_limits<float>::infinity();
  std::optional<TruthTable> function;
};

struct TimingCell {
  /// A bus is there bit by bit.
  std::vector<TimingPin> pins;
  std::vector<TimingArc> arcs;
  bool is_latch = false;
};

struct TimingLibrary {
  /// Of the first file, in nanoseconds and picofarads. SDC and reports are in these. 0 before that.
  double time_unit = 0;
  double capacitance_unit = 0;
  std::map<std::string, TimingCell, std::less<>> cells;
};

}  // namespace quoin
