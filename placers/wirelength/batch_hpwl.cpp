#include "placers/wirelength/batch_hpwl.hpp"

// Highway compiles this file once for each instruction set, and picks one at run time.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "placers/wirelength/batch_hpwl.cpp"
#include <hwy/foreach_target.h>
// Must follow foreach_target.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace quoin::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
// Every target adds each lane up in the same order, so all give the same bits.
using Tag = hn::CappedTag<float, 4>;
using Vector = hn::Vec<Tag>;

template <bool Offsets>
struct Kernel {
  const Quad* fixed;
  const float* weights;
  const int* pin_blocks;
  const Quad* centers;
  const Quad* offsets;
  std::size_t lane;

  HWY_INLINE Vector load(const Quad& quad) const { return hn::Load(Tag(), &quad.lanes[lane]); }

  HWY_INLINE Vector weighted_box(int net, int first_pin, int degree) const {
    Vector box = load(fixed[net]);
    for (int pin = first_pin; pin < first_pin + degree; ++pin) {
      const Vector center = load(centers[pin_blocks[pin]]);
      box = hn::Max(box, Offsets ? hn::Add(center, load(offsets[pin])) : center);
    }
    return hn::Mul(box, hn::Set(Tag(), weights[net]));
  }

  /// Two sums, so that one addition need not wait for the other.
  HWY_INLINE Vector sum_run(int net, int pin, int degree, int net_count) const {
    Vector even = hn::Zero(Tag());
    Vector odd = even;
    for (; net_count >= 2; net_count -= 2, net += 2, pin += 2 * degree) {
      even = hn::Add(even, weighted_box(net, pin, degree));
      odd = hn::Add(odd, weighted_box(net + 1, pin + degree, degree));
    }
    return hn::Add(net_count == 1 ? hn::Add(even, weighted_box(net, pin, degree)) : even, odd);
  }

  HWY_INLINE Vector sum(const std::vector<NetArrays::Run>& runs) const {
    Vector total = hn::Zero(Tag());
    int net = 0;
    int pin = 0;
    for (const auto [degree, count] : runs) {
      // Most nets are this small, and a constant degree unrolls the inner loop.
      total = hn::Add(total, degree == 1   ? sum_run(net, pin, 1, count)
                             : degree == 2 ? sum_run(net, pin, 2, count)
                             : degree == 3 ? sum_run(net, pin, 3, count)
                                           : sum_run(net, pin, degree, count));
      net += count;
      pin += count * degree;
    }
    return total;
  }

  HWY_INLINE Vector sum(const FlatNetlist& netlist, int block) const {
    Vector total = hn::Zero(Tag());
    for (const FlatNetlist::Link& link : netlist.links_of(block)) {
      const FlatNetlist::Net& net = netlist.nets()[link.net];
      total = hn::Add(total, weighted_box(link.net, net.first_pin, net.degree));
    }
    return total;
  }
};

template <class... Which>
HWY_INLINE double measure(const NetArrays& nets, const Quad* centers, const Quad* offsets,
                          const Which&... which) {
  Quad sums;
  for (std::size_t lane = 0; lane < 4; lane += hn::Lanes(Tag())) {
    const Kernel<true> with{
        nets.fixed.data(), nets.weights.data(), nets.pin_blocks.data(), centers, offsets, lane};
    const Kernel<false> without{with.fixed, with.weights, with.pin_blocks, centers, offsets, lane};
    hn::Store(offsets != nullptr ? with.sum(which...) : without.sum(which...), Tag(),
              &sums.lanes[lane]);
  }
  return sums.sum();
}

double measure_all(const NetArrays& nets, const Quad* centers, const Quad* offsets) {
  return measure(nets, centers, offsets, nets.runs);
}

double measure_around(const NetArrays& nets, const Quad* centers, const Quad* offsets,
                      const FlatNetlist& netlist, int block) {
  return measure(nets, centers, offsets, netlist, block);
}

}  // namespace quoin::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace quoin {

HWY_EXPORT(measure_all);
HWY_EXPORT(measure_around);

BatchHpwl::BatchHpwl(const FlatNetlist& netlist, int block_count, const Rect& frame)
    : netlist_(&netlist),
      origin_(frame.center()),
      centers_(block_count),
      offsets_(netlist.has_offsets() ? netlist.pins().size() : 0) {
  NetArrays arrays;
  for (const FlatNetlist::Net& net : netlist.nets()) {
    if (arrays.runs.empty() || arrays.runs.back().degree != net.degree)
      arrays.runs.push_back({net.degree});
    ++arrays.runs.back().net_count;
    arrays.fixed.push_back(Quad::of(Bounds{net.fixed.low - origin_, net.fixed.high - origin_}));
    arrays.weights.push_back(static_cast<float>(net.weight));
  }
  for (const FlatNetlist::Pin& pin : netlist.pins()) arrays.pin_blocks.push_back(pin.node);
  arrays_ = std::make_shared<const NetArrays>(std::move(arrays));
}

void BatchHpwl::set_shape(int block, Size shape, Orient orient) {
  if (offsets_.empty()) return;
  for (const FlatNetlist::Link& link : netlist_->links_of(block)) {
    for (int pin = link.first_pin; pin < link.first_pin + link.pin_count; ++pin) {
      offsets_[pin] = Quad::of(netlist_->pins()[pin].stretched(shape, orient));
    }
  }
}

double BatchHpwl::total() const {
  return netlist_->constant_length() +
         HWY_DYNAMIC_DISPATCH(measure_all)(*arrays_, centers_.data(),
                                           offsets_.empty() ? nullptr : offsets_.data());
}

double BatchHpwl::around(int block) const {
  return HWY_DYNAMIC_DISPATCH(measure_around)(
      *arrays_, centers_.data(), offsets_.empty() ? nullptr : offsets_.data(), *netlist_, block);
}

}  // namespace quoin
#endif
