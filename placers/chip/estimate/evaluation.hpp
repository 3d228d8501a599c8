// The one score by which placements of a chip are ranked, with its terms by name.
#pragma once

#include <array>
#include <string_view>

#include "placers/chip/routing/router.hpp"
#include "placers/chip/timing/timer.hpp"

namespace quoin {

/// What an engineer would not sign, as shares of the wires' cost. It needs no cells.
struct MacroPenalty {
  /// Free area that is cut off from the rest.
  double pockets = 0;
  /// Slivers, buried or walled-in pins, doubtful turns, and poor power.
  double faults = 0;

  double sum() const { return pockets + faults; }
};

struct Evaluation {
  /// In database units: the routed length, or without layers the weighted HPWL.
  double wire = 0;
  /// Likewise: what is charged for wire in crowded places and for tearing, and for nets that weigh
  /// more than 1.
  double crowding = 0;
  double net_weights = 0;
  MacroPenalty macro_penalty;
  /// The share of all that which negative slack adds.
  double timing_cost = 0;

  double wiring() const { return wire + crowding + net_weights; }
  double total() const { return wiring() * (1 + macro_penalty.sum()) * (1 + timing_cost); }
  /// Lengths that add up to the total.
  std::array<std::pair<std::string_view, double>, 6> terms() const;
};

/// The movable cells as one body.
struct CellHeap {
  double area = 0;
  RealPoint moment;

  void add(RealPoint center, double more) {
    area += more;
    moment = moment + RealPoint{center.x * more, center.y * more};
  }
};

/// A flow's placer spreads single cells from one heap, and macros in their way tear that to
/// pieces, which clusters do not show. The charge is small beside what a macro gains amid cells
/// that it has many wires to, so it decides only where most wire joins cells.
double tearing_cost(const Problem& problem, std::span<const PlacedBlock> macros,
                    const CellHeap& cells);

/// The terms that a route gives.
Evaluation evaluation_of(const RoutingEstimate& routing);
MacroPenalty macro_penalty_of(const Problem& problem, const Placement& macros);
/// The part of `faults` that each macro's warnings make.
std::vector<double> fault_penalty_by_macro(const Problem& problem, const Placement& macros);
double timing_cost_of(const Timer& timer, const TimingEstimate& timing);

/// For a placement that has all its cells. A caller that has routed it may give the result.
Evaluation evaluate(const Problem& problem, const Placement& placement,
                    const RoutingEstimate* routing = nullptr,
                    Buffering buffering = Buffering::to_come);

}  // namespace quoin
