// Synthesis builds its buffer trees before any cell has a place, so their branches join cells that
// belong far apart. A flow removes them, and builds its own after global placement. Until then,
// each tree is one net.
#pragma once

#include "floorplan/netlist/design.hpp"

namespace quoin {

/// Whether the flow has yet to replace a netlist's buffers.
enum class Buffering { to_come, done };

/// A buffer is a free standard cell with one input, one output, and "buf" in its master's name.
class BufferTrees {
 public:
  /// With `done`, every net is a tree of its own.
  explicit BufferTrees(const Design& design, Buffering buffering = Buffering::to_come);

  /// The net that the tree's first driver is on.
  NetId root_of(NetId net) const { return roots_[net]; }
  /// Only for a net that is no root: the place among the design's pins of its buffer's output.
  int buffer_pin_of(NetId net) const { return buffer_pins_[net]; }
  /// Likewise of the pin that drives a root, or with none of its first.
  int driver_of(NetId root) const;

  /// Calls visit(place among the design's pins) for the tree's pins, but not those of its buffers.
  template <class Visit>
  void for_each_pin(NetId root, Visit visit) const {
    for (NetId id = root; id; id = next_in_tree_[id]) {
      const Net& net = design_.nets[id];
      for (int pin = net.first_pin; pin < net.first_pin + net.pin_count; ++pin) {
        if (!is_removed_[pin]) visit(pin);
      }
    }
  }

 private:
  NetId find_root(NetId net);

  const Design& design_;
  IdVector<NetId, NetId> roots_;
  IdVector<NetId, NetId> next_in_tree_;
  IdVector<NetId, int> buffer_pins_;
  std::vector<bool> is_removed_;
};

}  // namespace quoin
