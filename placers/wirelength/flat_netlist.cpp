#include "placers/wirelength/flat_netlist.hpp"

#include <map>
#include <numeric>
#include <tuple>

namespace quoin {
namespace {

using PinKey = std::tuple<int, double, double>;
/// Degree first, so that a map of these is in order of degree.
using NetKey = std::tuple<std::size_t, std::vector<PinKey>, double, double, double, double>;

double share_of(double offset, Coord side) {
  return side > 0 ? offset / static_cast<double>(side) : 0;
}

}  // namespace

FlatNetlist FlatNetlist::of_blocks(const Design& design) {
  FlatNetlist netlist;
  const Placement no_blocks = Placement::empty_for(design);
  std::map<NetKey, double> weights;
  for (const quoin::Net& net : design.nets) {
    std::vector<PinKey> pins;
    for (const quoin::Pin& pin : design.pins_of(net)) {
      if (pin.owner != Owner::block) continue;
      const Size size = design.blocks[pin.index].size;
      pins.emplace_back(pin.index, share_of(pin.offset.x, size.width),
                        share_of(pin.offset.y, size.height));
    }
    std::ranges::sort(pins);
    pins.erase(std::unique(pins.begin(), pins.end()), pins.end());
    const Bounds fixed = net_bounds(design, no_blocks, net);
    if (pins.empty()) {
      netlist.constant_length_ += net.weight * fixed.half_perimeter();
    } else if (net.weight > 0 && (pins.size() > 1 || !fixed.empty())) {
      weights[{pins.size(), pins, fixed.low.x, fixed.low.y, fixed.high.x, fixed.high.y}] +=
          net.weight;
    }
  }

  for (const auto& [key, weight] : weights) {
    const auto& [degree, pins, left, bottom, right, top] = key;
    std::vector<Pin> net_pins;
    for (const auto& [block, x, y] : pins) net_pins.push_back({block, {x, y}});
    netlist.add_net(net_pins, weight, {{left, bottom}, {right, top}});
  }
  netlist.link_nodes(design.block_count());
  return netlist;
}

void FlatNetlist::add_net(std::span<const Pin> pins, double weight, const Bounds& fixed) {
  QUOIN_ASSERT(!pins.empty() && weight >= 0 && first_link_.empty());
  nets_.push_back({weight, fixed, static_cast<int>(pins_.size()), static_cast<int>(pins.size())});
  pins_.insert(pins_.end(), pins.begin(), pins.end());
  has_offsets_ = has_offsets_ || std::ranges::any_of(pins, [](const Pin& pin) {
                   return pin.offset != RealPoint{};
                 });
}

void FlatNetlist::link_nodes(int node_count) {
  const auto for_each_link = [&](auto visit) {
    for (int net = 0; net < net_count(); ++net) {
      for (int pin = nets_[net].first_pin, end = pin + nets_[net].degree; pin < end;) {
        const int first = pin;
        while (pin < end && pins_[pin].node == pins_[first].node) ++pin;
        QUOIN_ASSERT(pins_[first].node >= 0 && pins_[first].node < node_count);
        visit(pins_[first].node, Link{net, first, pin - first});
      }
    }
  };
  first_link_.assign(node_count + 1, 0);
  for_each_link([&](int node, const Link&) { ++first_link_[node + 1]; });
  std::partial_sum(first_link_.begin(), first_link_.end(), first_link_.begin());
  links_.resize(first_link_.back());
  std::vector<int> next = first_link_;
  for_each_link([&](int node, const Link& link) { links_[next[node]++] = link; });
}

double FlatNetlist::mean_node_weight() const {
  double total = 0;
  for (const Link& link : links_) total += nets_[link.net].weight;
  return total > 0 ? total / static_cast<double>(first_link_.size() - 1) : 1;
}

}  // namespace quoin
