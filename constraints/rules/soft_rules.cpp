#include "constraints/rules/soft_rules.hpp"

#include "constraints/feasibility/conflicts.hpp"

namespace quoin {
namespace {

/// Up to this many rules are tested against each other in pairs.
constexpr std::size_t most_paired_rules = 64;

std::vector<Rule> hard_copies(const Design& design, const Constraints& constraints) {
  std::vector<Rule> copies;
  PlacementBounds scratch{std::vector<BlockBounds>(design.blocks.size())};
  for (const Rule& rule : constraints.rules) {
    if (!rule.soft) continue;
    scratch.relative_constraints.clear();
    std::visit([&](const auto& kind) { kind.impose(rule.blocks, scratch); }, rule.kind);
    if (!scratch.relative_constraints.empty()) continue;
    const auto* region = std::get_if<Region>(&rule.kind);
    if (rule.blocks.empty() || (region != nullptr && region->is_fence)) {
      copies.push_back({rule.kind, rule.blocks, false, rule.origin});
      continue;
    }
    for (const int block : rule.blocks) copies.push_back({rule.kind, {block}, false, rule.origin});
  }
  return copies;
}

bool is_in_conflict(const Design& design, const Constraints& constraints,
                    std::span<const Rule> more) {
  try {
    refuse_conflicts(design, with_rules(constraints, more));
    return false;
  } catch (const Infeasible&) {
    return true;
  }
}

/// A rule that bars two others should give way to them.
void sort_by_conflicts(const Design& design, const Constraints& constraints,
                       std::vector<Rule>& rules) {
  std::vector<std::pair<int, Rule>> counted;
  for (Rule& rule : rules) {
    int count = 0;
    for (auto& [others_count, other] : counted) {
      const int clash = is_in_conflict(design, constraints, std::array{rule, other}) ? 1 : 0;
      count += clash;
      others_count += clash;
    }
    counted.emplace_back(count, std::move(rule));
  }
  std::ranges::stable_sort(counted, {}, &std::pair<int, Rule>::first);
  std::ranges::transform(counted, rules.begin(), &std::pair<int, Rule>::second);
}

void admit(const Design& design, std::span<const Rule> rules, Constraints& admitted) {
  if (!is_in_conflict(design, admitted, rules)) {
    admitted.rules.insert(admitted.rules.end(), rules.begin(), rules.end());
  } else if (rules.size() > 1) {
    admit(design, rules.first(rules.size() / 2), admitted);
    admit(design, rules.subspan(rules.size() / 2), admitted);
  }
}

}  // namespace

std::vector<Rule> attainable_soft_rules(const Design& design, const Constraints& constraints) {
  std::vector<Rule> rules = hard_copies(design, constraints);
  if (rules.empty() || !is_in_conflict(design, constraints, rules)) return rules;
  if (rules.size() <= most_paired_rules) sort_by_conflicts(design, constraints, rules);
  Constraints admitted = constraints;
  admit(design, rules, admitted);
  return {admitted.rules.begin() + std::ssize(constraints.rules), admitted.rules.end()};
}

Constraints with_rules(Constraints constraints, std::span<const Rule> more) {
  constraints.rules.insert(constraints.rules.end(), more.begin(), more.end());
  return constraints;
}

}  // namespace quoin
