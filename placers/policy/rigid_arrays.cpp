#include "placers/policy/rigid_arrays.hpp"

#include <numeric>

namespace quoin {
namespace {

bool is_of_each_block_alone(const Rule& rule) {
  return std::holds_alternative<Halo>(rule.kind) || std::holds_alternative<Orientations>(rule.kind);
}

}  // namespace

RigidArrays::RigidArrays(const Problem& problem) : given_(problem) {
  const auto is_array = [](const Rule& rule) {
    return std::holds_alternative<ArrayRule>(rule.kind);
  };
  if (problem.design.chip || std::ranges::none_of(problem.constraints.rules, is_array)) return;
  design_ = problem.design;
  design_.blocks.clear();
  constraints_ = problem.constraints;
  constraints_.rules.clear();
  members_.resize(problem.size());
  std::vector<int> rule_counts(problem.size());
  for (const Rule& rule : problem.constraints.rules) {
    for (const int block : rule.blocks) rule_counts[block] += is_of_each_block_alone(rule) ? 0 : 1;
  }
  for (const Rule& rule : problem.constraints.rules) {
    if (is_array(rule) && can_be_rigid(rule, rule_counts)) merge(rule);
  }
  for (int block = 0; block < problem.size(); ++block) {
    if (members_[block].box) continue;
    members_[block].block = design_.block_count();
    design_.blocks.push_back(problem.design.blocks[block]);
  }
  move_pins();
  move_rules();
}

bool RigidArrays::can_be_rigid(const Rule& rule, std::span<const int> rule_counts) const {
  return !rule.soft && std::ranges::all_of(rule.blocks, [&](int block) {
    const BlockBounds& limits = given_.limits.blocks[block];
    return rule_counts[block] == 1 && !given_.design.blocks[block].soft &&
           limits.orients.contains(Orient::N) &&
           limits.halo == given_.limits.blocks[rule.blocks[0]].halo;
  });
}

void RigidArrays::merge(const Rule& rule) {
  const int columns = std::get<ArrayRule>(rule.kind).columns;
  const Margins& halo = given_.limits.blocks[rule.blocks[0]].halo;
  std::vector<Coord> lefts(columns + 1);
  std::vector<Coord> bottoms(rule.blocks.size() / columns + 1);
  for (int index = 0; const int block : rule.blocks) {
    const auto [row, column] = std::div(index++, columns);
    const Size size = grown(Rect::at({}, given_.design.blocks[block].size), halo).size();
    lefts[column + 1] = std::max(lefts[column + 1], size.width);
    bottoms[row + 1] = std::max(bottoms[row + 1], size.height);
  }
  std::partial_sum(lefts.begin(), lefts.end(), lefts.begin());
  std::partial_sum(bottoms.begin(), bottoms.end(), bottoms.begin());
  Rect all;
  for (int index = 0; const int block : rule.blocks) {
    const auto [row, column] = std::div(index++, columns);
    const Rect box = Rect::at({lefts[column], bottoms[row]}, given_.design.blocks[block].size);
    members_[block] = {design_.block_count(), box};
    all = hull(all, box);
  }
  constraints_.rules.push_back({Orientations{OrientSet{Orient::N}}, {design_.block_count()}});
  design_.blocks.push_back({given_.design.blocks[rule.blocks[0]].name, all.size()});
}

void RigidArrays::move_pins() {
  for (Pin& pin : design_.pins) {
    if (pin.owner != Owner::block) continue;
    const auto& [block, box] = members_[pin.index];
    pin.index = block;
    if (box)
      pin.offset = pin.offset + box->center() - Rect::at({}, design_.blocks[block].size).center();
  }
}

void RigidArrays::move_rules() {
  for (Rule rule : given_.constraints.rules) {
    const bool is_array = std::holds_alternative<ArrayRule>(rule.kind);
    if (is_array && members_[rule.blocks[0]].box) continue;
    for (int& block : rule.blocks) block = members_[block].block;
    constraints_.rules.push_back(std::move(rule));
  }
  constraints_.l_shaped_blocks.clear();
  for (const int block : given_.constraints.l_shaped_blocks)
    constraints_.l_shaped_blocks.insert(members_[block].block);
}

Problem RigidArrays::problem() const {
  Problem smaller(design_, constraints_, given_.objective, given_);
  smaller.given = nullptr;
  smaller.frame = given_.frame;
  smaller.max_aspect = given_.max_aspect;
  return smaller;
}

Placement RigidArrays::expanded(const Placement& placement) const {
  Placement whole = placement;
  whole.blocks.clear();
  for (const auto& [block, box] : members_) {
    PlacedBlock& placed = whole.blocks.emplace_back(placement.blocks[block]);
    if (box) placed.box = box->moved(placed.box.low());
  }
  return whole;
}

}  // namespace quoin
