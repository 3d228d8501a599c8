#include "placers/placer.hpp"

#include <cmath>

#include <fmt/format.h>

#include "placers/auto/auto.hpp"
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
  if (problem.size() == 0) return {{}, std::string(name), true};
  return placer->place(problem, std::move(budget));
}

Budget budget_for_effort(const Problem& problem, int effort, std::uint64_t seed) {
  const double work = 0.15 * std::pow(problem.size(), 0.8) * std::exp2(effort - default_effort);
  const int lanes = 2 << std::max(0, (effort - default_effort + 1) / 2);
  return Budget::of_work(work, lanes, seed);
}

}  // namespace quoin
