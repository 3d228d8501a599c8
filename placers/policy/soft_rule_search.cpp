#include "placers/policy/soft_rule_search.hpp"

#include <deque>

#include "constraints/check/checker.hpp"
#include "constraints/rules/soft_rules.hpp"
#include "placers/legalize/incumbent.hpp"

namespace quoin {
namespace {

struct SoftRulePolicy {
  /// For a run with all of them, and then of the rest for the short runs that sort them out.
  double all_rules_share = Tuned("soft_rule_policy.all_rules_share", 0.6);
  double trials_share = Tuned("soft_rule_policy.trials_share", 0.6);
  int most_trials = Tuned("soft_rule_policy.most_trials", 24);
};
const SoftRulePolicy soft_rule_policy;

}  // namespace

Outcome place_with_soft_rules(const Problem& problem, Budget budget,
                              const std::function<Outcome(const Problem&, Budget)>& place) {
  const std::vector<Rule> wanted = attainable_soft_rules(problem.design, problem.constraints);
  if (wanted.empty()) return place(problem, std::move(budget));

  Incumbent best(problem);
  Constraints granted = problem.constraints;
  const auto try_to_grant = [&](std::span<const Rule> rules, Budget part) {
    Constraints trial = with_rules(granted, rules);
    Outcome outcome = place(problem.under(trial), std::move(part));
    const bool is_met = check(problem.design, trial, outcome.placement).legal();
    best.repair_and_offer(std::move(outcome));
    if (is_met) granted = std::move(trial);
    return is_met;
  };
  if (try_to_grant(wanted, budget.take(soft_rule_policy.all_rules_share))) return best.best();

  // A group that fails is halved, until the rules that are to blame stand alone.
  std::deque<std::span<const Rule>> groups;
  const auto halve = [&](std::span<const Rule> group) {
    if (group.size() > 1)
      groups.insert(groups.end(), {group.first(group.size() / 2), group.subspan(group.size() / 2)});
  };
  halve(wanted);
  const int most = std::min(soft_rule_policy.most_trials, 2 * static_cast<int>(wanted.size()) - 2);
  Budget trials = budget.take(most > 0 ? soft_rule_policy.trials_share : 0);
  for (int left = most; left > 0 && !groups.empty() && !trials.expired();
       --left, groups.pop_front()) {
    if (!try_to_grant(groups.front(), trials.take(1.0 / left))) halve(groups.front());
  }
  if (!best.is_legal() || !budget.expired()) try_to_grant({}, budget);
  return best.best();
}

}  // namespace quoin
