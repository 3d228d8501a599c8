// Made-up chips for tests and benchmarks.
#pragma once

#include "placers/common/problem.hpp"

namespace quoin::testing {

/// An empty core with its lower left at the origin, to which things are added.
struct TestChip {
  explicit TestChip(Size core);

  /// Horizontal and vertical by turns.
  void add_layers(int count, Coord pitch);
  Pin add_macro(Size size);
  Pin add_cell(Size size);
  Pin add_pad(RealPoint position);
  void connect(std::initializer_list<Pin> pins) { design.add_net("", pins); }
  /// Cells of `side` by `side`, each wired to its neighbours. Returns them row by row.
  std::vector<Pin> add_mesh(int columns, int rows, Coord side);

  Problem problem() const { return {design, constraints, Objective::wirelength}; }

  std::shared_ptr<Chip> chip = std::make_shared<Chip>();
  Design design;
  Constraints constraints;
};

}  // namespace quoin::testing
