#include "placers/chip/timing/budgets.hpp"

namespace quoin {

Budgets::Budgets(const Timer& timer, const Wiring& wiring)
    : graph_(timer.graph()),
      estimate_(timer.analyze(wiring, Detail::nodes)),
      stage_of_net_(graph_.is_clock_net.size(), -1) {
  for (int index = 0; const TimingGraph::Stage& stage : graph_.stages)
    stage_of_net_[stage.net] = index++;
}

NetBudget Budgets::of(NetId net) const {
  NetBudget budget;
  const std::vector<int>& stages = graph_.stage_of_node;
  const auto [first, last] =
      std::equal_range(stages.begin(), stages.end(), stage_of_net_[net.index()]);
  for (auto node = first - stages.begin(); node < last - stages.begin(); ++node) {
    const auto& [arrival, required, remaining] = estimate_.nodes[node];
    const auto& [launch, progress] = graph_.tags[graph_.tag_of_node[node]];
    if (arrival == unreached || launch.is_clock) continue;
    if (required == unconstrained) {
      for (const auto& [exception, throughs] : progress) budget.unchecked.insert(exception);
      continue;
    }
    // Along a path this grows by at least each part's delay, if the path has slack.
    const float before = std::max(arrival, 0.0F);
    const float share = before > 0 ? before / (before + std::max(remaining, 0.0F)) : 0;
    const float time = arrival + share * (required - arrival);
    if (budget.times.empty()) budget.common_progress = {progress.begin(), progress.end()};
    std::erase_if(budget.common_progress, [&, &progress = progress](const auto& step) {
      return !std::ranges::binary_search(progress, step);
    });
    budget.some_progress.insert(progress.begin(), progress.end());
    float& known = budget.times.try_emplace(launch.clock, time).first->second;
    known = std::min(known, time);
  }
  for (const auto& [exception, throughs] : budget.some_progress) budget.unchecked.erase(exception);
  return budget;
}

float Budgets::slew(NetId net) const {
  const int stage = stage_of_net_[net.index()];
  return stage < 0 ? 0 : std::ranges::max(estimate_.delays.slews[stage]);
}

}  // namespace quoin
