// The nets as searches want them: equal nets merged, terminals folded into a box, by degree.
#pragma once

#include <span>
#include <vector>

#include "floorplan/wirelength.hpp"

namespace quoin {

class Netlist {
 public:
  struct Pin {
    int block = 0;
    /// From the block's centre in orientation N, as a share of its size: it stretches with it.
    Spot share;

    Spot offset(Size shape, Orient orient) const {
      return oriented(Spot{share.x * static_cast<double>(shape.width),
                           share.y * static_cast<double>(shape.height)},
                      orient);
    }
  };
  struct Net {
    double weight = 0;
    /// Around the pins that never move. Empty if there are none.
    Bounds fixed;
    int first_pin = 0;
    int degree = 0;
  };
  /// A block's part in a net: the pins from `first_pin` on are its own.
  struct Link {
    int net = 0;
    int first_pin = 0;
    int pin_count = 0;
  };

  explicit Netlist(const Design& design);

  /// In order of degree.
  const std::vector<Net>& nets() const { return nets_; }
  const std::vector<Pin>& pins() const { return pins_; }
  std::span<const Pin> pins_of(const Net& net) const {
    return std::span(pins_).subspan(net.first_pin, net.degree);
  }
  const std::vector<Link>& links_of(int block) const { return links_[block]; }
  bool has_offsets() const { return has_offsets_; }
  /// The length of the nets that were left out because no move can change them.
  double constant_length() const { return constant_length_; }
  /// The mean weight of the nets on a block, at least a little: the scale of its pull.
  double mean_pull() const;

 private:
  std::vector<Net> nets_;
  std::vector<Pin> pins_;
  std::vector<std::vector<Link>> links_;
  bool has_offsets_ = false;
  double constant_length_ = 0;
};

}  // namespace quoin
