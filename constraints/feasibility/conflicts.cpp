#include "constraints/feasibility/conflicts.hpp"

#include <fmt/format.h>

#include "constraints/check/checker.hpp"
#include "constraints/check/metal_checks.hpp"
#include "constraints/check/overlaps.hpp"
#include "floorplan/geometry/region.hpp"

namespace quoin {
namespace {

class ConflictFinder {
 public:
  ConflictFinder(const Design& design, const Constraints& constraints)
      : design_(design), constraints_(constraints), limits_(limits_of(design, constraints)) {}

  void run() const {
    std::vector<Rect> covered_boxes;
    covered_boxes.reserve(design_.blocks.size());
    for (int block = 0; block < design_.block_count(); ++block) {
      const Rect covered = always_covered_by(block);
      covered_boxes.push_back(may_nest(block) ? Rect{} : covered);
    }
    require_enough_area(covered_boxes);
    for (const auto& [a, b] : overlapping_pairs(covered_boxes, 1'000'000)) {
      if (design_.blocks[a].fixed && design_.blocks[b].fixed) continue;
      refuse({a, b}, fmt::format("blocks '{}' and '{}' overlap wherever their rules let them be",
                                 design_.blocks[a].name, design_.blocks[b].name));
    }
    require_room_in_regions();
    require_room_on_edges();
    require_rules_to_agree();
  }

 private:
  /// Whether other things may reach into its box.
  bool may_nest(int block) const {
    return design_.blocks[block].may_nest() || constraints_.l_shaped_blocks.contains(block);
  }

  /// Lists the hard rules on these blocks, and points at `first` or else the first of them.
  [[noreturn]] void refuse(const std::vector<int>& blocks, std::string cause,
                           Origin first = {}) const {
    constexpr std::size_t most_listed = 12;
    std::vector<std::string> rules;
    for (const Rule& rule : constraints_.rules) {
      if (rule.soft || rule.origin.file.empty()) continue;
      if (std::ranges::find_first_of(rule.blocks, blocks) == rule.blocks.end()) continue;
      if (first.file.empty()) first = rule.origin;
      if (rules.size() < most_listed)
        rules.push_back(fmt::format("{} at {}", rule.name(), rule.origin.text()));
    }
    if (!rules.empty()) cause += fmt::format(" ({})", fmt::join(rules, ", "));
    const auto is_fixed = [&](int block) { return design_.blocks[block].fixed; };
    if (design_.chip && !blocks.empty() && std::ranges::all_of(blocks, is_fixed))
      cause += "; what the DEF has FIXED cannot move, unless --move-fixed frees it";
    throw Infeasible(first, cause);
  }

  void require_enough_area(const std::vector<Rect>& covered_boxes) const {
    if (!constraints_.outline || constraints_.allows_leftovers) return;
    std::vector<Rect> taken;
    for (const Keepout& keepout : limits_.keepouts) {
      if (keepout.binds.empty()) taken.push_back(keepout.box);
    }
    // A halo may lie on a blockage, so halos count only where there is none.
    const bool halos_count = taken.empty();
    double needed = 0;
    double in_halos = 0;
    for (int block = 0; block < design_.block_count(); ++block) {
      const Block& of = design_.blocks[block];
      if (of.fixed) {
        const Rect& footprint = covered_boxes[block];
        taken.push_back(
            intersection(footprint, grown(footprint, -oriented(limits_.blocks[block].halo,
                                                               limits_.blocks[block].orients[0]))));
      } else {
        const Size size = limits_.blocks[block].footprint({Rect::at({}, of.size)}).size();
        needed += static_cast<double>(of.area());
        if (halos_count && !of.soft && !of.may_nest())
          in_halos += Rect::at({}, size).real_area() - static_cast<double>(of.area());
      }
    }
    if (needed == 0) return;
    for (const Cell& cell : design_.cells)
      needed += cell.fixed ? 0 : static_cast<double>(cell.size.area());
    const auto free = static_cast<double>(total_area(uncovered(*constraints_.outline, taken)));
    if (needed + in_halos <= free) return;
    const char* things = design_.cells.empty() ? "blocks" : "macros and cells";
    refuse(
        {},
        fmt::format(
            "{}, has a free area of {:.10g}, but {}", frame_text(), units_.area_to_input(free),
            needed > free ? fmt::format("the {} need {:.10g}", things, units_.area_to_input(needed))
                          : fmt::format("the halos overfill it: they take {:.10g}, and the {} "
                                        "only {:.10g}",
                                        units_.area_to_input(in_halos), things,
                                        units_.area_to_input(needed))));
  }

