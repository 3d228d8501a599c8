// Incremental wirelength, for moves of one block. Gathering the boxes of a block's nets without
// it costs a pass over their pins; after that each trial position is one vector maximum a net.
#pragma once

#include <memory>

#include "placers/wirelength/flat_netlist.hpp"
#include "placers/wirelength/quad.hpp"

namespace quoin {

class IncrementalHpwl {
 public:
  /// A block's link to a net. A net's links have neighbouring slots.
  struct Link {
    /// The pins that never move.
    Quad fixed;
    int first_slot;
    int end_slot;
    int own_slot;
    float weight;
  };
  /// The bounding boxes of one block's nets, without that block's own pins.
  struct NetBoxes {
    int block = 0;
    std::vector<Quad> boxes;
  };

  IncrementalHpwl(const FlatNetlist& netlist, int block_count, const Rect& frame);

  void move(int block, const PlacedBlock& to);
  NetBoxes make_net_boxes() const { return {0, std::vector<Quad>(shared_->most_links)}; }
  void gather(int block, NetBoxes& net_boxes);
  /// The length of the block's nets if it were at `placed`.
  double length(const NetBoxes& net_boxes, const PlacedBlock& placed) const;
  double total() const;

 private:
  struct Shared {
    std::vector<Link> links;
    std::vector<int> first_link;
    /// For each orientation and link, the box of its pins as shares of the placed size.
    std::vector<Quad> shares;
    std::size_t most_links = 0;
    double constant_length = 0;
  };

  std::span<const Link> links_of(int block) const;
  const Quad* shares_of(int block, Orient orient) const;

  RealPoint origin_;
  std::shared_ptr<const Shared> shared_;
  /// The box of each link's pins.
  std::vector<Quad> slots_;
};

}  // namespace quoin
