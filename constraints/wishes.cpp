#include "constraints/wishes.hpp"

#include "constraints/conflicts.hpp"

namespace quoin {

std::optional<Constraints> with_wishes_granted(const Design& design,
                                               const Constraints& constraints) {
  Constraints granted = constraints;
  bool has_changed = false;
  Limits scratch{std::vector<BlockLimits>(design.blocks.size())};
  for (Rule& rule : granted.rules) {
    if (!rule.soft) continue;
    scratch.ties.clear();
    std::visit([&](const auto& kind) { kind.impose(rule.blocks, scratch); }, rule.kind);
    if (!scratch.ties.empty()) continue;
    try {
      rule.soft = false;
      refuse_conflicts(design, granted);
      has_changed = true;
    } catch (const Infeasible&) {
      rule.soft = true;
    }
  }
  return has_changed ? std::optional(granted) : std::nullopt;
}

}  // namespace quoin
