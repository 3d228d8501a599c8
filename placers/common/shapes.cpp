#include "placers/common/shapes.hpp"

#include <numeric>

namespace quoin {
namespace {

/// Keeps one upright and one turned orientation, and not both if they look the same.
OrientSet without_mirrors(OrientSet orients, bool turn_matters) {
  OrientSet kept;
  for (const bool turn : {false, true}) {
    const OrientSet group = orients.with_turn(turn);
    if (!group.empty() && (turn_matters || kept.empty())) kept.insert(group[0]);
  }
  return kept;
}

}  // namespace

Shapes::Shapes(const Problem& problem) {
  const Design& design = problem.design;
  std::vector<bool> has_offsets(design.blocks.size());
  for (const Pin& pin : design.pins) {
    if (problem.objective != Objective::area && pin.owner == Owner::block &&
        pin.offset != RealPoint{}) {
      has_offsets[pin.index] = true;
    }
  }
  for (int index = 0; index < design.block_count(); ++index) {
    const Block& block = design.blocks[index];
    const BlockBounds& limits = problem.limits.blocks[index];
    const Margins& halo = limits.halo;
    Entry entry{limits.shape.value_or(block.size),
                limits.shape ? std::nullopt : block.soft,
                halo,
                {halo.left + halo.right, halo.bottom + halo.top},
                limits.orients};
    if (!has_offsets[index] && !block.may_nest() && halo == oriented(halo, Orient::S)) {
      const bool is_symmetric =
          entry.soft ? entry.soft->is_symmetric() : entry.shape.width == entry.shape.height;
      entry.orients = without_mirrors(entry.orients, !is_symmetric || halo.left != halo.bottom);
    }
    for (int member = 0; member < entry.orients.size(); ++member) {
      Choices& choices = entry.by_turn[is_turned(entry.orients[member]) ? 1 : 0];
      choices.orients[choices.count++] = entry.orients[member];
    }
    blocks_.push_back(entry);
  }
  for (const RelativeConstraint& constraint : problem.limits.relative_constraints) {
    if (std::holds_alternative<relative::SameSize>(constraint.kind)) share_shape(constraint.blocks);
  }
  find_alike();
}

/// Soft blocks that must have one shape take that of a hard one, or else all get the largest area.
void Shapes::share_shape(BlockList blocks) {
  const Entry model = blocks_[std::ranges::max(blocks, {}, [&](int block) {
    return blocks_[block].soft ? blocks_[block].soft->area() : unbounded;
  })];
  for (const int block : blocks) {
    Entry& entry = blocks_[block];
    if (!entry.soft || !entry.soft->admits(model.shape)) continue;
    const bool has_same_range = model.soft &&
                                model.soft->min_aspect() == entry.soft->min_aspect() &&
                                model.soft->max_aspect() == entry.soft->max_aspect();
    entry.shape = model.shape;
    if (!model.soft || has_same_range) entry.soft = model.soft;
  }
}

Pose Shapes::with_side(int block, const Pose& from, Axis axis, Coord length) const {
  const Entry& entry = blocks_[block];
  if (!entry.soft) return from;
  const Axis own = is_turned(from.orient) ? across(axis) : axis;
  return pose(block, from.orient, entry.soft->with(own, length - entry.halo_size[own]));
}

Pose Shapes::changed(int block, const Pose& from, Random& random) const {
  const int orient_count = blocks_[block].orients.size();
  if (is_soft(block) && (orient_count == 1 || random.chance(0.8))) {
    const double scale = random.unit();  // mostly small steps, now and then a large one
    const double step =
        0.5 * scale * scale * random.signed_unit() * static_cast<double>(from.footprint.width);
    return with_side(block, from, Axis::x,
                     from.footprint.width + static_cast<Coord>(step + (step < 0 ? -1 : 1)));
  }
  const Pose turned = with_turn(block, from, !is_turned(from.orient), random);
  if (turned != from && (orient_count == 2 || random.coin())) return turned;
  return with_turn(block, from, is_turned(from.orient), random);
}

// Only neighbours in the order of area are compared, which keeps this near linear.
void Shapes::find_alike() {
  constexpr int most_alike = 8;
  constexpr int reach = 40;
  alike_count_ = std::clamp(size() - 1, 1, most_alike);
  alike_.assign(size() * alike_count_, 0);
  std::vector<int> by_area(size());
  std::iota(by_area.begin(), by_area.end(), 0);
  std::ranges::stable_sort(by_area, {}, [&](int block) { return blocks_[block].shape.area(); });

  std::vector<std::pair<Coord, int>> candidates;
  for (int rank = 0; size() > 1 && rank < size(); ++rank) {
    const int block = by_area[rank];
    const Size own = first_pose(block).footprint;
    const bool turns = !orients(block).with_turn(true).empty();
    candidates.clear();
    for (int other = std::max(0, rank - reach); other < std::min(size(), rank + reach); ++other) {
      const Size theirs = first_pose(by_area[other]).footprint;
      const auto distance = [&](Size mine) {
        return std::abs(mine.width - theirs.width) + std::abs(mine.height - theirs.height);
      };
      if (other != rank)
        candidates.emplace_back(std::min(distance(own), distance(turns ? own.turned() : own)),
                                by_area[other]);
    }
    std::ranges::partial_sort(candidates, candidates.begin() + alike_count_);
    for (int index = 0; index < alike_count_; ++index)
      alike_[block * alike_count_ + index] = candidates[index].second;
  }
}

}  // namespace quoin
