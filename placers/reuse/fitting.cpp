#include "placers/reuse/fitting.hpp"

#include "constraints/check/checker.hpp"
#include "floorplan/chip/ring_layout.hpp"
#include "placers/chip/macros/arrangement_judge.hpp"
#include "placers/chip/macros/macro_legalizer.hpp"
#include "placers/chip/macros/proposer.hpp"
#include "placers/common/parallel.hpp"
#include "placers/legalize/legalize.hpp"
#include "placers/legalize/track_alignment.hpp"
#include "placers/policy/nearest_legal.hpp"

namespace quoin {
namespace {

struct FittingParameters {
  /// Of macros, and of pairs of neighbours, that are tried for making way.
  std::size_t most_evictions = Tuned("fitting.most_evictions", 200);
  int fresh_starts = Tuned("fitting.fresh_starts", 3);
};
const FittingParameters fitting;

PlacedBlock in_the_middle(const Problem& problem, int block) {
  const OrientSet orients = problem.limits.blocks[block].orients;
  const Orient orient = orients.with_turn(false).empty() ? orients[0] : orients.with_turn(false)[0];
  const RealPoint middle = problem.has_outline() ? problem.frame.center() : RealPoint{};
  const Size size = oriented(problem.design.blocks[block].size, orient);
  return {
      Rect::at({std::llround(middle.x) - size.width / 2, std::llround(middle.y) - size.height / 2},
               size),
      orient};
}

/// Each macro alone, and then each with one that it nearly touches; the smallest first.
std::vector<std::vector<int>> eviction_choices(const Problem& problem, const Macros& macros) {
  std::vector<std::vector<int>> choices;
  const auto may_go = [&](int macro) {
    return macros[macro].placed && !problem.limits.blocks[macro].is_pinned();
  };
  for (int a = 0; a < problem.size(); ++a) {
    if (may_go(a)) choices.push_back({a});
    for (int b = 0; may_go(a) && b < a; ++b) {
      if (may_go(b) && overlap(grown(macros[a].box, macros[a].box.size().shorter()), macros[b].box))
        choices.insert(choices.end(), {{a, b}, {b, a}});
    }
  }
  std::ranges::stable_sort(choices, {}, [&](const std::vector<int>& choice) {
    return std::pair(choice.size(),
                     macros[choice.front()].box.area() + macros[choice.back()].box.area());
  });
  choices.resize(std::min(choices.size(), fitting.most_evictions));
  return choices;
}

/// Where there is no room for it, one or two others make way if that helps.
std::optional<Macros> with_macro(const Problem& problem, const PinChannels& channels,
                                 const Macros& macros, int added) {
  const auto without = [&](const std::vector<int>& evicted,
                           bool goes_first) -> std::optional<Macros> {
    Macros others = macros;
    for (const int macro : evicted) others[macro].placed = false;
    PlacedBlock goal = in_the_middle(problem, added);
    if (!evicted.empty()) goal.box = Rect::at(macros[evicted[0]].box.low(), goal.box.size());
    MacroLegalizer legalizer(problem, channels, others, {});
    const auto goes_back = [&](int macro) { return legalizer.insert(macro, macros[macro]); };
    const bool fits = (!goes_first || legalizer.insert(added, goal)) &&
                      std::ranges::all_of(evicted, goes_back) &&
                      (goes_first || legalizer.insert(added, goal));
    return fits ? std::optional(legalizer.macros()) : std::nullopt;
  };
  std::optional<Macros> best = without({}, true);
  std::size_t evicted_count = 0;
  for (const std::vector<int>& evicted :
       best ? std::vector<std::vector<int>>() : eviction_choices(problem, macros)) {
    if (best && evicted.size() > evicted_count) break;
    for (const bool goes_first : {true, false}) {
      const std::optional<Macros> found = without(evicted, goes_first);
      if (!found || (best && movement({macros}, {*found}) >= movement({macros}, {*best}))) continue;
      best = found;
      evicted_count = evicted.size();
    }
  }
  return best;
}

Placement with_all_blocks(const Problem& problem, Placement placement) {
  std::vector<int> added;
  std::vector<int> kept;
  for (int block = 0; block < problem.size(); ++block)
    (placement.blocks[block].placed ? kept : added).push_back(block);
  std::ranges::stable_sort(added, std::greater(),
                           [&](int block) { return problem.design.blocks[block].area(); });
  if (problem.design.chip && !added.empty()) {
    const PinChannels channels(problem);
    for (const int macro : added)
      placement.blocks =
          with_macro(problem, channels, placement.blocks, macro).value_or(placement.blocks);
  }
  for (const int block : added) {
    if (!placement.blocks[block].placed) placement.blocks[block] = in_the_middle(problem, block);
  }
  if (problem.design.chip || added.empty()) return placement;
  // Only where no free place is left do the others make way.
  const Constraints held = holding(problem, placement, kept);
  const Placement among = legalized(problem.under(held), placement, OnJam::give_up);
  return check(problem.design, held, among).legal() ? among : placement;
}

}  // namespace

Placement with_present_sizes(const Problem& problem, Placement placement) {
  for (int index = 0; index < problem.size(); ++index) {
    const Block& block = problem.design.blocks[index];
    PlacedBlock& placed = placement.blocks[index];
    if (!placed.placed || block.soft || placed.shape() == block.size) continue;
    const Size size = oriented(block.size, placed.orient);
    Point corner = placed.box.low();
    for (const Axis axis : both_axes) {
      if (problem.has_outline() && placed.box.center()[axis] > problem.frame.center()[axis])
        corner[axis] = placed.box.high()[axis] - size[axis];
    }
    placed.box = Rect::at(corner, size);
  }
  return placement;
}

Placement fitted(const Problem& problem, const Placement& kept, const Placement& earlier) {
  Placement legal = nearest_legal(problem, with_all_blocks(problem, kept)).placement;
  if (!problem.design.chip || legal.blocks == earlier.blocks) return legal;
  std::vector<int> unmoved;
  for (int macro = 0; macro < problem.size(); ++macro) {
    if (legal.blocks[macro] == earlier.blocks[macro]) unmoved.push_back(macro);
  }
  const Constraints held = holding(problem, legal, unmoved);
  legal.blocks = aligned_to_tracks(problem.under(held), {legal.blocks}).blocks;
  // That may have taken one from under its straps.
  return nearest_legal(problem, legal).placement;
}

Constraints holding(const Problem& problem, const Placement& placement,
                    std::span<const int> blocks) {
  Constraints constraints = problem.constraints;
  for (const int block : blocks) {
    if (problem.limits.blocks[block].is_given) continue;
    const PlacedBlock& placed = placement.blocks[block];
    Fixed fixed{placed.box.low(), placed.orient};
    if (problem.design.blocks[block].soft) fixed.size = placed.box.size();
    constraints.rules.push_back({fixed, {block}});
  }
  return constraints;
}

std::vector<PadRule> holding_pads(const Design& design, const Placement& placement) {
  std::vector<PadRule> rules;
  if (!has_open_ring(design)) return rules;
  for (int side = 0; const std::vector<CellId>& pads : pads_by_side(design, placement)) {
    const Axis along = along_side(side);
    for (const CellId pad : pads) {
      const Rect& box = placement.cells[pad].box;
      if (ring_of(design)->pad(pad)->is_loose)
        rules.push_back({{ring_sides[side], box.low()[along], box.high()[along]}, {pad}});
    }
    ++side;
  }
  return rules;
}

double saving_by_fresh_starts(const Problem& problem, const Placement& macros,
                              const Budget& budget) {
  if (!TrackSupply(problem).has_layers() || problem.size() == 0 || budget.expired()) return 0;
  const Estimator estimator(problem);
  const Proposer proposer(problem, estimator);
  const ArrangementJudge judge(problem, estimator, 1);
  std::vector<double> costs(1 + fitting.fresh_starts);
  for_each_in_parallel(static_cast<int>(costs.size()), [&](int index) {
    if (budget.expired()) return;
    Worker worker(budget, index + 1);
    const Arrangement judged = judge.evaluate(
        index == 0 ? macros.blocks : proposer.start(index - 1, nullptr, worker), {}, worker);
    costs[index] = judged.violations == 0 ? judged.cost : ArrangementJudge::no_cost;
  });
  return budget.expired() || costs[0] >= ArrangementJudge::no_cost
             ? 0
             : 1 - std::ranges::min(costs) / costs[0];
}

}  // namespace quoin
