// The assignment problem, by LEMON's network simplex.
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

}  // namespace quoin
