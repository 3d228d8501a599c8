#include "placers/packing/corner/corners.hpp"

#include <set>
#include <tuple>

#include "placers/common/parallel.hpp"
#include "placers/packing/corner/configuration.hpp"

namespace quoin {
namespace {

using Action = Configuration::Action;

Filling finish_greedily(Configuration configuration, double work_before, const Budget& budget) {
  while (const std::optional<Action> action = configuration.best_action()) {
    configuration.apply(*action);
    if (configuration.layout().size() % 64 == 0 && budget.expired()) break;
  }
  return {configuration.layout(), configuration.work() - work_before};
}

/// A piece that fills a gap is listed by each of the gap's corners, with the same outcome.
std::vector<Action> distinct_actions(const Configuration& configuration) {
  std::vector<Action> actions = configuration.actions();
  std::set<std::tuple<int, Coord, Coord, Coord>> seen;
  std::erase_if(actions, [&](const Action& action) {
    return !seen.emplace(action.kind, action.box.left, action.box.bottom, action.box.right).second;
  });
  return actions;
}

}  // namespace

Filling pack_a0(const BoxTask& task, const Budget& budget) {
  return finish_greedily(Configuration(task), 0, budget);
}

Filling pack_a1(const BoxTask& task, const Budget& budget) {
  Configuration configuration(task);
  Filling best = finish_greedily(configuration, 0, budget);
  Pace pace(budget);
  const auto is_perfect = [&] {
    return best.layout.size() == task.pieces.size() || area_of(best.layout) == task.box.area();
  };
  const std::size_t batch_size = 8 * budget.workers();
  for (std::vector<Action> actions;
       !is_perfect() && !(actions = distinct_actions(configuration)).empty();) {
    std::pair<Area, Area> most_benefit{-1, 0};
    Action chosen;
    for (std::size_t first = 0; first < actions.size(); first += batch_size) {
      const auto batch =
          std::span(actions).subspan(first, std::min(batch_size, actions.size() - first));
      std::vector<Filling> ends(batch.size());
      for_each_in_parallel(static_cast<int>(batch.size()), [&](int index) {
        if (budget.expired()) return;
        Configuration ahead = configuration;
        ahead.apply(batch[index]);
        ends[index] = finish_greedily(std::move(ahead), configuration.work(), budget);
      });
      double work = 0;
      for (std::size_t index = 0; index < batch.size(); ++index) {
        const std::pair benefit(area_of(ends[index].layout), -batch[index].remoteness());
        if (benefit > most_benefit)
          std::tie(most_benefit, chosen) = std::pair(benefit, batch[index]);
        if (benefit.first > area_of(best.layout)) best.layout = std::move(ends[index].layout);
        work += ends[index].work;
      }
      best.work += work;
      best.evaluations += std::ssize(batch);
      if (is_perfect() || !pace.step(work)) return best;
    }
    configuration.apply(chosen);
  }
  return best;
}

}  // namespace quoin
