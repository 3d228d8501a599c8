#include "placers/blocks/sequence_pair/decoder.hpp"

#include <utility>

#include "placers/common/hot.hpp"
#include "placers/common/layered_bitset.hpp"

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
  Confinement confinement{.obstacles = problem.limits.keepouts};
  for (int block = 0; block < problem.size(); ++block) {
    const BlockBounds& limits = problem.limits.blocks[block];
    const Block& drawn = problem.design.blocks[block];
    const bool is_obstacle =
        limits.is_pinned() && limits.orients.size() == 1 && (!drawn.soft || limits.shape);
    if (is_obstacle) {
      const Size size = oriented(limits.shape.value_or(drawn.size), limits.orients[0]);
      const Rect box = limits.footprint({Rect::at(limits.corner.low(), size), limits.orients[0]});
      confinement.obstacles.push_back({box});
      trail_[0].box = hull(Rect::at({}, trail_[0].box), Rect::at(box.high(), {})).size();
    }
    for (int orient = 0; orient < 8; ++orient) {
      const Margins halo = oriented(limits.halo, static_cast<Orient>(orient));
      const Rect corner = limits.corner.moved({-halo.left, -halo.bottom});
      const Rect room = intersection(frame, grown(limits.region, halo));
      confinement.windows.push_back({(is_obstacle ? corner : intersection(corner, room)).low(),
                                     corner.high(), room.high(), is_obstacle});
    }
  }
  confinement_ = std::make_shared<const Confinement>(std::move(confinement));
}

/// Steps to the right of each obstacle that is met, or above it, whichever is the shorter way.
Point Decoder::past_obstacles(const Slot& slot, const Window& window, Point low) const {
  const Size size = slot.pose.footprint;
  for (bool has_moved = true; std::exchange(has_moved, false);) {
    for (const Keepout& obstacle : confinement_->obstacles) {
      if (!overlap(Rect::at(low, size), obstacle.box) || !obstacle.applies_to(slot.block)) continue;
      const Point past = obstacle.box.high();
      const auto way = [&](Axis axis) {
        return std::pair(past[axis] > std::min(window.highest[axis],
                                               window.highest_top_right[axis] - size[axis]),
                         past[axis] - low[axis]);
      };
      const Axis axis = way(Axis::x) < way(Axis::y) ? Axis::x : Axis::y;
      low[axis] = past[axis];
      has_moved = true;
    }
  }
  return low;
}

/// Returns the step at which it was cut off, or the number of slots.
template <int Levels, bool Confined, bool Record>
int Decoder::pack(std::span<const Slot> slots, int first, const DecodeLimit& cutoff,
                  Packing& packing) {
  const int count = static_cast<int>(slots.size());
  const int words = Levels == 1 ? 1 : words_;
  std::uint64_t* const storage = contour_.data();
  std::copy_n(&saved_contours_[(first >> stride_bits_) * words], words, storage);
  LayeredBitset<Levels> contour(storage, count + 2);
  Point* const corners = corners_.data();
  Packing* const trail = trail_.data();
  const Window* const windows = Confined ? confinement_->windows.data() : nullptr;
  const bool has_obstacles = Confined && !confinement_->obstacles.empty();
  const DecodeLimit limit = cutoff;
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
      if (window.is_obstacle) {
        corners[slot.rank] = window.lowest + Point{size.width, size.height};
        if constexpr (Record) accepted_corners_[slot.rank] = corners[slot.rank];
        continue;
      }
      Point low{std::max(niche.x, window.lowest.x), std::max(niche.y, window.lowest.y)};
      if (has_obstacles) low = past_obstacles(slot, window, low);
      for (const Axis axis : both_axes) {
        corner[axis] = low[axis] + size[axis];
        const Coord beyond = std::max(low[axis] - window.highest[axis],
                                      corner[axis] - window.highest_top_right[axis]);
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
int Decoder::dispatch(std::span<const Slot> slots, int first, const DecodeLimit& cutoff,
                      Packing& packing) {
  const auto with_levels = [&]<int Levels>() {
    return confinement_ ? pack<Levels, true, Record>(slots, saved_step(first), cutoff, packing)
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
                                                  const DecodeLimit& cutoff) {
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
