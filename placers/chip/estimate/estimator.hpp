// Foresees what the rest of the flow makes of a macro placement: where the cells and the I/O pins
// go, and how they route.
#pragma once

#include "placers/chip/global/global_placement.hpp"
#include "placers/chip/io_pins/pin_assignment.hpp"
#include "placers/chip/routing/router.hpp"
#include "placers/chip/timing/timer.hpp"

namespace quoin {

/// Another placer will not do just as this one does. `shaken` starts the cells off centre, and
/// misplaces them before the pins are chosen, to show whether an arrangement depends on luck.
enum class Start { usual, shaken };

/// It never changes, so all threads share one.
class Estimator {
 public:
  /// Throws Infeasible if the pins are to be placed, and have no room.
  explicit Estimator(const Problem& problem);

  const MultilevelNetlist& netlist() const { return netlist_; }
  bool has_layers() const { return supply_.has_layers(); }
  /// Whether another tool will place I/O pins, from a placement of the cells without them.
  bool awaits_pin_placer() const;

  /// The cells around these macros, from scratch and at the coarsest level.
  Layout placed_around(std::vector<PlacedBlock> macros, Lane& lane,
                       Start start = Start::usual) const;
  /// Lets the nodes settle from where they are. Loose terminals follow in turns, unless they are
  /// left to a pin placer and the macros stand. `problem` may have narrower limits.
  Layout settled(const Problem& problem, Layout layout, const SpreadOptions& options, Lane& lane,
                 const IterationHook& hook = {}) const;
  /// Refines and settles, level by level.
  Layout descended(Layout layout, int level, const SpreadOptions& options, Lane& lane) const;

  /// Routed length with a charge for congestion. Without layers, the weighted HPWL.
  double cost(const Layout& layout, Lane& lane) const;

  /// What that is multiplied by for negative slack. 1 without timing.
  double slack_factor(const Layout& layout, Lane& lane) const;

  /// Makes nets weigh more the less slack they have. Nothing without timing.
  void weigh_by_slack(Spreader& spreader, Lane& lane) const;

  /// Macros, cells and I/O pins, from a layout at level 0.
  Placement placement_of(Layout layout) const;

 private:
  TimingEstimate timed(const Layout& layout, Detail detail, Lane& lane) const;
  void assign_pins(Layout& layout, Lane& lane) const;

  const Problem& problem_;
  MultilevelNetlist netlist_;
  PinAssigner quick_pins_;
  TrackSupply supply_;
};

/// What the search minimises, for a placement that has all its cells.
double placement_cost(const Problem& problem, const Placement& placement);

/// Adds where the cells and the I/O pins would go, to measure a placement made elsewhere.
Placement with_estimated_cells(const Problem& problem, const Placement& macros);

}  // namespace quoin
