#include "placers/packing/pems/contact.hpp"

// Highway compiles this file once for each instruction set, and picks one at run time.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "placers/packing/pems/contact.cpp"
#include <hwy/foreach_target.h>
// Must follow foreach_target.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace quoin::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

std::uint32_t score_all(std::span<const std::int32_t> widths, std::span<const std::int32_t> heights,
                        std::span<const Neighbour> neighbours, std::span<std::uint32_t> scores) {
  const hn::CappedTag<std::int32_t, contact_lanes> tag;
  const hn::RebindToUnsigned<decltype(tag)> unsigned_tag;
  const auto zero = hn::Zero(tag);
  auto greatest = hn::Zero(unsigned_tag);
  for (std::size_t at = 0; at < widths.size(); at += hn::Lanes(tag)) {
    const auto width = hn::LoadU(tag, &widths[at]);
    const auto height = hn::LoadU(tag, &heights[at]);
    auto score = hn::Set(unsigned_tag, 1);
    auto overlap = zero;
    for (const Neighbour& other : neighbours) {
      // How long the two run side by side in each axis. 0 where they just touch in it.
      const auto across =
          hn::Sub(hn::Min(width, hn::Set(tag, other.right)), hn::Set(tag, std::max(other.left, 0)));
      const auto up = hn::Sub(hn::Min(height, hn::Set(tag, other.top)),
                              hn::Set(tag, std::max(other.bottom, 0)));
      const auto depth = hn::Min(across, up);
      overlap = hn::Max(overlap, depth);
      score = hn::Add(score, hn::BitCast(unsigned_tag, hn::IfThenElseZero(hn::Eq(depth, zero),
                                                                          hn::Max(across, up))));
    }
    score = hn::IfThenElseZero(hn::RebindMask(unsigned_tag, hn::Eq(overlap, zero)), score);
    hn::StoreU(score, unsigned_tag, &scores[at]);
    greatest = hn::Max(greatest, score);
  }
  return hn::GetLane(hn::MaxOfLanes(unsigned_tag, greatest));
}

}  // namespace quoin::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace quoin {

HWY_EXPORT(score_all);

std::uint32_t score_sizes(std::span<const std::int32_t> widths,
                          std::span<const std::int32_t> heights,
                          std::span<const Neighbour> neighbours, std::span<std::uint32_t> scores) {
  return HWY_DYNAMIC_DISPATCH(score_all)(widths, heights, neighbours, scores);
}

}  // namespace quoin
#endif
