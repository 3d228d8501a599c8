#include "placers/seminorm/decoder.hpp"

#include "placers/search/hot.hpp"
#include "placers/seminorm/layered_bitset.hpp"

namespace quoin {
namespace {

std::uint64_t area_of(Coord width, Coord height) {
  return static_cast<std::uint64_t>(width) * static_cast<std::uint64_t>(height);
}

template <int Levels>
std::vector<std::uint64_t> sentinels_only(int keys) {
  std::vector<std::uint64_t> storage(LayeredBitset<Levels>::words_for(keys));
  LayeredBitset<Levels> contour(storage.data(), keys);
  contour.insert(0);
  contour.insert(keys - 1);
  contour.flush(storage.data());
  return storage;
}

}  // namespace

Decoder::Decoder(const Problem& problem) : problem_(&problem), trail_(problem.size() + 1) {
  const int keys = problem.size() + 2;
  levels_ = keys <= 64 ? 1 : keys <= 64 * 64 ? 2 : 3;
  contour_ = levels_ == 1   ? sentinels_only<1>(keys)
             : levels_ == 2 ? sentinels_only<2>(keys)
                            : sentinels_only<3>(keys);
  words_ = static_cast<int>(contour_.size());
  stride_bits_ = static_cast<int>(std::bit_width(contour_.size() / 8));
  saved_contours_ = contour_;
  saved_contours_.resize(((keys >> stride_bits_) + 1) * contour_.size());

  const Rect& frame = problem.frame;
  corners_.resize(keys);
  corners_.front() = {frame.left, unbounded};
  corners_.back() = {unbounded, frame.bottom};
  accepted_corners_ = corners_;

  if (frame.right == unbounded && !problem.limits.confines_blocks()) return;
  std::vector<Window> windows;
  for (const BlockLimits& limits : problem.limits.blocks) {
    for (int orient = 0; orient < 8; ++orient) {
      const Margins halo = oriented(limits.halo, static_cast<Orient>(orient));
      const Rect corner = limits.corner.moved({-halo.left, -halo.bottom});
      const Rect room = intersection(frame, grown(limits.region, halo));
      windows.push_back({intersection(corner, room).low(), corner.high(), room.high()});
    }
  }
  windows_ = std::make_shared<const std::vector<Window>>(std::move(windows));
}

/// Returns the step at which it was cut off, or the number of slots.
template <int Levels, bool Confined, bool Record>
int Decoder::pack(std::span<const Slot> slots, int first, const Cutoff& cutoff, Packing& packing) {
  const int count = static_cast<int>(slots.size());
  const int words = Levels == 1 ? 1 : words_;
  std::uint64_t* const storage = contour_.data();
  std::copy_n(&saved_contours_[(first >> stride_bits_) * words], words, storage);
  LayeredBitset<Levels> contour(storage, count + 2);
  Point* const corners = corners_.data();
  Packing* const trail = trail_.data();
  const Window* const windows = Confined ? windows_->data() : nullptr;
  const Cutoff limit = cutoff;
  auto [box, excess, waste] = trail[first];

  for (int step = first; step < count; ++step) {
    if constexpr (Record) {
      trail[step] = {box, excess, waste};
      contour.flush(storage);
      if (step == saved_step(step))
        std::copy_n(storage, words, &saved_contours_[(step >> stride_bits_) * words]);
    }
    const Slot& slot = slots[step];
    const Size size = slot.pose.footprint;
    unsigned left = contour.before(slot.rank);
    unsigned below = contour.after(slot.rank);
    const Point niche{corners[left].x, corners[below].y};
    Point corner = niche + Point{size.width, size.height};

    if constexpr (Confined) {
      const Window& window = windows[slot.block * 8 + static_cast<int>(slot.pose.orient)];
      for (const Axis axis : both_axes) {
        const Coord low = std::max(niche[axis], window.lowest[axis]);
        corner[axis] = low + size[axis];
        const Coord beyond =
            std::max(low - window.highest[axis], corner[axis] - window.highest_top_right[axis]);
        if (beyond > 0)
          excess += static_cast<double>(beyond) * static_cast<double>(size[across(axis)] + 1);
      }
      if (!Record && excess > limit.excess) return step;
      waste += area_of(corner.x - niche.x, corner.y - niche.y) - area_of(size.width, size.height);
    }
    if (corner.x > box.width || corner.y > box.height) {
      box = {std::max(box.width, corner.x), std::max(box.height, corner.y)};
      if (!Record && problem_->area_cost(box) > limit.area_cost) return step;
    }

    // Blocks that the new one shades leave the contour. The space beside them is lost for good.
    while (corners[left].y <= corner.y) {
      const Point shaded = corners[left];
      contour.erase(left);
      left = contour.before(left);
      waste += area_of(shaded.x - corners[left].x, corner.y - shaded.y);
    }
    while (corners[below].x <= corner.x) {
      const Point shaded = corners[below];
      contour.erase(below);
      below = contour.after(below);
      waste += area_of(corner.x - shaded.x, shaded.y - corners[below].y);
    }
    if (!Record && static_cast<Area>(waste - trail[step + 1].waste) > limit.extra_waste)
      return step;
    contour.insert(slot.rank);
    corners[slot.rank] = corner;
    if constexpr (Record) accepted_corners_[slot.rank] = corner;
  }
  packing = {box, excess, waste};
  return count;
}

template <bool Record>
int Decoder::dispatch(std::span<const Slot> slots, int first, const Cutoff& cutoff,
                      Packing& packing) {
  const auto with_levels = [&]<int Levels>() {
    return windows_ ? pack<Levels, true, Record>(slots, saved_step(first), cutoff, packing)
                    : pack<Levels, false, Record>(slots, saved_step(first), cutoff, packing);
  };
  if (levels_ == 1) return with_levels.template operator()<1>();
  return levels_ == 2 ? with_levels.template operator()<2>() : with_levels.template operator()<3>();
}

QUOIN_HOT const Packing& Decoder::accept(std::span<const Slot> slots, int first) {
  dispatch<true>(slots, first, {}, trail_.back());
  return trail_.back();
}

QUOIN_HOT std::optional<Packing> Decoder::attempt(std::span<const Slot> slots, int first,
                                                  const Cutoff& cutoff) {
  Packing packing;
  const int end = dispatch<false>(slots, first, cutoff, packing);
  if (end == std::ssize(slots)) return packing;
  discard(slots.first(end), first);
  return std::nullopt;
}

void Decoder::discard(std::span<const Slot> slots, int first) {
  for (int step = first; step < std::ssize(slots); ++step) {
    corners_[slots[step].rank] = accepted_corners_[slots[step].rank];
  }
}

Placement Decoder::placement(std::span<const Slot> slots, const Shapes& shapes) const {
  Placement result{std::vector<PlacedBlock>(slots.size())};
  for (const Slot& slot : slots) {
    const Size size = slot.pose.footprint;
    result.blocks[slot.block] =
        shapes.placed(slot.block, slot.pose, corner_of(slot) - Point{size.width, size.height});
  }
  return result;
}

}  // namespace quoin
