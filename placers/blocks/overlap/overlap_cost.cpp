#include "placers/blocks/overlap/overlap_cost.hpp"

#include <utility>

#include "placers/common/random.hpp"
namespace quoin {

OverlapCost::OverlapCost(const Problem& problem)
    : problem_(&problem),
      block_count_(problem.size()),
      members_(problem.size() + problem.limits.keepouts.size()),
      index_(problem.frame, static_cast<int>(members_.size())),
      weights_(std::bit_ceil(32 * members_.size()), 1) {
  Random random(0);
  for (Member& member : members_) member.key = random.below(std::ssize(weights_));
  const double mean_side = problem.mean_side();
  for (int block = 0; block < block_count_; ++block) {
    const double side = std::sqrt(problem.design.blocks[block].area());
    members_[block].depth_weight = std::max(0.1 * mean_side, 0.4 * mean_side - side);
  }
  for (int member = block_count_; const Keepout& keepout : problem.limits.keepouts) {
    members_[member].depth_weight = mean_side / 2;
    move(member++,
         {intersection(keepout.box, grown(problem.frame, problem.frame.size().longer()))});
  }
  for (int block = 0; block < block_count_; ++block) {
    if (!problem.design.blocks[block].may_nest()) continue;
    outlines_.resize(members_.size());
    for (const Orient orient : all_orients) {
      const Margins halo = oriented(problem.limits.blocks[block].halo, orient);
      const Size size = oriented(problem.design.blocks[block].size, orient);
      outlines_[block][static_cast<int>(orient)] =
          problem.footprint_parts(block, {Rect::at({halo.left, halo.bottom}, size), orient});
    }
  }
}

template <class Visit>
void OverlapCost::for_each_part(int member, const Footprint& place, Visit visit) const {
  if (outlines_.empty() || outlines_[member][0].empty()) return visit(place.box);
  for (const Rect& part : outlines_[member][static_cast<int>(place.orient)])
    visit(part.moved(place.box.low()));
}

OverlapCost::Shared OverlapCost::between_outlines(int one, const Footprint& a, int other,
                                                  const Footprint& b, double depth_weight) const {
  Shared total;
  for_each_part(one, a, [&](const Rect& mine) {
    for_each_part(other, b, [&](const Rect& theirs) {
      if (overlap(mine, theirs))
        total = {total.area + intersection(mine, theirs).area(),
                 total.cost + cost_of(mine, theirs, depth_weight)};
    });
  });
  return total;
}

double OverlapCost::reweigh(double rise, double fade, std::vector<int>& violators) {
  violators.clear();
  // Fading touches every weight, so small amounts are saved up.
  if ((owed_fade_ += fade) > 0.05) {
    const auto share = static_cast<float>(std::exchange(owed_fade_, 0));
    for (float& weight : weights_) weight -= share * (weight - 1);
  }
  double total = 0;
  const auto is_pinned = [&](int member) {
    return member >= block_count_ || problem_->limits.blocks[member].is_pinned();
  };
  for (int block = 0; block < block_count_; ++block) {
    if (is_pinned(block)) continue;
    const double before = total;
    index_.for_each_near(at(block).box, [&](int other) {
      if (other == block || !overlap(at(block).box, at(other).box) ||
          (other >= block_count_ && !is_barred(block, other)))
        return;
      const Area area = outlines_.empty()
                            ? intersection(at(block).box, at(other).box).area()
                            : between_outlines(block, at(block), other, at(other), 0).area;
      if (area == 0) return;
      const bool is_met_twice = !is_pinned(other);
      total += static_cast<double>(area) / (is_met_twice ? 2 : 1);
      if (is_met_twice && other < block) return;
      float& weight = weights_[members_[block].key ^ members_[other].key];
      weight = std::min(1e6F, weight * static_cast<float>(1 + rise));
    });
    if (total > before) violators.push_back(block);
  }
  return total;
}

void OverlapCost::copy_boxes(std::vector<Rect>& boxes) const {
  boxes.clear();
  for (int member = 0; member < std::ssize(members_); ++member) {
    if (member < block_count_ || problem_->limits.keepouts[member - block_count_].binds.empty())
      for_each_part(member, at(member), [&](const Rect& part) { boxes.push_back(part); });
  }
}

}  // namespace quoin
