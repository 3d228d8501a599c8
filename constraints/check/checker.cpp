#include "constraints/check/checker.hpp"

#include <map>

#include <fmt/format.h>

#include "constraints/check/channels.hpp"
#include "constraints/check/metal_checks.hpp"
#include "constraints/check/overlaps.hpp"
#include "constraints/check/pin_checks.hpp"
#include "floorplan/geometry/region.hpp"
#include "floorplan/technology/tracks.hpp"

namespace quoin {
namespace {

class Checker {
 public:
  Checker(const Design& design, const Constraints& constraints, const Placement& placement)
      : design_(design), constraints_(constraints), placement_(placement) {}

  Verdict run() && {
    for (int block = 0; block < design_.block_count(); ++block) check_block(block);
    check_overlaps();
    check_shorts();
    check_channels();
    check_aspect();
    check_stock();
    for (const Rule& rule : constraints_.rules) check_rule(rule);
    std::ranges::move(check_pins(design_, constraints_, placement_),
                      std::back_inserter(verdict_.violations));
    return std::move(verdict_);
  }

 private:
  Rect boundary() const {
    Rect box = hull(std::span(occupied_).first(design_.blocks.size()));
    if (constraints_.strip_width) box = {0, box.bottom, *constraints_.strip_width, box.top};
    return constraints_.outline.value_or(box);
  }

  bool is_given(int block) const { return design_.blocks[block].fixed; }

  /// What the design itself fixes is not the placement's fault, so it only gets a warning.
  std::vector<Violation>& list_for(bool is_warning) {
    return is_warning ? verdict_.warnings : verdict_.violations;
  }

  void report(std::string_view kind, int block, std::string_view complaint, Coord amount = 0,
              bool is_warning = false) {
    Inspection{design_, placement_, list_for(is_warning)}.report(block, complaint, amount);
    list_for(is_warning).back().kind = kind;
  }

  void check_block(int index) {
    const Block& block = design_.blocks[index];
    const PlacedBlock& placed = placement_.blocks[index];
    if (!placed.placed) {
      if (!constraints_.allows_leftovers) report("unplaced", index, "is not placed");
      return;
    }
    if (block.soft && !block.soft->admits(placed.shape())) {
      report("shape", index,
             fmt::format("is {}, but needs an area of {:.10g} and an aspect ratio from {} to {}",
                         units_.text(placed.shape()), units_.area_to_input(block.soft->area()),
                         block.soft->min_aspect(), block.soft->max_aspect()));
    } else if (!block.soft && placed.shape() != block.size) {
      report(
          "shape", index,
          fmt::format("is {}, but in orientation {} it measures {}", units_.text(placed.box.size()),
                      name_of(placed.orient), units_.text(oriented(block.size, placed.orient))));
    }
    if (placement_.has_notch(index)) check_notch(index);
    if (!constraints_.rotate && !block.fixed && is_turned(placed.orient)) {
      report("orient", index, "is turned, though quarter turns are not allowed");
    }
    if (block.is_outside_core) {
      check_outside_core(index);
    } else if (constraints_.outline || constraints_.strip_width) {
      if (const Coord out = protrusion(with_halos_[index], constraints_.frame()); out > 0) {
        const bool is_halo = constraints_.frame().contains(placed.box);
        report(is_halo ? "halo" : "outline", index,
               fmt::format("{} out of the outline by {}",
                           is_halo ? "has a halo that sticks" : "sticks", units_.text(out)),
               out, block.fixed);
      }
    }
    if (!constraints_.bins.empty()) {
      const bool has_bin = placed.bin >= 0 && placed.bin < std::ssize(placement_.bins);
      const Coord out = protrusion(with_halos_[index],
                                   Rect::at({}, has_bin ? placement_.bins[placed.bin] : Size{}));
      if (out > 0 || !has_bin)
        report("outline", index,
               fmt::format("sticks out of bin {} by {}", placed.bin, units_.text(out)), out);
    }
    if (design_.chip && !block.fixed) check_macro(index);
  }

