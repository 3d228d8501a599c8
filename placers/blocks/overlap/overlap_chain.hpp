// One annealing chain on plain coordinates, in which blocks may overlap at a price.
// A move disturbs only the block's neighbours, so its cost does not grow with the design. The price
// adapts so that the overlap follows a falling target, and at the end the blocks that still overlap
// pay ever more.
#pragma once

#include "placers/blocks/overlap/density_penalty.hpp"
#include "placers/blocks/overlap/overlap_cost.hpp"
#include "placers/blocks/overlap/relative_cost.hpp"
#include "placers/blocks/overlap/schedule.hpp"
#include "placers/common/budget.hpp"
#include "placers/common/shapes.hpp"
#include "placers/wirelength/incremental_hpwl.hpp"

namespace quoin {

/// See anneal_population() for what the members mean.
class alignas(64) OverlapChain {
 public:
  /// `heat` is where on the full schedule it starts: 1 forgets the start, and 0 only polishes it.
  OverlapChain(const Problem& problem, const Shapes& shapes, const FlatNetlist& netlist,
               const OverlapSchedule& schedule, const Placement& start, double heat,
               std::uint64_t seed);

  void run(double fraction);
  /// Once that expires, a long round is cut short.
  void stop_with(const Budget& budget) { deadline_ = budget; }
  double round_work() const;
  double energy() const;
  void follow(const OverlapChain& other) { state_ = other.state_; }
  Progress progress() const;
  bool is_done() const { return netlist_.nets().empty() && record_length_ == 0; }

  /// Goes on from `placement`.
  void adopt(const Placement& placement);
  /// The price of overlap rises no higher. The unit is as in OverlapParameters.
  void limit_price(double price) { schedule_.highest_price = price; }

  /// The shortest placement seen with no overlap and no hard constraint broken, if any.
  const Placement* record() const { return record_length_ ? &record_ : nullptr; }
  Placement current() const;
  std::int64_t evaluations() const { return evaluations_; }

 private:
  struct State {
    OverlapCost overlaps;
    IncrementalHpwl wires;
    DensityPenalty density;
    RelativeCost relative;
    double overlap_price;
    double overlap = 0;
    double length = 0;
    RelativeCost::Totals deviation;
  };

  void visit(int block);
  int visit_violators(int most_visits);
  Footprint shifted(int block, const Footprint& from);
  bool try_swap(int block, const Footprint& from, double cost);
  int partner_for(int block, const Footprint& from);
  Point random_step();
  Footprint repaired(int block, const Footprint& from);
  Pose resized(int block, const Pose& from, Size footprint);
  void try_moving_together(int block);
  double force_move(int block, const Footprint& to);
  std::optional<Footprint> confined(int block, const Pose& pose, Point corner) const;
  Point aligned(const Rect& with, Size size);
  Footprint footprint_of(int block) const { return state_.overlaps.at(block); }
  PlacedBlock placed(int block, const Footprint& footprint) const;
  double field_cost(const IncrementalHpwl::NetBoxes& net_boxes, const Footprint& footprint);
  /// Updates the wires and the relative constraints, but not the overlaps.
  void update_fields(int block, const Footprint& footprint);
  double score() const;
  void commit(int block, const Footprint& footprint);
  void adapt(double cooled, double step);

  const Problem& problem_;
  const Shapes& shapes_;
  const FlatNetlist& netlist_;
  double heat_;
  double mean_side_;
  double node_weight_;
  OverlapSchedule schedule_;
  bool has_halos_;
  bool has_relative_;
  Coord grid_;
  std::vector<int> movable_;
  std::optional<Budget> deadline_;
  int sweeps_per_round_;
  Random random_;
  State state_;
  IncrementalHpwl::NetBoxes net_boxes_;
  IncrementalHpwl::NetBoxes partner_net_boxes_;
  std::vector<Rect> boxes_;
  std::vector<int> violators_;
  std::vector<std::pair<int, Footprint>> undo_;
  double temperature_ = 0;
  double last_fraction_ = 0;
  Placement record_;
  std::optional<double> record_length_;
  std::int64_t evaluations_ = 0;
};

}  // namespace quoin
