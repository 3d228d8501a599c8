#include "placers/reuse/stretching.hpp"

#include "placers/legalize/difference_program.hpp"

namespace quoin {
namespace {

struct StretchWeights {
  DifferenceProgram::Weight overlap = 1'000'000;
  DifferenceProgram::Weight edge = 10'000;
  DifferenceProgram::Weight neighbour = 1000;
  /// For neighbours to stay in line, across the way in which they face each other.
  DifferenceProgram::Weight alignment = 100;
  DifferenceProgram::Weight proportion = 1;
  /// A gap is near if it is under this share of the blocks' shorter side.
  double near_share = Tuned("stretch_weights.near_share", 0.5);
};
const StretchWeights stretch_weights;

bool is_near(Coord gap, Coord side) {
  return static_cast<double>(gap) < stretch_weights.near_share * static_cast<double>(side);
}

/// `boxes` are footprints in the old frame, and the variables their shifts.
std::vector<Coord> shifts_along(Axis axis, std::span<const Rect> boxes, const Rect& old_frame,
                                const Rect& frame) {
  DifferenceProgram program;
  constexpr int origin = DifferenceProgram::origin;
  const Point low_shift = frame.low() - old_frame.low();
  const Point high_shift = frame.high() - old_frame.high();
  for (const Rect& box : boxes) {
    const int own = program.add_variable();
    const Coord below = box.low()[axis] - old_frame.low()[axis];
    const Coord above = old_frame.high()[axis] - box.high()[axis];
    program.keep_apart(origin, own, low_shift[axis] - below, stretch_weights.overlap);
    program.keep_apart(own, origin, -high_shift[axis] - above, stretch_weights.overlap);
    if (is_near(std::min(below, above), box.size().shorter()))
      program.keep_at(origin, own, (below <= above ? low_shift : high_shift)[axis],
                      stretch_weights.edge);
    const double share =
        static_cast<double>(below) / static_cast<double>(std::max<Coord>(1, below + above));
    program.keep_at(
        origin, own,
        std::llround(std::lerp(to_real(low_shift)[axis], to_real(high_shift)[axis], share)),
        stretch_weights.proportion);
  }
  const Coord change = std::abs(high_shift[axis] - low_shift[axis]);
  for (int a = 0; a < std::ssize(boxes); ++a) {
    for (int b = 0; b < std::ssize(boxes); ++b) {
      const Coord along = boxes[b].low()[axis] - boxes[a].high()[axis];
      const Coord beside = gap(boxes[a], boxes[b], across(axis));
      const Coord side = std::min(boxes[a].size().shorter(), boxes[b].size().shorter());
      if (a < b && beside >= 0 && is_near(beside, side) && gap(boxes[a], boxes[b], axis) < 0)
        program.keep_at(a + 1, b + 1, 0, stretch_weights.alignment);
      if (along < 0 || !is_near(beside, side)) continue;
      if (along <= change) program.keep_apart(a + 1, b + 1, -along, stretch_weights.overlap);
      if (beside < 0 && is_near(along, side))
        program.keep_at(a + 1, b + 1, 0, stretch_weights.neighbour);
    }
  }
  return program.solve();
}

}  // namespace

Placement stretched_to_frame(const Problem& problem, Placement placement, const Rect& old_frame) {
  std::vector<int> blocks;
  std::vector<Rect> boxes;
  for (int block = 0; block < problem.size(); ++block) {
    if (!placement.blocks[block].placed || problem.limits.blocks[block].is_pinned()) continue;
    blocks.push_back(block);
    boxes.push_back(problem.footprint(block, placement));
  }
  const Coord grid = problem.design.grid();
  for (const Axis axis : both_axes) {
    const std::vector<Coord> shifts = shifts_along(axis, boxes, old_frame, problem.frame);
    for (std::size_t index = 0; index < blocks.size(); ++index) {
      Rect& box = placement.blocks[blocks[index]].box;
      box = box.moved(axis, (shifts[index + 1] - shifts[0]) / grid * grid);
    }
  }
  return placement;
}

}  // namespace quoin
