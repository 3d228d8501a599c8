// Foresees what the rest of the flow makes of a macro placement: where the cells and the I/O pins
// go, and how they route.
#pragma once

#include "placers/chip/estimate/evaluation.hpp"
#include "placers/chip/global/global_placement.hpp"
#include "placers/chip/io_pins/pin_assignment.hpp"
#include "placers/chip/pads/pad_assignment.hpp"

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
  Layout place_cells_around(std::vector<PlacedBlock> macros, Worker& worker,
                            Start start = Start::usual) const;
  /// The same several times, for the run of median length. One alone may be lucky or unlucky.
  Layout place_cells_typically(const std::vector<PlacedBlock>& macros, Worker& worker) const;
  /// Lets the nodes settle from where they are. Loose terminals follow in turns, unless they are
  /// left to a pin placer and the macros stand. `problem` may have narrower limits.
  Layout global_place(const Problem& problem, Layout layout, const SpreadOptions& options,
                      Worker& worker, const IterationHook& hook = {}) const;
  /// Refines and settles, level by level.
  Layout descend(Layout layout, int level, const SpreadOptions& options, Worker& worker) const;

  /// Swells the cells where tracks are short and lets them settle, up to so many times.
  Layout swell(Layout layout, int rounds, Worker& worker) const;

  /// `known` with the terms that routing this layout gives.
  Evaluation routed(const Layout& layout, const Evaluation& known, Worker& worker,
                    Detours detours = Detours::simple) const;
  RoutingEstimate routing_of(const Layout& layout, Detours detours) const;
  /// The problem must have a timer.
  TimingEstimate timed(const Layout& layout, Detail detail, Worker& worker) const;
  /// The term for negative slack. 0 without timing.
  double timing_cost(const Layout& layout, Worker& worker) const;

  /// Makes nets weigh more the less slack they have. Nothing without timing.
  void weigh_by_slack(NesterovPlacer& nesterov, Worker& worker) const;

  /// Places the cells one by one, swollen where tracks are short and pulled by their slack.
  Placement finish(Layout layout, Worker& worker) const;
  /// Macros, cells and I/O pins, from a layout at level 0.
  Placement placement_of(Layout layout) const;

 private:
  Layout pull_by_slack(Layout layout, Worker& worker) const;
  /// For the level's nets. Empty if all slack is met, or there is no timing.
  std::vector<float> slack_weights(const Layout& layout, Worker& worker) const;
  void assign_pins(Layout& layout, Worker& worker) const;

  const Problem& problem_;
  MultilevelNetlist netlist_;
  IdVector<TerminalId, int> pin_weights_;
  PinAssigner quick_pins_;
  PadAssigner pads_;
  TrackSupply supply_;
};

/// Adds where the cells and the I/O pins would go, to measure a placement made elsewhere.
Placement with_estimated_cells(const Problem& problem, const Placement& macros);

}  // namespace quoin