  /// A size that every shape of the block is at least as wide and as high as.
  Size least_size(int index) const {
    const Block& block = design_.blocks[index];
    if (!block.soft) return block.size;
    return limits_.blocks[index].shape.value_or(
        Size{block.soft->with_width(0).width, block.soft->with_width(max_coord).height});
  }

  void require_room_in_regions() const {
    for (const Rule& rule : constraints_.rules) {
      const auto* region = std::get_if<Region>(&rule.kind);
      if (region == nullptr || rule.soft) continue;
      const Rect box = intersection(hull(region->boxes), constraints_.frame());
      std::vector<int> members;
      Area needed = 0;
      for (int block = 0; block < design_.block_count(); ++block) {
        if (!box.contains(intersection(limits_.blocks[block].region, constraints_.frame())))
          continue;
        members.push_back(block);
        needed += design_.blocks[block].area();
      }
      if (members.empty() || needed <= box.area()) continue;
      refuse(members,
             fmt::format("the region has an area of {:.10g}, but its blocks need {:.10g}",
                         units_.area_to_input(box.area()), units_.area_to_input(needed)),
             rule.origin);
    }
  }

  void require_room_on_edges() const {
    for (const Sides side : {left_side, right_side, bottom_side, top_side}) {
      const Axis along = side == left_side || side == right_side ? Axis::y : Axis::x;
      std::vector<int> members;
      Coord needed = 0;
      for (int block = 0; block < design_.block_count(); ++block) {
        if ((limits_.blocks[block].sides & side) == 0 || design_.blocks[block].area() == 0 ||
            may_nest(block))
          continue;
        const OrientSet orients = limits_.blocks[block].orients;
        const auto length = [&](bool turn) {
          return orients.with_turn(turn).empty() ? unbounded
                                                 : least_size(block)[turn ? across(along) : along];
        };
        members.push_back(block);
        needed += std::min(length(false), length(true));
      }
      if (const Coord edge = constraints_.frame().size()[along]; needed > edge) {
        refuse(members, fmt::format("the edge is {} long, but its blocks need {}",
                                    units_.text(edge), units_.text(needed)));
      }
    }
  }

  /// Whether it is hard, and proofs that take its blocks' boxes to be disjoint hold for it.
  bool binds_rectangles(const Rule& rule) const {
    return !rule.soft &&
           std::ranges::none_of(rule.blocks, [&](int block) { return may_nest(block); });
  }

  void require_rules_to_agree() const {
    // What is pinned down can be judged by the checker now.
    Placement pinned = Placement::empty_for(design_);
    for (int block = 0; block < design_.block_count(); ++block) {
      const BlockBounds& limit = limits_.blocks[block];
      if (!limit.is_pinned() || limit.orients.size() != 1 ||
          constraints_.l_shaped_blocks.contains(block) ||
          (design_.blocks[block].soft && !limit.shape))
        continue;
      pinned.blocks[block] = {
          Rect::at(limit.corner.low(), oriented(least_size(block), limit.orients[0])),
          limit.orients[0]};
    }
    if (std::ranges::any_of(pinned.blocks, &PlacedBlock::placed)) {
      for (const Violation& found : check(design_, constraints_, pinned).violations) {
        const bool needs_all_blocks = found.kind == "unplaced" || found.kind == "aspect" ||
                                      found.kind == "channel" ||
                                      (found.kind == Boundary::name && !constraints_.outline);
        if (!needs_all_blocks && found.kind != short_kind)
          refuse(found.blocks, found.message, found.origin);
      }
    }
    for (const Rule& rule : constraints_.rules) {
      const auto conflict = [&](const auto& kind) -> std::string {
        if constexpr (requires { kind.conflict(rule.blocks, design_, limits_); })
          return kind.conflict(rule.blocks, design_, limits_);
        return "";
      };
      if (const std::string cause = !binds_rectangles(rule) ? "" : std::visit(conflict, rule.kind);
          !cause.empty())
        refuse(rule.blocks, cause, rule.origin);
    }
    require_alignments_to_agree();
  }

