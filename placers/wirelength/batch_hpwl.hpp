// Wirelength for the sequence-pair annealer, where one move shifts many blocks.
#pragma once

#include <memory>
#include <vector>

#include "placers/wirelength/flat_netlist.hpp"
#include "placers/wirelength/quad.hpp"

namespace quoin {

/// The netlist as flat arrays, shared by all chains.
struct NetArrays {
  struct Run {
    int degree = 0;
    int net_count = 0;
  };
  std::vector<Run> runs;
  std::vector<Quad> fixed;
  std::vector<float> weights;
  std::vector<int> pin_blocks;
};

class BatchHpwl {
 public:
  /// Single precision is finest near zero, so positions are taken from the middle of `frame`.
  BatchHpwl(const FlatNetlist& netlist, int block_count, const Rect& frame);

  void set_center(int block, RealPoint center) { centers_[block] = Quad::of(center - origin_); }
  /// Needed only when a block's orientation or shape changes.
  void set_shape(int block, Size shape, Orient orient);

  /// Recomputes every net.
  double total() const;
  /// The length of the nets on `block` alone: what a move of that block changes.
  double around(int block) const;

 private:
  const FlatNetlist* netlist_;
  RealPoint origin_;
  std::shared_ptr<const NetArrays> arrays_;
  std::vector<Quad> centers_;
  /// For each pin. Empty when all pins are at centres.
  std::vector<Quad> offsets_;
};

}  // namespace quoin
