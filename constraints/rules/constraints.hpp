// Everything that a placement must obey, as the user stated it.
#pragma once

#include <optional>
#include <set>
#include <variant>
#include <vector>

#include "constraints/rules/group_rules.hpp"
#include "constraints/rules/pad_rules.hpp"

namespace quoin {

/// Each kind has a `name`, an `impose` for the placers and a `check` for the checker.
/// It may also have a `conflict`, which says why it cannot be met if that is quick to prove.
using RuleKind = std::variant<Fixed, Range, Region, Blockage, Orientations, Halo, AttachedBlockage,
                              Boundary, Align, Cluster, SameShape, Symmetry, Distance, Apart,
                              ArrayRule, KeepOut, Fence, Face>;

struct Rule {
  RuleKind kind;
  std::vector<int> blocks;
  /// Breaking a soft rule is reported, but is not illegal.
  bool soft = false;
  Origin origin;

  std::string_view name() const {
    return std::visit([](const auto& rule) { return rule.name; }, kind);
  }
};

/// Where some standard cells belong.
struct CellRegion {
  std::vector<Rect> boxes;
  /// All other cells stay outside.
  bool is_fence = false;
  std::vector<CellId> cells;
  /// Set for a fence rule, which the checker judges and the writers hand over.
  std::optional<Origin> rule;
  /// A partition's: it is built alone, so the wires inside cannot leave it.
  bool is_partition = false;
};

struct BinType {
  Size size;
  std::int64_t count = unbounded;
};

struct Constraints {
  std::optional<Rect> outline;
  /// A fixed width under a free height.
  std::optional<Coord> strip_width;
  /// Of the bounding box: the longer side over the shorter.
  std::optional<double> max_aspect;
  bool aspect_is_soft = false;
  /// Whether quarter turns are allowed.
  bool rotate = true;
  std::vector<Rule> rules;
  /// A gap between halos, or from one to the outline, is closed or at least this wide.
  /// See closed_gap_limit() for what is closed on a chip.
  Coord min_channel = 0;
  /// Fixed macros that overlap by less than this only abut, which is a warning.
  Coord fixed_overlap_limit = 0;
  /// Metal beyond a master's size is kept clear as a halo is. That asks for more than is needed.
  bool clears_overhangs = true;
  /// The outline is a bin: blocks that do not fit may stay out.
  bool allows_leftovers = false;
  /// If there are any, every block goes into one of these.
  std::vector<BinType> bins;
  std::vector<PinRule> pin_rules;
  std::vector<PinGroup> pin_groups;
  std::vector<MirroredPins> mirrored_pins;
  std::vector<PadRule> pad_rules;
  PinOut pin_out;
  std::vector<CellRegion> cell_regions;
  /// The soft blocks that may leave a corner of their box free.
  std::set<int> l_shaped_blocks;

  bool has_fence_rules() const {
    return std::ranges::any_of(cell_regions,
                               [](const CellRegion& one) { return one.rule.has_value(); });
  }
  /// What all blocks must stay inside. Open to the right and the top unless something bounds it.
  Rect frame() const {
    return outline.value_or(Rect{0, 0, strip_width.value_or(unbounded), unbounded});
  }
};

enum class KeptAway { blocks, cells };

/// For each block, the widest margins that its hard halo rules give. Cells also keep out from under
/// an overhang on their own layers.
std::vector<Margins> halos_of(const Design& design, const Constraints& constraints,
                              KeptAway kept = KeptAway::blocks);

/// Each keep-out with where it is stated.
std::vector<std::pair<const KeepOut*, Origin>> keep_outs_of(const Constraints& constraints);

/// The blocks, each with its margins as in orientation N. One with no place has an empty box.
std::vector<Rect> boxes_with(std::span<const Margins> margins, const Placement& placement);

/// The placed blocks with their halos and overhangs, and the hard blockages.
std::vector<Rect> occupied_boxes(const Design& design, const Constraints& constraints,
                                 const Placement& placement);

}  // namespace quoin
