#include "flows/run/reuse.hpp"

#include <fmt/format.h>

#include "constraints/check/pin_checks.hpp"
#include "constraints/feasibility/conflicts.hpp"
#include "floorplan/chip/ring_layout.hpp"
#include "flows/load/kept_pinout.hpp"
#include "flows/load/ring_floor.hpp"
#include "parsers/lefdef/def_circuit.hpp"
#include "placers/common/parallel.hpp"
#include "placers/policy/placer.hpp"
#include "placers/reuse/fitting.hpp"
#include "placers/reuse/matching.hpp"
#include "placers/reuse/stretching.hpp"

namespace quoin {
namespace {

struct ReuseParameters {
  /// The share by which the area of a die may differ from what `--utilization` gives: if that
  /// option is as it was, and if the file does not say.
  double known_play = 0.15;
  double unknown_play = 0.03;
  /// A core may have had to grow for its partitions.
  double partitions_play = 0.5;
  /// In steps of `--effort`, for the blocks that are new.
  int less_effort = 4;
  /// Under this share of the cost, a fresh search is not worth moving everything for.
  double notable_saving = 0.1;
  /// A file that has under this share of the blocks by name, and mostly others, is another
  /// design's.
  double least_shared = 0.25;
};
constexpr ReuseParameters reusing;

/// Pins stay where they are still in order. The others are left to the search.
void keep_pins(const Placement& earlier, Result& result) {
  Placement& given = result.outcome.placement;
  given.terminals = earlier.terminals;
  if (given.terminals.empty()) return;
  for (std::optional<PlacedTerminal>& pin : given.terminals) {
    if (pin && !pin->layer) pin.reset();
  }
  for (const PadPort& port :
       ring_of(result.design) != nullptr ? ring_of(result.design)->ports : std::vector<PadPort>())
    given.terminals[port.terminal].reset();
  for (const TerminalId pin : misplaced_pins(result.design, result.constraints, given))
    given.terminals[pin].reset();
}

std::string_view reason_for_move(const Problem& problem, const EarlierPlacement& earlier,
                                 const Placement& before, const Verdict& verdict_before,
                                 int block) {
  if (!problem.design.blocks[block].soft &&
      before.blocks[block].shape() != problem.design.blocks[block].size)
    return "its size has changed";
  if (earlier.core && problem.has_outline() && *earlier.core != problem.frame)
    return "the core has changed";
  for (const Violation& violation : verdict_before.violations) {
    if (std::ranges::count(violation.blocks, block) > 0)
      return violation.kind == "overlap" ? "it overlapped another" : "it broke a rule";
  }
  return verdict_before.legal() ? "the power grid missed it or a channel"
                                : "it made way for another";
}

void note_moves(const Problem& problem, const Placement& before, const Placement& after,
                Result& result) {
  const Verdict verdict =
      check(problem.design, problem.constraints, {with_present_sizes(problem, before).blocks});
  for (int block = 0; block < problem.size(); ++block) {
    const PlacedBlock& was = before.blocks[block];
    const PlacedBlock& is = after.blocks[block];
    if (!was.placed || (was.box.low() == is.box.low() && was.orient == is.orient)) continue;
    result.changes->moved.push_back(
        {block, was,
         std::string(reason_for_move(problem, *result.earlier, before, verdict, block))});
  }
}

/// The earlier margins, widened for pads that lie further in and for the power ring.
std::array<double, 4> kept_margins(const Rect& core, Size die, const Result& result) {
  Margins margins = margins_between(core, Rect::at({}, die));
  if (const std::optional<Coord> offset = earlier_pad_offset(result.design, *result.earlier))
    margins = margins +
              std::max<Coord>(0, ring_of(result.design)->outer.left - result.die().left - *offset);
  return in_microns(widest(margins, margins_for_power_ring(result)), result.design.units);
}

/// Tries first with the new blocks free, and then with them where they merely fit.
Found search_held(const SearchOptions& options, const Problem& problem, const Placement& placement,
                  const Observer& observer, Communicator& ranks, Clock::time_point start,
                  const Result& result) {
  std::vector<int> all(problem.size());
  std::iota(all.begin(), all.end(), 0);
  std::vector<int> old;
  std::ranges::set_difference(all, result.changes->added, std::back_inserter(old));
  SearchOptions brief = options;
  if (!options.seconds)
    brief.effort = std::max(1, options.effort.value_or(default_effort) - reusing.less_effort);
  for (const std::vector<int>* blocks : {&old, &all}) {
    if (!problem.design.chip && blocks->size() == all.size()) break;
    const Constraints held = holding(problem, placement, *blocks);
    try {
      Found found = search(brief, problem.under(held), observer, ranks, start);
      if (check(problem.design, held, found.outcomes[0].placement).legal()) return found;
    } catch (const Infeasible&) {
      continue;
    }
  }
  return {.outcomes = {{placement, "legalize"}}, .seed = options.seed};
}

}  // namespace

std::optional<Warning> doubt_about_earlier(const InputOptions& options, const Result& result) {
  if (!result.earlier) return std::nullopt;
  const EarlierPlacement& earlier = *result.earlier;
  std::ptrdiff_t shared = std::ranges::count_if(earlier.placement.blocks, &PlacedBlock::placed);
  std::ptrdiff_t foreign = 0;
  for (const int block : renamed_blocks(result.design, earlier)) ++(block >= 0 ? shared : foreign);
  if (foreign <= shared ||
      static_cast<double>(shared) >= reusing.least_shared * result.design.block_count())
    return std::nullopt;
  return Warning{{options.earlier.string()},
                 fmt::format("this placement shares almost nothing with the design: it has {} of "
                             "its {} blocks, and {} others; is it of another design?",
                             shared, result.design.blocks.size(), foreign)};
}

std::optional<FloorOptions> with_earlier_margins(const FloorOptions& options,
                                                 const Result& result) {
  if (!result.earlier || !result.def) return std::nullopt;
  const EarlierPlacement& earlier = *result.earlier;
  FloorOptions kept = options;
  const std::optional<Coord> offset = earlier_pad_offset(result.design, earlier);
  if (offset && !options.pad_offset) {
    kept.pad_offset = result.design.units.to_input(static_cast<double>(*offset));
    return kept;
  }
  if (!options.die || options.margins || !earlier.die || !earlier.core) return std::nullopt;
  kept.margins = kept_margins(*earlier.core, *earlier.die, result);
  return kept;
}

std::optional<FloorOptions> on_earlier_die(const FloorOptions& options, const Result& result) {
  if (!result.earlier || !result.earlier->die || !result.def || !result.def->is_from_netlist ||
      options.die || !options.die_corners.empty())
    return std::nullopt;
  const Size die = *result.earlier->die;
  if (options.utilization) {
    const std::optional<double>& asked = result.earlier->utilization;
    const Size own = result.die().size();
    const double play =
        !asked ? reusing.unknown_play
        : *asked == *options.utilization
            ? (result.partitions.empty() ? reusing.known_play : reusing.partitions_play)
            : 0;
    for (const Axis axis : both_axes) {
      if (std::abs(2 * std::log(static_cast<double>(own[axis]) / static_cast<double>(die[axis]))) >=
          play)
        return std::nullopt;
    }
  }
  const Units& units = result.design.units;
  const auto microns = [&](Coord length) { return units.to_input(static_cast<double>(length)); };
  FloorOptions kept = options;
  kept.utilization.reset();
  kept.die = {microns(die.width), microns(die.height)};
  if (const std::optional<Rect>& core = result.earlier->core; core && !options.margins)
    kept.margins = kept_margins(*core, die, result);
  return kept;
}

Placement matched_placement(Result& result) {
  const EarlierPlacement& earlier = *result.earlier;
  Placement placement = earlier.placement;
  Changes& changes = result.changes.emplace();
  for (std::size_t index = 0; const int block : renamed_blocks(result.design, earlier)) {
    const EarlierPlacement::Stray& stray = earlier.strays[index++];
    if (block < 0) {
      changes.removed.push_back(stray.name);
      continue;
    }
    PlacedBlock& placed = placement.blocks[block] = stray.placed;
    if (!placed.box.has_area())
      placed.box =
          Rect::at(placed.box.low(), oriented(result.design.blocks[block].size, placed.orient));
    changes.renamed.emplace_back(block, stray.name);
  }
  for (int block = 0; block < result.design.block_count(); ++block) {
    if (!placement.blocks[block].placed && !result.design.blocks[block].fixed)
      changes.added.push_back(block);
  }
  return placement;
}

Found search_from_earlier(const SearchOptions& options, const Problem& problem,
                          const Observer& observer, Communicator& ranks, Clock::time_point start,
                          Result& result) {
  refuse_conflicts(problem.design, problem.constraints);
  const Placement before = matched_placement(result);
  keep_pins(before, result);
  Placement kept =
      with_present_sizes(problem, {.blocks = before.blocks, .notches = before.notches});
  if (const std::optional<Rect>& core = result.earlier->core;
      core && problem.has_outline() && *core != problem.frame)
    kept = stretched_to_frame(problem, std::move(kept), *core);
  for (int block = 0; block < problem.size(); ++block) {
    if (const BlockBounds& limits = problem.limits.blocks[block]; limits.is_given)
      kept.blocks[block] = limits.pinned_place(problem.design.blocks[block].size);
  }
  const int threads = options.thread_count();
  with_threads(threads, [&] { kept = fitted(problem, kept, before); });

  const bool fits = check(problem.design, problem.constraints, kept).legal();
  Found found = fits ? search_held(options, problem, kept, observer, ranks, start, result)
                     : search(options, problem, observer, ranks, start);
  note_moves(problem, before, found.outcomes[0].placement, result);
  for (Changes::Move& move : result.changes->moved) {
    if (!fits) move.reason = "the earlier placement could not be made to fit";
  }
  if (fits && problem.design.chip) {
    Budget budget =
        options.seconds
            ? Budget::until(start + std::chrono::duration_cast<Clock::duration>(
                                        std::chrono::duration<double>(*options.seconds)),
                            threads, 1)
            : Budget::of_work(1, 1, 1);
    budget.stop_on(observer.stop);
    double saving = 0;
    with_threads(threads, [&] {
      saving = saving_by_fresh_starts(problem, found.outcomes[0].placement, budget);
    });
    if (saving > reusing.notable_saving) result.changes->fresh_saving = saving;
  }
  return found;
}

}  // namespace quoin
