#include "placers/wirelength/incremental_hpwl.hpp"

#include <numeric>
#include <utility>

// Highway compiles this file once for each instruction set, and picks one at run time.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "placers/wirelength/incremental_hpwl.cpp"
#include <hwy/foreach_target.h>
// Must follow foreach_target.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace quoin::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Links = std::span<const IncrementalHpwl::Link>;

void gather_boxes(Links links, Quad* slots, Quad* boxes) {
  const hn::CappedTag<float, 4> tag;
  for (const IncrementalHpwl::Link& link : links) {
    const Quad own = std::exchange(slots[link.own_slot], link.fixed);
    for (std::size_t lane = 0; lane < 4; lane += hn::Lanes(tag)) {
      auto box = hn::Load(tag, &slots[link.first_slot].lanes[lane]);
      for (int slot = link.first_slot + 1; slot < link.end_slot; ++slot)
        box = hn::Max(box, hn::Load(tag, &slots[slot].lanes[lane]));
      hn::Store(box, tag, &boxes->lanes[lane]);
    }
    slots[link.own_slot] = own;
    ++boxes;
  }
}

double length_with(Links links, const Quad* boxes, const Quad* shares, const Quad& center,
                   const Quad& size) {
  const hn::CappedTag<float, 4> tag;
  Quad sums;
  for (std::size_t lane = 0; lane < 4; lane += hn::Lanes(tag)) {
    const auto at = hn::Load(tag, &center.lanes[lane]);
    const auto scale = hn::Load(tag, &size.lanes[lane]);
    auto sum = hn::Zero(tag);
    for (std::size_t link = 0; link < links.size(); ++link) {
      const auto pins = shares == nullptr
                            ? at
                            : hn::Add(at, hn::Mul(scale, hn::Load(tag, &shares[link].lanes[lane])));
      sum = hn::Add(sum, hn::Mul(hn::Max(hn::Load(tag, &boxes[link].lanes[lane]), pins),
                                 hn::Set(tag, links[link].weight)));
    }
    hn::Store(sum, tag, &sums.lanes[lane]);
  }
  return sums.sum();
}

}  // namespace quoin::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace quoin {
namespace {

Quad sides_of(const Rect& box) {
  const auto width = static_cast<float>(box.width());
  const auto height = static_cast<float>(box.height());
  return {{width, height, width, height}};
}

}  // namespace

HWY_EXPORT(gather_boxes);
HWY_EXPORT(length_with);

IncrementalHpwl::IncrementalHpwl(const FlatNetlist& netlist, int block_count, const Rect& frame)
    : origin_(frame.center()) {
  Shared shared{.constant_length = netlist.constant_length()};
  std::vector<int> first_slot(netlist.nets().size() + 1);
  for (int block = 0; block < block_count; ++block) {
    for (const FlatNetlist::Link& link : netlist.links_of(block)) ++first_slot[link.net + 1];
  }
  std::partial_sum(first_slot.begin(), first_slot.end(), first_slot.begin());
  slots_.resize(first_slot.back());
  if (netlist.has_offsets()) shared.shares.resize(8 * slots_.size());

  std::vector<int> next_slot = first_slot;
  for (int block = 0; block < block_count; ++block) {
    shared.first_link.push_back(static_cast<int>(shared.links.size()));
    shared.most_links = std::max(shared.most_links, netlist.links_of(block).size());
    for (const FlatNetlist::Link& link : netlist.links_of(block)) {
      for (int orient = 0; orient < 8 && netlist.has_offsets(); ++orient) {
        Bounds pins;
        for (const FlatNetlist::Pin& pin :
             std::span(netlist.pins()).subspan(link.first_pin, link.pin_count)) {
          pins.add(oriented(pin.offset, static_cast<Orient>(orient)));
        }
        shared.shares[orient * slots_.size() + shared.links.size()] = Quad::of(pins);
      }
      const FlatNetlist::Net& net = netlist.nets()[link.net];
      shared.links.push_back({Quad::of(Bounds{net.fixed.low - origin_, net.fixed.high - origin_}),
                              first_slot[link.net], first_slot[link.net + 1], next_slot[link.net]++,
                              static_cast<float>(net.weight)});
    }
  }
  shared.first_link.push_back(static_cast<int>(shared.links.size()));
  shared_ = std::make_shared<const Shared>(std::move(shared));
}

std::span<const IncrementalHpwl::Link> IncrementalHpwl::links_of(int block) const {
  const int first = shared_->first_link[block];
  return std::span(shared_->links).subspan(first, shared_->first_link[block + 1] - first);
}

const Quad* IncrementalHpwl::shares_of(int block, Orient orient) const {
  if (shared_->shares.empty()) return nullptr;
  return shared_->shares.data() + static_cast<int>(orient) * slots_.size() +
         shared_->first_link[block];
}

void IncrementalHpwl::move(int block, const PlacedBlock& to) {
  const Quad center = Quad::of(to.box.center() - origin_);
  const Quad size = sides_of(to.box);
  const Quad* share = shares_of(block, to.orient);
  for (const Link& link : links_of(block)) {
    Quad pins = center;
    if (share != nullptr) {
      for (int lane = 0; lane < 4; ++lane)
        pins.lanes[lane] += size.lanes[lane] * share->lanes[lane];
      ++share;
    }
    slots_[link.own_slot] = pins;
  }
}

void IncrementalHpwl::gather(int block, NetBoxes& net_boxes) {
  net_boxes.block = block;
  HWY_DYNAMIC_DISPATCH(gather_boxes)(links_of(block), slots_.data(), net_boxes.boxes.data());
}

double IncrementalHpwl::length(const NetBoxes& net_boxes, const PlacedBlock& placed) const {
  return HWY_DYNAMIC_DISPATCH(length_with)(
      links_of(net_boxes.block), net_boxes.boxes.data(), shares_of(net_boxes.block, placed.orient),
      Quad::of(placed.box.center() - origin_), sides_of(placed.box));
}

double IncrementalHpwl::total() const {
  double length = shared_->constant_length;
  for (const Link& link : shared_->links) {
    if (link.own_slot != link.first_slot) continue;  // each net once
    Quad box = link.fixed;
    for (int slot = link.first_slot; slot < link.end_slot; ++slot) {
      for (int lane = 0; lane < 4; ++lane)
        box.lanes[lane] = std::max(box.lanes[lane], slots_[slot].lanes[lane]);
    }
    length += link.weight * box.sum();
  }
  return length;
}

}  // namespace quoin
#endif
