#include "constraints/conflicts.hpp"

#include <fmt/format.h>

#include "constraints/overlaps.hpp"
#include "floorplan/region.hpp"

namespace quoin {
namespace {

class ConflictFinder {
 public:
  ConflictFinder(const Design& design, const Constraints& constraints)
      : design_(design), constraints_(constraints), limits_(limits_of(design, constraints)) {}

  void run() const {
    std::vector<Rect> cores;
    cores.reserve(design_.blocks.size());
    for (int block = 0; block < design_.block_count(); ++block) cores.push_back(core_of(block));
    require_enough_area(cores);
    for (const auto& [a, b] : overlapping_pairs(cores, 1'000'000)) {
      if (design_.blocks[a].fixed && design_.blocks[b].fixed) continue;
      refuse({a, b}, fmt::format("blocks '{}' and '{}' overlap wherever their rules let them be",
                                 design_.blocks[a].name, design_.blocks[b].name));
    }
  }

 private:
  /// Points at the first hard rule on these blocks, and lists them all.
  [[noreturn]] void refuse(const std::vector<int>& blocks, std::string cause) const {
    std::vector<std::string> rules;
    Origin first;
    for (const Rule& rule : constraints_.rules) {
      if (rule.soft || rule.origin.file.empty()) continue;
      if (std::ranges::find_first_of(rule.blocks, blocks) == rule.blocks.end()) continue;
      if (rules.empty()) first = rule.origin;
      rules.push_back(fmt::format("{} at {}", rule.name(), rule.origin.text()));
    }
    if (!rules.empty()) cause += fmt::format(" ({})", fmt::join(rules, ", "));
    throw Infeasible(first, cause);
  }

  void require_enough_area(const std::vector<Rect>& cores) const {
    if (!constraints_.outline || constraints_.allows_leftovers) return;
    std::vector<Rect> taken;
    for (const Keepout& keepout : limits_.keepouts) {
      if (keepout.binds.empty()) taken.push_back(keepout.box);
    }
    // A halo may lie on a blockage, so halos count only where there is none.
    const bool halos_count = taken.empty();
    double needed = 0;
    for (int block = 0; block < design_.block_count(); ++block) {
      const Block& of = design_.blocks[block];
      if (of.fixed) {
        taken.push_back(grown(
            cores[block], -oriented(limits_.blocks[block].halo, limits_.blocks[block].orients[0])));
      } else {
        const Size size = limits_.blocks[block].footprint({Rect::at({}, of.size)}).size();
        needed += halos_count && !of.soft
                      ? static_cast<double>(size.width) * static_cast<double>(size.height)
                      : static_cast<double>(of.area());
      }
    }
    if (needed == 0) return;
    for (const Cell& cell : design_.cells)
      needed += cell.fixed ? 0 : static_cast<double>(cell.size.area());
    const auto free = static_cast<double>(total_area(uncovered(*constraints_.outline, taken)));
    if (needed <= free) return;
    refuse({}, fmt::format("{} has a free area of {:.10g}, but the {} need {:.10g}",
                           frame_text() + ",", units_.area_to_input(free),
                           design_.cells.empty() ? "blocks" : "macros and cells",
                           units_.area_to_input(needed)));
  }

  /// A size that every shape of the block is at least as wide and as high as.
  Size least_size(int index) const {
    const Block& block = design_.blocks[index];
    if (!block.soft) return block.size;
    return limits_.blocks[index].shape.value_or(
        Size{block.soft->with_width(0).width, block.soft->with_width(max_coord).height});
  }

  void require_a_bin(int block) const {
    const BlockLimits& limit = limits_.blocks[block];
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
    return !design_.blocks[block].fixed && box.has_area() &&
           std::ranges::any_of(limits_.keepouts, [&](const Keepout& keepout) {
             return keepout.applies_to(block) && overlap(box, keepout.box);
           });
  }

  /// The part of the plane that a block covers in every position that it may take.
  Rect core_of(int block) const {
    const BlockLimits& limit = limits_.blocks[block];
    if (constraints_.allows_leftovers && !limit.is_confined()) return {};
    if (!constraints_.bins.empty()) require_a_bin(block);
    std::optional<Rect> core;
    for (const Orient orient : all_orients) {
      if (!limit.orients.contains(orient)) continue;
      const Size size = oriented(least_size(block), orient);
      const Rect range = limit.corner_range(size, orient, constraints_.frame());
      if (range.is_inverted() || is_blocked(block, intersection(Rect::at(range.low(), size),
                                                                Rect::at(range.high(), size))))
        continue;
      const Rect covered = intersection(limit.footprint({Rect::at(range.low(), size), orient}),
                                        limit.footprint({Rect::at(range.high(), size), orient}));
      core = intersection(core.value_or(covered), covered);
      if (!core->has_area()) return {};
    }
    if (!core) {
      const bool has_rules = limit.is_confined() || limit.orients.empty() ||
                             limit.halo != Margins{} || !limits_.keepouts.empty();
      refuse({block},
             fmt::format("block '{}', {}, {}", design_.blocks[block].name,
                         units_.text(design_.blocks[block].size),
                         has_rules ? "has no position that meets all its rules" +
                                         (constraints_.outline ? " in " + frame_text() : "")
                                   : "does not fit in " + frame_text()));
    }
    return *core;
  }

  std::string frame_text() const {
    return constraints_.outline ? (design_.chip ? "the core, " : "the outline, ") +
                                      units_.text(constraints_.outline->size())
                                : "a strip of width " + units_.text(constraints_.frame().width());
  }

  const Design& design_;
  const Constraints& constraints_;
  const Units& units_ = design_.units;
  Limits limits_;
};

}  // namespace

void refuse_conflicts(const Design& design, const Constraints& constraints) {
  ConflictFinder(design, constraints).run();
}

}  // namespace quoin
