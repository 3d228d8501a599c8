// The assignment problem, by LEMON's network simplex.
#pragma once

#include <span>
#include <vector>

namespace quoin {

struct Offer {
  int taker;
  int slot;
  double cost;
};

/// A different slot for each taker, at the least cost in all. Empty if the offers allow none.
std::vector<int> assign(int taker_count, int slot_count, std::span<const Offer> offers);

}  // namespace quoin
