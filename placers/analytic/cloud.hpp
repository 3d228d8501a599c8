// Blocks, cells and terminals as bodies joined by nets: what analytical placement moves.
#pragma once

#include <span>
#include <vector>

#include "placers/problem.hpp"
#include "placers/search/random.hpp"

namespace quoin {

struct Cloud {
  struct Body {
    Spot center;
    /// A block's footprint, or the room that a cell needs at the target density.
    Spot size;
    bool movable = false;
  };
  struct Pin {
    int body = 0;
    /// For a block, as in orientation N.
    BasicPoint<float> offset;
  };

  /// Cells start where `placement` has them, if it does. Nets as large as a clock's are left out:
  /// they span the chip wherever anything goes.
  Cloud(const Problem& problem, const Placement& placement);

  int net_count() const { return static_cast<int>(weights.size()); }
  std::span<const Pin> pins_of(int net) const {
    return std::span(pins).subspan(first_pin[net], first_pin[net + 1] - first_pin[net]);
  }
  /// A block whose orientation is still open has its pins at its centre.
  Spot offset_of(const Pin& pin) const {
    const Spot offset{pin.offset.x, pin.offset.y};
    if (pin.body >= std::ssize(orients)) return offset;
    const std::optional<Orient>& orient = orients[pin.body];
    return orient ? oriented(offset, *orient) : Spot{};
  }
  double hpwl() const;

  void set_blocks(const Problem& problem, const Placement& placement, bool movable);
  /// The blocks of `shapes`, moved to where their bodies are.
  Placement blocks_at_bodies(Placement shapes) const;

  /// Merges tightly connected cells until about `cell_count` are left.
  void coarsen(int cell_count, Random& random);

  /// The blocks come first.
  std::vector<Body> bodies;
  std::vector<std::optional<Orient>> orients;
  std::vector<Pin> pins;
  std::vector<int> first_pin{0};
  std::vector<float> weights;
  /// For each cell of the design, the body that it is or is part of.
  std::vector<int> body_of_cell;
};

/// The design's blocks, with all else that they connect to held still as terminals.
Design blocks_among(const Design& design, const Cloud& cloud);

}  // namespace quoin
