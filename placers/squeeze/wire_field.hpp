// Incremental wirelength, for moves of one block. Gathering the boxes of a block's nets without
// it costs a pass over their pins; after that each trial position is one vector maximum a net.
#pragma once

#include <memory>

#include "placers/search/netlist.hpp"
#include "placers/search/quad.hpp"

namespace quoin {

class WireField {
 public:
  /// A block's link to a net. A net's links have neighbouring seats.
  struct Link {
    /// The pins that never move.
    Quad fixed;
    int first_seat;
    int end_seat;
    int own_seat;
    float weight;
  };
  /// What the other blocks leave one block to pull against.
  struct Pull {
    int block = 0;
    std::vector<Quad> boxes;
  };

  WireField(const Netlist& netlist, int block_count, const Rect& frame);

  void move(int block, const PlacedBlock& to);
  Pull make_pull() const { return {0, std::vector<Quad>(shared_->most_links)}; }
  void gather(int block, Pull& pull);
  /// The length of the block's nets if it were at `placed`.
  double length(const Pull& pull, const PlacedBlock& placed) const;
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

  Spot origin_;
  std::shared_ptr<const Shared> shared_;
  /// The box of each link's pins.
  std::vector<Quad> seats_;
};

}  // namespace quoin
