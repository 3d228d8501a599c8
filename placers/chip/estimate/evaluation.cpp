#include "placers/chip/estimate/evaluation.hpp"

#include <map>
#include <numeric>

#include "constraints/check/chip_warnings.hpp"
#include "floorplan/metrics/routability.hpp"
#include "floorplan/metrics/wirelength.hpp"
#include "floorplan/technology/macro_pins.hpp"
#include "placers/chip/power/powered_places.hpp"
#include "placers/chip/power/weak_spots.hpp"
#include "placers/chip/routing/gcell_lines.hpp"

namespace quoin {
namespace {

struct Prices {
  /// What a unit of wire in crowded places costs, beyond its length.
  double crowding = Tuned("prices.crowding", 3.0);
  /// In cell pitches, for each cell that a macro stands in the way of. See tearing_cost().
  double tearing = Tuned("prices.tearing", 0.8);
  /// Shares of the cost: for each fault, for each place with no power, and for the core's share
  /// that is cut off.
  double fault = Tuned("prices.fault", 0.02);
  double unpowered = Tuned("prices.unpowered", 0.25);
  double pocket = Tuned("prices.pocket", 1.0);
  /// For each whole limit of voltage drop, beyond this share of it: the rails and the macros' own
  /// grids add to what the highest straps lose.
  double drop = Tuned("prices.drop", 1.0);
  double harmless_drop = Tuned("prices.harmless_drop", 0.4);
  /// For pins that are walled in, were all so. Their buffers lie far off, and a real router takes
  /// longer ways out than the estimate.
  double walled_in = Tuned("prices.walled_in", 1);
  /// Where a macro has all its pins against the core's edge, they may at least be for I/O pins.
  double core_edge_as_wall = Tuned("prices.core_edge_as_wall", 0.25);
  /// A partition's edge counts in full, as it has few layers to lead them back over the macro.
  double partition_edge_as_wall = Tuned("prices.partition_edge_as_wall", 1);
  /// More macros than this stand in banks, where such pins are the rule and the walls are short.
  double few_macros = Tuned("prices.few_macros", 24);
  /// The cost grows with this power of the negative slack: halving that is worth about 7% of wire.
  /// The worst path counts as so many, and slack counts from about so many clock periods on.
  double slack_exponent = Tuned("prices.slack_exponent", 0.1);
  double worst_path_count = Tuned("prices.worst_path_count", 20.0);
  double harmless_periods = Tuned("prices.harmless_periods", 2);
};
const Prices prices;

/// Null if the macro is in none.
const Rect* partition_around(const Problem& problem, const Rect& macro) {
  for (const CellRegion& region : problem.constraints.cell_regions) {
    if (region.is_partition && region.boxes[0].contains(macro)) return region.boxes.data();
  }
  return nullptr;
}

/// The share of all macro pins that look at another macro's back. Each counts by the square of that
/// one's opacity, and the less the further it is, up to half of its length.
double walled_in_share(const Problem& problem, const Placement& macros,
                       std::span<const Rect> footprints) {
  const Design& design = problem.design;
  std::map<MasterId, std::pair<std::array<PinSide, 4>, double>> kinds;
  for (int macro = 0; macro < problem.size(); ++macro) {
    if (const MasterId master = design.blocks[macro].master; master && !kinds.contains(master))
      kinds[master] = {pin_sides(design, macro), opacity(*design.chip, *design.master_of(macro))};
  }
  double walled = 0;
  double all = 1;
  for (int macro = 0; macro < problem.size() && design.blocks[macro].master; ++macro) {
    const PlacedBlock& placed = macros.blocks[macro];
    const Rect* partition = partition_around(problem, placed.box);
    for (int own_side = 0; const PinSide& pins : kinds[design.blocks[macro].master].first) {
      const int side = oriented_side(own_side++, placed.orient);
      const Axis axis = both_axes[side % 2];
      const Rect edge = placed.from_own(pins.edge);
      all += pins.count;
      const auto& [own_sides, own_opacity] = kinds[design.blocks[macro].master];
      const Margins room =
          margins_between(footprints[macro], partition != nullptr ? *partition : problem.frame);
      if (std::ranges::count(own_sides, 0, &PinSide::count) == 3 &&
          std::array{room.left, room.bottom, room.right, room.top}[side] <
              least_useful_channel(design))
        walled += pins.count * (partition != nullptr
                                    ? prices.partition_edge_as_wall
                                    : prices.core_edge_as_wall * own_opacity * own_opacity);
      for (int other = 0; pins.count > 0 && other < problem.size(); ++other) {
        const Rect& wall = footprints[other];
        const Coord apart = side < 2 ? footprints[macro].low()[axis] - wall.high()[axis]
                                     : wall.low()[axis] - footprints[macro].high()[axis];
        const Coord reach = wall.size()[across(axis)] / 2;
        if (apart < 0 || apart >= reach || !design.blocks[other].master) continue;
        const Coord facing = intersection(edge, wall).size()[across(axis)];
        const auto& [sides, share] = kinds[design.blocks[other].master];
        const auto looks_back = [&, &sides = sides](int its) {
          return sides[its].count > 0 &&
                 oriented_side(its, macros.blocks[other].orient) == (side + 2) % 4;
        };
        if (facing > 0 && std::ranges::none_of(std::array{0, 1, 2, 3}, looks_back))
          walled += (1 - static_cast<double>(apart) / static_cast<double>(reach)) * share * share *
                    pins.count * static_cast<double>(facing) /
                    static_cast<double>(edge.size().longer());
      }
    }
  }
  return walled / all * std::pow(std::min(1.0, prices.few_macros / problem.size()), 2);
}

double drop_penalty(const Problem& problem, const Placement& macros) {
  const std::optional<double> limit =
      problem.weak_spots != nullptr ? problem.design.chip->flow.max_drop : std::nullopt;
  if (!limit) return 0;
  return prices.drop * std::max(0.0, problem.weak_spots->worst_share(macros.blocks) / *limit -
                                         prices.harmless_drop);
}

double length_for_weights(const Design& design, const Placement& placement) {
  double length = 0;
  for (const Net& net : design.nets) {
    if (net.pull() != 1)
      length += (net.pull() - 1) * net_bounds(design, placement, net).half_perimeter();
  }
  return length;
}

}  // namespace

std::array<std::pair<std::string_view, double>, 6> Evaluation::terms() const {
  return {{{"wire", wire},
           {"crowding", crowding},
           {"net_weights", net_weights},
           {"pockets", wiring() * macro_penalty.pockets},
           {"faults", wiring() * macro_penalty.faults},
           {"timing", wiring() * (1 + macro_penalty.sum()) * timing_cost}}};
}

Evaluation evaluation_of(const RoutingEstimate& routing) {
  return {.wire = routing.length, .crowding = prices.crowding * routing.crowded_length};
}

double tearing_cost(const Problem& problem, std::span<const PlacedBlock> macros,
                    const CellHeap& cells) {
  if (cells.area == 0) return 0;
  const double area = cells.area / problem.design.chip->cell_density();
  const auto side = static_cast<Coord>(std::sqrt(area)) + 1;
  const Size size{std::min(side, problem.frame.width()), std::min(side, problem.frame.height())};
  const Rect& core = problem.frame;
  const Rect corners{core.left, core.bottom, core.right - size.width, core.top - size.height};
  const Rect heap =
      Rect::at(corners.clamp({std::llround(cells.moment.x / cells.area) - size.width / 2,
                              std::llround(cells.moment.y / cells.area) - size.height / 2}),
               size);
  double covered = 0;
  for (int macro = 0; macro < problem.size(); ++macro) {
    const Rect shared = intersection(heap, problem.limits.blocks[macro].footprint(macros[macro]));
    if (!shared.is_inverted() && !problem.design.blocks[macro].is_overlay)
      covered += shared.real_area();
  }
  const auto count = static_cast<double>(problem.design.cells.size());
  return prices.tearing * covered / heap.real_area() * std::sqrt(count * area);
}

MacroPenalty macro_penalty_of(const Problem& problem, const Placement& macros) {
  const Rect& core = problem.frame;
  const std::vector<Rect> occupied = occupied_boxes(problem.design, problem.constraints, macros);
  const auto footprints = std::span(occupied).first(problem.size());
  const std::vector<double> pockets = dead_pockets(core, occupied);
  const std::size_t faults = chip_warnings(problem.design, problem.constraints, macros).size();
  int unpowered = 0;
  for (int macro = 0; problem.powered_places != nullptr && macro < problem.size(); ++macro)
    unpowered += problem.powered_places->is_powered(macro, macros.blocks[macro]) ? 0 : 1;
  return {.pockets = prices.pocket * std::accumulate(pockets.begin(), pockets.end(), 0.0) /
                     core.real_area(),
          .faults = prices.fault * static_cast<double>(faults) + prices.unpowered * unpowered +
                    drop_penalty(problem, macros) +
                    (problem.design.cells.empty()
                         ? 0
                         : prices.walled_in * walled_in_share(problem, macros, footprints))};
}

std::vector<double> fault_penalty_by_macro(const Problem& problem, const Placement& macros) {
  std::vector<double> parts(problem.size());
  for (const Violation& fault : chip_warnings(problem.design, problem.constraints, macros)) {
    for (const int macro : fault.blocks)
      parts[macro] += prices.fault / static_cast<double>(fault.blocks.size());
  }
  return parts;
}

double timing_cost_of(const Timer& timer, const TimingEstimate& timing) {
  const double late = -timing.tns - prices.worst_path_count * std::min(timing.wns, 0.0);
  return std::pow(1 + late / (prices.harmless_periods * timer.period()), prices.slack_exponent) - 1;
}

Evaluation evaluate(const Problem& problem, const Placement& placement,
                    const RoutingEstimate* routing, Buffering buffering) {
  const Design& design = problem.design;
  if (!TrackSupply(problem).has_layers()) return {.wire = hpwl(design, placement)};
  Evaluation result = evaluation_of(
      routing != nullptr ? *routing : estimate_routing(problem, placement, buffering));
  CellHeap heap;
  for (std::size_t index = 0; const PlacedBlock& cell : placement.cells) {
    if (!design.cells[CellId(static_cast<int>(index++))].fixed && cell.placed)
      heap.add(cell.box.center(), cell.box.real_area());
  }
  result.crowding += tearing_cost(problem, placement.blocks, heap);
  result.net_weights = length_for_weights(design, placement);
  // The whole grid says more than the table of places.
  Problem untabled = problem;
  untabled.powered_places = nullptr;
  result.macro_penalty = macro_penalty_of(untabled, placement);
  if (const auto& grid = design.chip->power)
    result.macro_penalty.faults +=
        prices.unpowered *
        static_cast<double>(
            PowerNetworkBuilder(design, *grid).built(placement.blocks).faults.size());
  if (const Timer* timer = problem.timer) {
    Wiring wiring = wiring_of(design, placement, buffering);
    wiring.awaits_clock_trees = buffering == Buffering::to_come;
    result.timing_cost = timing_cost_of(*timer, timer->analyze(wiring, Detail::totals));
  }
  return result;
}

}  // namespace quoin