  /// Two blocks that are in line both across and along lie on each other.
  void require_alignments_to_agree() const {
    const auto hard_align = [&](const Rule& rule, Axis axis) {
      const auto* align = std::get_if<Align>(&rule.kind);
      return align != nullptr && align->axis == axis && binds_rectangles(rule);
    };
    for (const Rule& one : constraints_.rules) {
      for (const Rule& other :
           std::span(constraints_.rules)
               .first(hard_align(one, Axis::x) ? constraints_.rules.size() : 0)) {
        if (!hard_align(other, Axis::y)) continue;
        std::vector<int> both;
        std::ranges::copy_if(one.blocks, std::back_inserter(both), [&](int block) {
          return design_.blocks[block].area() > 0 && std::ranges::count(other.blocks, block) > 0;
        });
        if (both.size() < 2) continue;
        refuse(both,
               fmt::format(
                   "blocks '{}' and '{}' are aligned in both directions, so they would overlap",
                   design_.blocks[both[0]].name, design_.blocks[both[1]].name));
      }
    }
  }

  void require_a_bin(int block) const {
    const BlockBounds& limit = limits_.blocks[block];
    for (const BinType& type : constraints_.bins) {
      for (int choice = 0; choice < limit.orients.size(); ++choice) {
        const Orient orient = limit.orients[choice];
        if (!limit
                 .corner_range(oriented(least_size(block), orient), orient, Rect::at({}, type.size))
                 .is_inverted())
          return;
      }
    }
    refuse({block}, fmt::format("block '{}', {}, fits in no bin", design_.blocks[block].name,
                                units_.text(design_.blocks[block].size)));
  }

  bool is_blocked(int block, const Rect& box) const {
    return !design_.blocks[block].fixed && !may_nest(block) && box.has_area() &&
           std::ranges::any_of(limits_.keepouts, [&](const Keepout& keepout) {
             return keepout.applies_to(block) && overlap(box, keepout.box);
           });
  }

  /// The part of the plane that a block covers in every position that it may take.
  Rect always_covered_by(int block) const {
    const BlockBounds& limit = limits_.blocks[block];
    if (constraints_.allows_leftovers && !limit.is_confined()) return {};
    if (!constraints_.bins.empty()) require_a_bin(block);
    std::optional<Rect> certain;
    // With no outline the edges move with the blocks, so they confine nothing.
    BlockBounds movable_edges = limit;
    if (!constraints_.outline) movable_edges.sides = no_side;
    // A soft block may be larger than its least size, and so reach a far edge from further away.
    if (design_.blocks[block].soft) movable_edges.sides &= left_side | bottom_side;
    for (const Orient orient : all_orients) {
      if (!limit.orients.contains(orient)) continue;
      const Size size = oriented(least_size(block), orient);
      const Rect range = movable_edges.corner_range(size, orient, constraints_.frame());

      if (range.is_inverted() || is_blocked(block, intersection(Rect::at(range.low(), size),
                                                                Rect::at(range.high(), size))))
        continue;
      const Rect covered = intersection(limit.footprint({Rect::at(range.low(), size), orient}),
                                        limit.footprint({Rect::at(range.high(), size), orient}));
      certain = intersection(certain.value_or(covered), covered);
      if (!certain->has_area()) return {};
    }
    if (!certain) {
      BlockBounds bare = limit;
      bare.halo = {};
      const auto fits_bare = [&](Orient orient) {
        return limit.orients.contains(orient) &&
               !bare.corner_range(oriented(least_size(block), orient), orient, constraints_.frame())
                    .is_inverted();
      };
      if (limits_.keepouts.empty() && constraints_.outline &&
          std::ranges::any_of(all_orients, fits_bare))
        refuse({block}, fmt::format("block '{}', {}, would fit in {}, but its halo does not",
                                    design_.blocks[block].name,
                                    units_.text(design_.blocks[block].size), frame_text()));
      if (design_.blocks[block].is_outside_core)
        refuse({block}, fmt::format("block '{}' is fixed on a seal ring or a keep-out",
                                    design_.blocks[block].name));
      const bool has_rules = limit.is_confined() || limit.orients.empty() ||
                             limit.halo != Margins{} || !limits_.keepouts.empty();
      refuse({block},
             fmt::format("block '{}', {}, {}", design_.blocks[block].name,
                         units_.text(design_.blocks[block].size),
                         has_rules ? "has no position that meets all its rules" +
                                         (constraints_.outline ? " in " + frame_text() : "")
                                   : "does not fit in " + frame_text()));
    }
    return *certain;
  }

  std::string frame_text() const {
    return constraints_.outline ? (design_.chip ? "the core, " : "the outline, ") +
                                      units_.text(constraints_.outline->size())
                                : "a strip of width " + units_.text(constraints_.frame().width());
  }

  const Design& design_;
  const Constraints& constraints_;
  const Units& units_ = design_.units;
  PlacementBounds limits_;
};

}  // namespace

void refuse_conflicts(const Design& design, const Constraints& constraints) {
  ConflictFinder(design, constraints).run();
}

}  // namespace quoin
