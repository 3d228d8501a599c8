#include "floorplan/timing/timing_library.hpp"

namespace quoin {

std::optional<bool> TruthTable::value(Known known) const {
  const bool first = values[known.values];
  for (unsigned row = 0; row < values.size(); ++row) {
    if ((row & known.inputs) == known.values && values[row] != first) return std::nullopt;
  }
  return first;
}

EdgePairs TruthTable::edges_from(int pin, Known known) const {
  const auto place = std::ranges::find(inputs, pin);
  if (place == inputs.end()) return EdgePairs::all();
  const unsigned bit = 1U << (place - inputs.begin());
  EdgePairs edges;
  for (unsigned row = 0; row < values.size(); ++row) {
    if ((row & (known.inputs | bit)) == known.values && values[row] != values[row | bit])
      edges = edges | (values[row] ? EdgePairs::opposite() : EdgePairs::same());
  }
  return edges;
}

std::optional<std::pair<bool, bool>> TruthTable::controlling_value(int pin) const {
  const auto place = std::ranges::find(inputs, pin);
  if (place == inputs.end()) return std::nullopt;
  const unsigned bit = 1U << (place - inputs.begin());
  for (const bool held : {false, true}) {
    if (const std::optional<bool> result = value({bit, held ? bit : 0}))
      return std::pair(held, *result);
  }
  return std::nullopt;
}

}  // namespace quoin
