// One annealing chain on plain coordinates, in which blocks may overlap at a price.
// A move disturbs only the block's neighbours, so its cost does not grow with the design. The price
// adapts so that the overlap follows a falling target, and at the end the blocks that still overlap
// pay ever more.
#pragma once

#include "placers/search/budget.hpp"
#include "placers/search/shapes.hpp"
#include "placers/squeeze/crowd.hpp"
#include "placers/squeeze/pressure.hpp"
#include "placers/squeeze/schedule.hpp"
#include "placers/squeeze/tie_field.hpp"
#include "placers/squeeze/wire_field.hpp"

namespace quoin {

/// See anneal_population() for what the members mean.
class alignas(64) SqueezeChain {
 public:
  /// `heat` is where on the full schedule it starts: 1 forgets the start, and 0 only polishes it.
  SqueezeChain(const Problem& problem, const Shapes& shapes, const Netlist& netlist,
               const Placement& start, double heat, std::uint64_t seed);

  void run(double fraction);
  double round_work() const;
  double energy() const;
  void follow(const SqueezeChain& other) { state_ = other.state_; }
  Progress progress() const;
  bool is_done() const { return netlist_.nets().empty() && record_length_ == 0; }

  /// The shortest placement seen with no overlap and no hard tie broken, if any.
  const Placement* record() const { return record_length_ ? &record_ : nullptr; }
  Placement current() const;
  std::int64_t evaluations() const { return evaluations_; }

 private:
  /// A footprint in a position.
  struct Stand {
    Rect box;
    Orient orient;
    Pose pose() const { return {box.size(), orient}; }
  };
  struct State {
    Crowd crowd;
    WireField wires;
    Pressure pressure;
    TieField ties;
    std::vector<Orient> orients;
    double overlap_price;
    double overlap = 0;
    double length = 0;
    TieField::Totals strain;
  };

  void visit(int block);
  int untangle(int most_visits);
  Stand nudged(int block, const Stand& from);
  bool try_swap(int block, const Stand& from, double cost);
  int partner_for(int block, const Stand& from);
  Point random_step();
  Stand mended(int block, const Stand& from);
  Pose resized(int block, const Pose& from, Size footprint);
  void try_moving_together(int block);
  double force(int block, const Stand& to);
  std::optional<Stand> confined(int block, const Pose& pose, Point corner) const;
  Point aligned(const Rect& with, Size size);
  Stand stand_of(int block) const { return {state_.crowd.box(block), state_.orients[block]}; }
  PlacedBlock placed(int block, const Stand& stand) const;
  double field_cost(const WireField::Pull& pull, const Stand& stand);
  /// Tells the wires and the ties, but not the crowd.
  void announce(int block, const Stand& stand);
  double score() const;
  void settle(int block, const Stand& stand);
  void adapt(double cooled, double step);

  const Problem& problem_;
  const Shapes& shapes_;
  const Netlist& netlist_;
  double heat_;
  double mean_side_;
  double mean_pull_;
  SqueezeSchedule schedule_;
  bool has_halos_;
  bool has_ties_;
  Coord grid_;
  std::vector<int> movable_;
  int sweeps_per_round_;
  Random random_;
  State state_;
  WireField::Pull pull_;
  WireField::Pull partner_pull_;
  std::vector<Rect> boxes_;
  std::vector<int> tangled_;
  std::vector<std::pair<int, Stand>> undo_;
  double temperature_ = 0;
  double last_fraction_ = 0;
  Placement record_;
  std::optional<double> record_length_;
  std::int64_t evaluations_ = 0;
};

}  // namespace quoin
