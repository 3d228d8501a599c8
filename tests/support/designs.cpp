#include "tests/support/designs.hpp"

namespace quoin::testing {

Design design_of(const std::vector<Size>& sizes) {
  Design design{"test"};
  for (const Size size : sizes)
    design.blocks.push_back({"b" + std::to_string(design.blocks.size()), size});
  return design;
}

Design random_blocks(int count, Coord longest_side, Random& random) {
  std::vector<Size> sizes(count);
  const Coord shortest_side = 1 + longest_side / 5;
  for (Size& size : sizes)
    size = {random.between(shortest_side, longest_side),
            random.between(shortest_side, longest_side)};
  return design_of(sizes);
}

void add_random_nets(Design& design, int count, Coord frame, bool with_offsets, Random& random) {
  for (int net = 0; net < count; ++net) {
    std::vector<Pin> pins(random.chance(0.8) ? 2 : random.between(3, 5));
    for (Pin& pin : pins) {
      pin.index = random.below(design.block_count());
      const Size size = design.blocks[pin.index].size;
      if (with_offsets) {
        pin.offset = to_real({random.between(-size.width / 2, size.width / 2),
                              random.between(-size.height / 2, size.height / 2)});
      }
    }
    if (random.chance(0.3)) {
      const Point pad{random.between(0, frame), random.coin() ? 0 : frame};
      pins[0] = {Owner::terminal, static_cast<int>(design.terminals.size())};
      design.terminals.push_back(
          {"p" + std::to_string(net), to_real(random.coin() ? pad : Point{pad.y, pad.x})});
    }
    design.add_net("n" + std::to_string(net), pins, static_cast<double>(random.between(1, 3)));
  }
}

void connect_as_mesh(Design& design, int count, int columns) {
  const auto connect = [&](int one, int other) {
    const std::vector<Pin> pins{{Owner::block, one}, {Owner::block, other}};
    design.add_net("n" + std::to_string(design.nets.size()), pins, 1);
  };
  for (int block = 0; block < count; ++block) {
    if ((block + 1) % columns != 0) connect(block, block + 1);
    if (block + columns < count) connect(block, block + columns);
  }
}

}  // namespace quoin::testing
