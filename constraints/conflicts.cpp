#include "constraints/conflicts.hpp"

#include <fmt/format.h>

#include "constraints/overlaps.hpp"

namespace quoin {
namespace {

class ConflictFinder {
 public:
  ConflictFinder(const Design& design, const Constraints& constraints)
      : design_(design), constraints_(constraints), limits_(limits_of(design, constraints)) {}

  void run() const {
    require_enough_area();
    std::vector<Rect> cores;
    cores.reserve(design_.blocks.size());
    for (int block = 0; block < design_.block_count(); ++block) cores.push_back(core_of(block));
    for (const auto& [a, b] : overlapping_pairs(cores, 1)) {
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

  void require_enough_area() const {
    if (!constraints_.outline || design_.block_area() <= constraints_.outline->area()) return;
    refuse({}, fmt::format("the outline, {}, has an area of {:.10g}, but the blocks need {:.10g}",
                           units_.text(constraints_.outline->size()),
                           units_.area_to_input(constraints_.outline->area()),
                           units_.area_to_input(design_.block_area())));
  }

  /// A size that every shape of the block is at least as wide and as high as.
  Size least_size(int index) const {
    const Block& block = design_.blocks[index];
    if (!block.soft) return block.size;
    return limits_.blocks[index].shape.value_or(
        Size{block.soft->with_width(0).width, block.soft->with_width(max_coord).height});
  }

  /// The part of the plane that a block covers in every position that it may take.
  Rect core_of(int block) const {
    const BlockLimits& limit = limits_.blocks[block];
    std::optional<Rect> core;
    for (const Orient orient : all_orients) {
      if (!limit.orients.contains(orient)) continue;
      const Size size = oriented(least_size(block), orient);
      const Rect range = limit.corner_range(size, orient, constraints_.frame());
      if (range.is_inverted()) continue;
      const Rect covered = intersection(limit.footprint({Rect::at(range.low(), size), orient}),
                                        limit.footprint({Rect::at(range.high(), size), orient}));
      core = intersection(core.value_or(covered), covered);
    }
    if (!core) {
      const bool has_rules = limit.is_confined() || limit.orients.empty();
      refuse({block}, fmt::format("block '{}', {}, {}", design_.blocks[block].name,
                                  units_.text(design_.blocks[block].size),
                                  has_rules ? "has no position that meets all its rules"
                                            : "does not fit in " + frame_text()));
    }
    return *core;
  }

  std::string frame_text() const {
    return constraints_.outline ? "the outline, " + units_.text(constraints_.outline->size())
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
