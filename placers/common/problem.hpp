// What a placer is given, and what it gives back.
#pragma once

#include <cmath>
#include <functional>
#include <string>

#include "constraints/rules/constraints.hpp"
#include "floorplan/technology/tracks.hpp"
#include "placers/common/cutoff.hpp"
#include "placers/common/tuning.hpp"

namespace quoin {

enum class Objective { area, wirelength, balanced };

enum class Device { automatic, cpu, cuda };

class BandWorkers;
class PoweredPlaces;
class Timer;
class WeakSpots;

/// Choices that only some placers look at.
struct Settings {
  /// Where the design's own files have its fixed cells. May be null.
  const Placement* given = nullptr;
  /// Whether I/O pins are placed for good.
  bool places_pins = false;
  /// The macros will stay where `given` has them.
  bool keeps_pins_off_macros = false;
  /// Both are null without timing. Nets of ideal clocks, by their place in the design, pull on
  /// nothing.
  const Timer* timer = nullptr;
  const std::vector<bool>* clock_nets = nullptr;
  /// Null without a power grid.
  const PoweredPlaces* powered_places = nullptr;
  /// Null without a given grid and a limit on its drop.
  const WeakSpots* weak_spots = nullptr;
  /// How many different arrangements of a chip to give.
  int arrangement_count = 1;
  /// How many it takes to the end to choose those from. It sets this itself.
  int finalist_count = 1;
  /// The outcome will be compared with those of other searches.
  bool has_rivals = false;
  /// How much area over the densest packing may be given up for shorter wires, as a share.
  std::optional<double> spare_area;
  Device device = Device::automatic;
  bool wants_all_boxes = false;
  bool borders_first = false;
  /// Who else packs the bands of a long strip. May be null.
  const BandWorkers* band_workers = nullptr;
  /// Of the whole run, for the steps that have no budget of their own.
  Cutoff cutoff;
};

/// Cheap enough to copy, so that one stage can pose a narrower problem to the next.
struct Problem : Settings {
  Problem(const Design& circuit, const Constraints& rules, Objective goal,
          const Settings& settings = {})
      : Settings(settings), design(circuit), constraints(rules), objective(goal) {}

  const Design& design;
  const Constraints& constraints;
  Objective objective;
  PlacementBounds limits = limits_of(design, constraints);
  Rect frame = constraints.frame();
  Size closed_below = closed_gap_limit(design);
  /// The bounding box counts as padded to this ratio. 0 for any shape.
  double max_aspect = constraints.max_aspect.value_or(0);

  Problem under(const Constraints& other) const { return {design, other, objective, *this}; }

  int size() const { return design.block_count(); }
  bool has_outline() const { return frame.right < unbounded && frame.top < unbounded; }
  bool is_strip() const { return frame.right < unbounded && !has_outline(); }
  Rect footprint(int block, const Placement& placement) const {
    return limits.blocks[block].footprint(placement.blocks[block]);
  }
  /// The rectangles of the block's true shape, with its halo.
  std::vector<Rect> footprint_parts(int block, const PlacedBlock& placed) const;
  /// Where a block's lower left corner may be, with the size and orientation that it has.
  Rect corner_range(int block, const PlacedBlock& placed) const {
    return limits.blocks[block].corner_range(placed.box.size(), placed.orient, frame);
  }
  /// The bounding box of the origin and all halos.
  Size footprint_extent(const Placement& placement) const;
  /// The side of a square of the mean block area: the scale of temperatures and steps.
  double mean_side() const;
  /// The share of the blocks' area that is soft.
  double soft_share() const;
  /// What the area objective charges for a bounding box.
  double area_cost(Size box) const {
    const auto width =
        static_cast<double>(is_strip() ? std::max(frame.right, box.width) : box.width);
    const auto height = static_cast<double>(box.height);
    if (max_aspect == 0) return width * height;
    const double longer = std::max(width, height);
    return longer * std::max(std::min(width, height), std::ceil(longer / max_aspect));
  }
};

struct Outcome {
  /// The best that was found. It may be illegal: only the checker says.
  Placement placement;
  /// The algorithm that found it.
  std::string placer;
  /// Set only with a proof.
  bool optimal = false;
  std::int64_t evaluations = 0;
  /// From the exact placer: no bounding box has less area, and with `--all` those that have just
  /// that.
  std::optional<double> lower_bound;
  std::vector<Size> optimal_boxes;
  /// Proven: nothing fits the outline.
  bool cannot_fit = false;
  /// On a chip: the total of its evaluation, and other good arrangements, the best first.
  std::optional<double> chip_cost;
  std::vector<Placement> runners_up;
  /// The time ran out before the cells were spread, so what is measured on them is too poor.
  bool is_unfinished = false;
  /// Why the CPU had to finish what a GPU began. Empty if it did not.
  std::string device_failure;
};

/// What `place` makes of the blocks' bounding boxes, without its proofs, which hold only for those.
Outcome placed_as_boxes(const Problem& problem,
                        const std::function<Outcome(const Problem&)>& place);

/// True if the area objective can get no better, because nothing or too little is wasted.
bool meets_area_bound(const Problem& problem, const Placement& placement);

}  // namespace quoin
