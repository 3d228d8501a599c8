// The best sequence pair that a chain has met.
#pragma once

#include "placers/blocks/sequence_pair/decoder.hpp"

namespace quoin {

class Record {
 public:
  Record(const SequencePair& pair, double excess, double cost)
      : slots_(pair.slots().begin(), pair.slots().end()), excess_(excess), cost_(cost) {}

  /// Less excess wins, and then less cost.
  void offer(const SequencePair& pair, double excess, double cost) {
    if (std::pair(excess, cost) >= std::pair(excess_, cost_)) return;
    std::ranges::copy(pair.slots(), slots_.begin());
    excess_ = excess;
    cost_ = cost;
  }

  std::span<const Slot> slots() const { return slots_; }
  std::optional<double> legal_cost() const {
    return excess_ == 0 ? std::optional(cost_) : std::nullopt;
  }

  Placement placement(const Problem& problem, const Shapes& shapes) const {
    Decoder decoder(problem);
    decoder.accept(slots_);
    return decoder.placement(slots_, shapes);
  }

 private:
  std::vector<Slot> slots_;
  double excess_;
  double cost_;
};

}  // namespace quoin
