// The assignment and the transportation problem, by LEMON's network simplex.
#pragma once

#include <span>
#include <vector>

namespace quoin {

struct AssignmentCost {
  int item;
  int slot;
  double cost;
};

/// A different slot for each item, at the least cost in all. Empty if the choices allow none.
std::vector<int> assign(int item_count, int slot_count, std::span<const AssignmentCost> choices);

/// The same for items that come in amounts, and slots that hold several: how many go by each
/// choice.
std::vector<int> transport(std::span<const int> amounts, std::span<const int> capacities,
                           std::span<const AssignmentCost> choices);

}  // namespace quoin
