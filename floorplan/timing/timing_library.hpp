// What timing and power need of Liberty, in nanoseconds, picofarads and picojoules.
#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "floorplan/technology/library.hpp"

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

/// Which edges at an arc's input lead to which at its output. 0 is rising, and 1 falling.
class EdgePairs {
 public:
  constexpr EdgePairs() = default;
  static constexpr EdgePairs only(int from, int to) { return EdgePairs(1U << (2 * from + to)); }
  static constexpr EdgePairs from(int edge) { return only(edge, 0) | only(edge, 1); }
  static constexpr EdgePairs same() { return only(0, 0) | only(1, 1); }
  static constexpr EdgePairs opposite() { return only(0, 1) | only(1, 0); }
  static constexpr EdgePairs all() { return same() | opposite(); }

  constexpr bool empty() const { return bits_ == 0; }
  constexpr bool has(int from, int to) const { return !(*this & only(from, to)).empty(); }
  constexpr bool has_from(int edge) const { return !(*this & from(edge)).empty(); }
  friend constexpr EdgePairs operator|(EdgePairs a, EdgePairs b) {
    return EdgePairs(a.bits_ | b.bits_);
  }
  friend constexpr EdgePairs operator&(EdgePairs a, EdgePairs b) {
    return EdgePairs(a.bits_ & b.bits_);
  }

 private:
  constexpr explicit EdgePairs(unsigned bits) : bits_(static_cast<std::uint8_t>(bits)) {}

  std::uint8_t bits_ = 0;
};

/// A function of some of a cell's pins.
struct TruthTable {
  /// The inputs that are constant, and their values, each as bits in the order of `inputs`.
  struct Known {
    unsigned inputs = 0;
    unsigned values = 0;
  };

  std::vector<int> inputs;
  /// Entry n is its value where the inputs spell n.
  std::vector<bool> values;

  /// Nothing if it still depends on the other inputs.
  std::optional<bool> value(Known known) const;
  /// How it follows a pin. All ways, for a pin that is none of its inputs.
  EdgePairs edges_from(int pin, Known known) const;
  /// The value of a pin that decides the function alone, and what the function then is.
  std::optional<std::pair<bool, bool>> controlling_value(int pin) const;
};

enum class ArcKind : std::uint8_t {
  combinational,
  /// From the enable of an output.
  three_state,
  /// From a clock to a register's output.
  launch,
  /// From a latch's data to its output.
  latch,
  setup,
};

struct TimingArc {
  /// Into the cell's pins. For a launch or a check, `from` is the clock.
  int from = 0;
  int to = 0;
  ArcKind kind = ArcKind::combinational;
  EdgePairs edges;
  /// By the edge at `to`. A check has its setup time in `delays`.
  RiseFall<TimingTable> delays;
  RiseFall<TimingTable> slews;
  std::optional<TruthTable> condition;

  /// For a launch or a check.
  int clock_edge() const { return edges.has_from(0) ? 0 : 1; }
};

/// What a cell takes inside when one of its pins changes.
struct InternalEnergy {
  /// The share of the pin's transitions that it holds for.
  float share = 1;
  RiseFall<TimingTable> tables;
  /// Of an input, from which its share follows.
  std::optional<TruthTable> condition;
};

struct TimingPin {
  std::string name;
  Direction direction = Direction::input;
  RiseFall<float> capacitance{};
  float most_load = std::numeric_limits<float>::infinity();
  float most_slew = std::numeric_limits<float>::infinity();
  std::optional<TruthTable> function;
  /// Where this holds, an output is not driven.
  std::optional<TruthTable> three_state;
  std::vector<InternalEnergy> energies;
};

struct TimingCell {
  /// A bus is there bit by bit.
  std::vector<TimingPin> pins;
  std::vector<TimingArc> arcs;
  bool is_latch = false;
  /// It has a setup check of its own for its enable.
  bool is_clock_gate = false;
  /// What its own file's slews were multiplied by.
  float slew_scale = 1;
  /// Of its file's operating conditions, or 0, and of the supply pins that name their own.
  float volts = 0;
  std::map<std::string, float, std::less<>> supply_volts;
  float leakage_watts = 0;
  /// It gives a leakage or an energy, if only as 0.
  bool has_power = false;
  /// Why its power cannot be used, if so. That does not hinder timing.
  std::string power_error;
};

struct TimingLibrary {
  /// Of the first file, in nanoseconds and picofarads. SDC and reports are in these. 0 before that.
  double time_unit = 0;
  double capacitance_unit = 0;
  /// The share of a whole swing that the first file's slews stand for. All others are scaled to it.
  float slew_swing = 0;
  std::map<std::string, TimingCell, std::less<>> cells;
};

}  // namespace quoin
