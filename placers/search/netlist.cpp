#include "placers/search/netlist.hpp"

#include <map>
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

Netlist::Netlist(const Design& design) : links_(design.blocks.size()) {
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
      constant_length_ += net.weight * fixed.half_perimeter();
    } else if (net.weight > 0 && (pins.size() > 1 || !fixed.empty())) {
      weights[{pins.size(), pins, fixed.low.x, fixed.low.y, fixed.high.x, fixed.high.y}] +=
          net.weight;
    }
  }

  for (const auto& [key, weight] : weights) {
    const auto& [degree, pins, left, bottom, right, top] = key;
    const int net = static_cast<int>(nets_.size());
    nets_.push_back({weight,
                     {{left, bottom}, {right, top}},
                     static_cast<int>(pins_.size()),
                     static_cast<int>(degree)});
    for (const auto& [block, x, y] : pins) {
      std::vector<Link>& links = links_[block];
      if (links.empty() || links.back().net != net)
        links.push_back({net, static_cast<int>(pins_.size())});
      ++links.back().pin_count;
      pins_.push_back({block, {x, y}});
      has_offsets_ = has_offsets_ || x != 0 || y != 0;
    }
  }
}

double Netlist::mean_pull() const {
  double total = 0;
  for (const std::vector<Link>& links : links_) {
    for (const Link& link : links) total += nets_[link.net].weight;
  }
  return total > 0 ? total / static_cast<double>(links_.size()) : 1;
}

}  // namespace quoin
