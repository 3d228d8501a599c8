// Nets and pins in flat arrays: the one view of connectivity that every placer works on.
// A node is whatever the placer moves: a block, a cell, a cluster or an I/O pin.
#pragma once

#include <span>
#include <vector>

#include "floorplan/metrics/wirelength.hpp"

namespace quoin {

class FlatNetlist {
 public:
  struct Pin {
    int node = 0;
    /// From the node's centre in orientation N: a length, or in of_blocks() a share of its size.
    RealPoint offset;

    RealPoint stretched(Size shape, Orient orient) const {
      return oriented(RealPoint{offset.x * static_cast<double>(shape.width),
                                offset.y * static_cast<double>(shape.height)},
                      orient);
    }
  };
  struct Net {
    double weight = 0;
    /// Around the pins that belong to no node. Empty if there are none.
    Bounds fixed;
    int first_pin = 0;
    int degree = 0;
  };
  /// A run of one node's pins in a net.
  struct Link {
    int net = 0;
    int first_pin = 0;
    int pin_count = 0;
  };

  /// The nodes are the blocks. Equal nets are merged, terminals are folded into each net's fixed
  /// box, and nets are in order of degree.
  static FlatNetlist of_blocks(const Design& design);

  void add_net(std::span<const Pin> pins, double weight, const Bounds& fixed = {});
  /// Makes links_of() usable, after the last net is added.
  void link_nodes(int node_count);

  int net_count() const { return static_cast<int>(nets_.size()); }
  const std::vector<Net>& nets() const { return nets_; }
  const std::vector<Pin>& pins() const { return pins_; }
  std::span<const Pin> pins_of(const Net& net) const {
    return std::span(pins_).subspan(net.first_pin, net.degree);
  }
  std::span<const Link> links_of(int node) const {
    return {links_.data() + first_link_[node], links_.data() + first_link_[node + 1]};
  }
  bool has_offsets() const { return has_offsets_; }
  /// The length of the nets that were left out because no move can change them.
  double constant_length() const { return constant_length_; }
  /// The summed weight of the nets on a node, as a mean and never 0: the scale of forces.
  double mean_node_weight() const;

 private:
  std::vector<Net> nets_;
  std::vector<Pin> pins_;
  std::vector<Link> links_;
  std::vector<int> first_link_;
  bool has_offsets_ = false;
  double constant_length_ = 0;
};

}  // namespace quoin
