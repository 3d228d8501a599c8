// Finds y coordinates for pieces whose x coordinates are fixed (Huang and Korf 2009, sections 5,
// 6). The empty space above each strip between two x edges is known, which makes it a perfect
// packing: the lowest, leftmost empty corner takes either a piece that starts there or some of that
// space. Space is taken up to the next level at once, not in unit squares, so coordinates may be
// large.
#pragma once

#include <optional>

#include "placers/packing/pieces/filling.hpp"

namespace quoin {

/// Counts the nodes of a search, and says when it must give up.
class NodeMeter {
 public:
  NodeMeter(std::int64_t most_nodes, std::function<bool()> should_stop)
      : most_nodes_(most_nodes), should_stop_(std::move(should_stop)) {}

  bool admit() {
    if (++nodes_ % 4096 == 0 && (nodes_ > most_nodes_ || should_stop_())) has_stopped_ = true;
    return !has_stopped_;
  }
  bool has_stopped() const { return has_stopped_; }
  std::int64_t nodes() const { return nodes_; }

 private:
  std::int64_t most_nodes_;
  std::function<bool()> should_stop_;
  std::int64_t nodes_ = 0;
  bool has_stopped_ = false;
};

/// The boxes of `spans` all have their bottom at 0, and no column is overfull.
/// `infers` turns on the paper's composition and contiguity rules.
std::optional<PackedList> stack(const PackedList& spans, Size box, bool infers, NodeMeter& batch);

}  // namespace quoin
