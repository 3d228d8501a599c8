// Electrostatic placement at one level (ePlace: Lu et al. 2015). Nodes repel like charges while a
// smooth wirelength pulls them together, and Nesterov's method follows the balance as the charge
// grows. Fillers take up the spare room, so the rest may stay packed.
#pragma once

#include "floorplan/geometry/bin_grid.hpp"
#include "placers/chip/global/density.hpp"
#include "placers/chip/global/multilevel_netlist.hpp"
#include "placers/common/random.hpp"

namespace quoin {

struct SpreadOptions {
  bool macros_move = false;
  /// Macro pins pull from their macro's centre, as befits one whose orientation is still open.
  bool centers_pins = false;
  /// Loose terminals follow their nets, and so pull on nothing.
  bool terminals_float = false;
  /// For a layout that has settled before: the share of its density weight to start again from.
  /// Less lets the cells travel further, and takes longer.
  double restart_share = 0.01;
  /// Of the density weight, in each iteration. Slower gives shorter wires.
  float growth = 1.06F;
  /// The share of the cells' area that may still overlap at the end.
  double overflow = 0.12;
  /// A few cells in a large core stop overlapping long before they have followed their wires. So
  /// overflow counts as falling from 1 to 0 over no fewer iterations than these.
  int travel_iterations = 0;
};

class NesterovPlacer {
 public:
  NesterovPlacer(const Problem& problem, const MultilevelNetlist& netlist, Layout layout,
                 const SpreadOptions& options, Random& random);

  /// One iteration. False if there was no need, as the nodes have spread or will spread no more.
  bool step();

  int iteration() const { return iteration_; }
  double overflow() const { return overflow_; }
  /// In nominal seconds so far.
  double work() const;
  Layout layout() const;

  /// Between steps: other weights for the level's nets.
  void weigh_nets(std::span<const float> weights);
  /// Likewise: these take over the macros' orientations, and the places of the loose terminals.
  void orient_macros(const Layout& layout);
  void move_terminals(const Layout& layout);

 private:
  struct Box {
    int point;
    Vector2 size;
  };
  /// Squared distances from the last iteration, which give the step length.
  struct Change {
    double position = 0;
    double gradient = 0;
  };

  Vector2 in_bins(RealPoint point) const;
  Vector2 scaled(RealPoint length) const;
  void confine(int point, Vector2 low, Vector2 high);
  void add_obstacles();
  void add_movable_macros();
  void add_clusters();
  void confine_to(const CellZone& zone, int point, float side);
  int new_fillers(int count);
  void add_fillers(Random& random);
  double fill_fences(DensityField& taken, Random& random);
  void evict_from_fences();
  void take_point_weights(std::vector<float> weights);
  void take_pin_offsets();
  void place_macro_pins();

  void measure_forces();
  float balanced_weight() const;
  bool has_finished();
  Change combine_forces(int first, int end);
  void advance(int first, int end, float length, float overshoot);

  const Problem& problem_;
  const MultilevelNetlist& netlist_;
  const Level& level_;
  Layout start_;
  SpreadOptions options_;
  BinGrid grid_;
  /// Work is split by its size and never by the number of threads, so that sums repeat.
  int parts_;
  DensityField field_;

  /// By point, and then by filler. Nesterov's method looks ahead, at `at_`, from `settled_`.
  std::vector<Vector2> at_, settled_, lowest_, highest_, last_at_, gradient_, density_gradient_;
  std::vector<std::vector<Vector2>> wire_gradients_;
  /// `charges_` is 0 for the nodes in `boxes_`. `mobility_` is 1 for those that move, or else 0.
  std::vector<float> areas_, charges_, point_weights_, mobility_;
  std::vector<Box> boxes_;
  std::vector<Vector2> pin_offsets_;
  std::vector<float> own_batch_weights_;

  double macro_area_ = 0;
  double cell_area_ = 0;
  int iteration_ = 0;
  float density_weight_ = 0;
  float smoothing_ = 1;
  double momentum_ = 1;
  double overflow_ = 1;
  double least_overflow_ = 1;
  int last_gain_ = 0;
};

}  // namespace quoin
