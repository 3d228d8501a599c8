#include "placers/placer.hpp"

#include <cmath>

#include <fmt/format.h>

#include "placers/auto/auto.hpp"
#include "placers/chip/chip.hpp"
#include "placers/search/incumbent.hpp"
#include "placers/seminorm/seminorm.hpp"

namespace quoin {
namespace {

struct Placer {
  std::string_view name;
  Outcome (*place)(const Problem&, Budget);
};

constexpr std::array placers{
    Placer{"auto", place_auto},
    Placer{"seminorm", place_seminorm},
};

/// Channels are wide enough for sure if each block keeps half of one around it.
Problem with_open_channels(Problem problem) {
  const Coord half = (problem.constraints.min_channel + 1) / 2;
  if (problem.constraints.outline) problem.frame = grown(problem.frame, -half);
  for (BlockLimits& limits : problem.limits.blocks) limits.halo = limits.halo + half;
  return problem;
}

Outcome place_blocks(const Placer& placer, const Problem& problem, Budget budget) {
  if (problem.size() == 0) return {{}, std::string(placer.name), true};
  if (problem.constraints.min_channel == 0) return placer.place(problem, std::move(budget));
  // Closing the channels afterwards is denser, but may fail where leaving them all open would not.
  Incumbent best(problem);
  best.offer(placer.place(problem, budget.take(0.7)));
  if (!best.is_legal()) best.offer(placer.place(with_open_channels(problem), budget));
  return best.best();
}

}  // namespace

std::vector<std::string_view> placer_names() {
  std::vector<std::string_view> names;
  names.reserve(placers.size());
  for (const Placer& placer : placers) names.push_back(placer.name);
  return names;
}

Outcome run_placer(std::string_view name, const Problem& problem, Budget budget) {
  const auto* const placer = std::ranges::find(placers, name, &Placer::name);
  if (placer == placers.end()) throw InputError(fmt::format("there is no placer '{}'", name));
  if (!problem.design.chip) return place_blocks(*placer, problem, std::move(budget));
  const auto place_macros = [&](const Problem& macros, Budget part) {
    return place_blocks(*placer, macros, std::move(part));
  };
  return place_chip(problem, std::move(budget), place_macros,
                    name != "auto" || problem.design.cells.empty());
}

Budget budget_for_effort(const Problem& problem, int effort, std::uint64_t seed) {
  const double work = (0.15 * std::pow(problem.size(), 0.8) +
                       5e-4 * static_cast<double>(problem.design.cells.size())) *
                      std::exp2(effort - default_effort);
  const int lanes = 2 << std::max(0, (effort - default_effort + 1) / 2);
  return Budget::of_work(work, lanes, seed);
}

}  // namespace quoin
