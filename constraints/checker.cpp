#include "constraints/checker.hpp"

#include <fmt/format.h>

#include "constraints/overlaps.hpp"

namespace quoin {
namespace {

class Checker {
 public:
  Checker(const Design& design, const Constraints& constraints, const Placement& placement)
      : design_(design), constraints_(constraints), placement_(placement) {}

  Verdict run() && {
    for (int block = 0; block < design_.block_count(); ++block) check_block(block);
    check_overlaps();
    check_aspect();
    for (const Rule& rule : constraints_.rules) check_rule(rule);
    return std::move(verdict_);
  }

 private:
  void report(std::string_view kind, int block, std::string_view complaint, Coord amount = 0) {
    Inspection{design_, placement_, verdict_.violations}.report(block, complaint, amount);
    verdict_.violations.back().kind = kind;
  }

  void check_block(int index) {
    const Block& block = design_.blocks[index];
    const PlacedBlock& placed = placement_.blocks[index];
    if (!placed.placed) {
      report("unplaced", index, "is not placed");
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
    if (!constraints_.rotate && is_turned(placed.orient)) {
      report("orient", index, "is turned, though quarter turns are not allowed");
    }
    if (constraints_.outline || constraints_.strip_width) {
      if (const Coord out = protrusion(placed.box, constraints_.frame()); out > 0) {
        report("outline", index, fmt::format("sticks out of the outline by {}", units_.text(out)),
               out);
      }
    }
  }

  void check_overlaps() {
    std::vector<Rect> boxes;
    for (const PlacedBlock& block : placement_.blocks) {
      boxes.push_back(block.placed ? block.box : Rect{});
    }
    for (const auto& [a, b] : overlapping_pairs(boxes, most_overlaps_listed)) {
      const Rect shared = intersection(boxes[a], boxes[b]);
      verdict_.violations.push_back(
          {"overlap",
           {a, b},
           fmt::format("blocks '{}' and '{}' overlap by {}", design_.blocks[a].name,
                       design_.blocks[b].name, units_.text(shared.size())),
           shared,
           shared.size().shorter()});
    }
  }

  void check_aspect() {
    if (!constraints_.max_aspect) return;
    const Rect extent = placement_.extent();
    const double allowed = *constraints_.max_aspect * static_cast<double>(extent.size().shorter());
    if (static_cast<double>(extent.size().longer()) <= allowed * (1 + 1e-12)) return;
    verdict_.violations.push_back(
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
    const Inspection inspection{design_, placement_, found};
    std::visit([&](const auto& kind) { kind.check(rule.blocks, inspection); }, rule.kind);
    for (Violation& violation : found) {
      violation.kind = rule.name();
      violation.origin = rule.origin;
      (rule.soft ? verdict_.warnings : verdict_.violations).push_back(std::move(violation));
    }
  }

  const Design& design_;
  const Constraints& constraints_;
  const Placement& placement_;
  const Units& units_ = design_.units;
  Verdict verdict_;
};

}  // namespace

Verdict check(const Design& design, const Constraints& constraints, const Placement& placement) {
  return Checker(design, constraints, placement).run();
}

}  // namespace quoin