  void check_outside_core(int block) {
    const PlacedBlock& placed = placement_.blocks[block];
    if (const Coord out = protrusion(placed.box, design_.chip->floor.die); out > 0)
      report("outline", block, "sticks out of the die by " + units_.text(out), out);
    const std::optional<PadRing>& ring = design_.chip->ring;
    const auto is_on_ring = [&](const Rect& part) {
      return overlap(part, ring->outer) && !grown(ring->outer, -ring->depth).contains(part);
    };
    if (ring && std::ranges::any_of(outline_of(design_, block, placed), is_on_ring))
      report("outline", block,
             fmt::format("lies on the pad ring, which is {} deep from {} to {}",
                         units_.text(ring->depth), units_.text(ring->outer.low()),
                         units_.text(ring->outer.high())));
  }

  void check_notch(int block) {
    const Rect& box = placement_.blocks[block].box;
    const Rect notch = placement_.notch_of(block);
    const bool is_corner = box.contains(notch) &&
                           (notch.left == box.left) != (notch.right == box.right) &&
                           (notch.bottom == box.bottom) != (notch.top == box.top);
    const Area needed = design_.blocks[block].area();
    if (!constraints_.l_shaped_blocks.contains(block)) {
      report("shape", block, "has a notch, which no l-shape rule allows");
    } else if (!is_corner) {
      report("shape", block, "has a notch that is not one of its corners");
    } else if (box.area() - notch.area() < needed) {
      report("shape", block,
             fmt::format("has {:.10g} beside its notch, but needs an area of {:.10g}",
                         units_.area_to_input(box.area() - notch.area()),
                         units_.area_to_input(needed)));
    }
  }

  void check_macro(int block) {
    const PlacedBlock& placed = placement_.blocks[block];
    if (placed.box.left % design_.grid() != 0 || placed.box.bottom % design_.grid() != 0) {
      report("grid", block,
             fmt::format("is at {}, off the manufacturing grid of {}",
                         units_.text(placed.box.low()), units_.text(design_.grid())));
    }
    const Master* master = design_.master_of(block);
    if (master == nullptr) return;
    if (!master->orients.contains(placed.orient)) {
      report("symmetry", block,
             fmt::format("has orientation {}, which the SYMMETRY of {} does not allow",
                         name_of(placed.orient), master->name),
             0, true);
    }
    // Pins that are drawn at another pitch than the tracks cannot all meet them.
    if (const int off = pins_off_track(design_, block, placed);
        off > 0 && !is_best_for_tracks(design_, block, placed)) {
      report("tracks", block,
             fmt::format("has {} of its {} pins off the routing tracks", off,
                         pins_with_tracks(design_, block)),
             0, true);
    }
  }

  /// The largest rectangle that two blocks' true outlines have in common, if any.
  std::optional<Rect> shared_part(int a, int b, bool with_halos) const {
    const auto parts = [&](int block) {
      const PlacedBlock& placed = placement_.blocks[block];
      std::vector<Rect> found = outline_of(design_, block, placement_);
      for (Rect& part : found)
        part =
            grown(part, with_halos ? margins_between(placed.box, with_halos_[block]) : Margins{});
      return found;
    };
    std::optional<Rect> largest;
    for (const Rect& one : parts(a)) {
      for (const Rect& other : parts(b)) {
        const Rect shared = intersection(one, other);
        if (shared.has_area() && (!largest || shared.area() > largest->area())) largest = shared;
      }
    }
    return largest;
  }

  void check_overlaps() {
    std::vector<Rect> footprints = with_halos_;
    // Bins are set far apart, so that one sweep checks them all.
    for (int block = 0; block < design_.block_count() && !constraints_.bins.empty(); ++block) {
      footprints[block] =
          footprints[block].moved(Axis::x, 4 * max_coord * placement_.blocks[block].bin);
    }
    for (const auto& [a, b] : overlapping_pairs(footprints, most_overlaps_listed + given_pairs())) {
      const std::optional<Rect> bodies = shared_part(a, b, /*with_halos=*/false);
      const std::optional<Rect> halos = shared_part(a, b, /*with_halos=*/true);
      if (!halos) continue;
      const bool only_halos = !bodies;
      const Rect shared = bodies.value_or(*halos);
      const bool is_meant = only_halos || !design_.chip ||
                            shared.size().shorter() < constraints_.fixed_overlap_limit ||
                            design_.blocks[a].is_overlay || design_.blocks[b].is_overlay;
      list_for(is_given(a) && is_given(b) && is_meant)
          .push_back({only_halos ? "halo" : "overlap",
                      {a, b},
                      fmt::format("{}blocks '{}' and '{}' overlap by {}",
                                  only_halos ? "with their halos, " : "", design_.blocks[a].name,
                                  design_.blocks[b].name, units_.text(shared.size())),
                      shared,
                      shared.size().shorter()});
    }
  }

