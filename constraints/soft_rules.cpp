#include "constraints/soft_rules.hpp"

#include "constraints/conflicts.hpp"

namespace quoin {

std::optional<Constraints> with_soft_rules_hardened(const Design& design,
                                                    const Constraints& constraints) {
  Constraints hardened = constraints;
  bool has_changed = false;
  Limits scratch{std::vector<BlockLimits>(design.blocks.size())};
  for (Rule& rule : hardened.rules) {
    if (!rule.soft) continue;
    scratch.relative_constraints.clear();
    std::visit([&](const auto& kind) { kind.impose(rule.blocks, scratch); }, rule.kind);
    if (!scratch.relative_constraints.empty()) continue;
    try {
      rule.soft = false;
      refuse_conflicts(design, hardened);
      has_changed = true;
    } catch (const Infeasible&) {
      rule.soft = true;
    }
  }
  return has_changed ? std::optional(hardened) : std::nullopt;
}

}  // namespace quoin