  void check_shorts() {
    if (!constraints_.clears_overhangs) return;
    for (Violation& found : check_metal(design_, placement_)) {
      if (!std::ranges::all_of(found.blocks, [&](int block) { return is_given(block); }))
        verdict_.violations.push_back(std::move(found));
    }
  }

  /// Overlaps among given blocks must not fill the list and so hide a real one.
  std::size_t given_pairs() const {
    const std::size_t given = std::ranges::count_if(design_.blocks, &Block::fixed);
    return given * given / 2;
  }

  void check_channels() {
    if (constraints_.min_channel == 0) return;
    for (const Channel& channel :
         narrow_channels(design_, constraints_, occupied_, constraints_.min_channel)) {
      verdict_.violations.push_back(
          {"channel", channel.blocks,
           fmt::format("{} is {} wide, neither closed nor at least {}", channel.text(design_),
                       units_.text(channel.width), units_.text(constraints_.min_channel)),
           channel.box, std::min(channel.width, constraints_.min_channel - channel.width)});
    }
  }

  void check_stock() {
    std::map<std::pair<Coord, Coord>, std::int64_t> left;
    for (const auto& [size, count] : constraints_.bins)
      left[{size.width, size.height}] =
          std::min(unbounded, left[{size.width, size.height}] + count);
    for (const Size size : placement_.bins) {
      if (--left[{size.width, size.height}] != -1) continue;
      verdict_.violations.push_back(
          {.kind = "stock",
           .message =
               fmt::format("more bins of {} are used than are in stock", units_.text(size))});
    }
  }

  void check_aspect() {
    if (!constraints_.max_aspect) return;
    const Rect extent = placement_.extent();
    const double allowed = *constraints_.max_aspect * static_cast<double>(extent.size().shorter());
    if (static_cast<double>(extent.size().longer()) <= allowed * (1 + 1e-12)) return;
    list_for(constraints_.aspect_is_soft)
        .push_back(
            {.kind = "aspect",
             .message = fmt::format("the floorplan is {}, beyond the aspect ratio limit of {}",
                                    units_.text(extent.size()), *constraints_.max_aspect),
             .where = extent,
             .amount = extent.size().longer() - static_cast<Coord>(allowed)});
  }

  void check_rule(const Rule& rule) {
    const auto is_placed = [&](int block) { return placement_.blocks[block].placed; };
    if (!std::ranges::all_of(rule.blocks, is_placed)) return;  // already reported as unplaced
    std::vector<Violation> found;
    const Inspection inspection{design_, placement_, found, frame_, rule.soft, occupied_};
    std::visit([&](const auto& kind) { kind.check(rule.blocks, inspection); }, rule.kind);
    for (Violation& violation : found) {
      violation.kind = rule.name();
      violation.origin = rule.origin;
      violation.is_soft = rule.soft;
      list_for(rule.soft).push_back(std::move(violation));
    }
  }

  const Design& design_;
  const Constraints& constraints_;
  const Placement& placement_;
  const Units& units_ = design_.units;

  /// Overhangs count in the second only: where they may not lie is judged by their true shapes.
  std::vector<Rect> with_halos_ = boxes_with(halos_of(design_, constraints_), placement_);
  std::vector<Rect> occupied_ = occupied_boxes(design_, constraints_, placement_);
  Rect frame_ = boundary();
  Verdict verdict_;
};

}  // namespace

Verdict check(const Design& design, const Constraints& constraints, const Placement& placement) {
  return Checker(design, constraints, placement).run();
}

}  // namespace quoin
