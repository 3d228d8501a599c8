#include "placers/chip/global/cell_legalizer.hpp"

#include <gmock/gmock.h>

#include "placers/common/random.hpp"
#include "tests/support/chips.hpp"

namespace quoin::testing {
namespace {

constexpr Size site{2, 10};

TestChip chip_with_rows(Size core) {
  TestChip chip(core);
  chip.chip->floor.row_height = site.height;
  chip.chip->floor.first_site = Rect::at({}, site);
  return chip;
}

TEST(CellLegalizer, CellsEndOnSitesOfTheirOwnFenceAndOverlapNothing) {
  const Rect fence{41, 15, 161, 155};
  const Rect macro{60, 44, 130, 103};
  TestChip chip = chip_with_rows({200, 200});
  chip.add_macro(macro.size());
  chip.constraints.cell_regions.push_back({{fence}, true});
  Placement placement{{{macro}}};
  Random random(1);
  for (int index = 0; index < 200; ++index) {
    const Size size{site.width * (1 + random.below(6)), site.height};
    chip.add_cell(size);
    if (index % 2 == 0) chip.constraints.cell_regions[0].cells.emplace_back(index);
    placement.cells.push_back({Rect::at({70 + random.below(40), 50 + random.below(40)}, size)});
  }

  legalize_cells(chip.problem(), placement);
  std::vector<Rect> taken{macro};
  for (const CellId cell : placement.cells.ids()) {
    const Rect& box = placement.cells[cell].box;
    EXPECT_TRUE(box.left % site.width == 0 && box.bottom % site.height == 0);
    EXPECT_TRUE(cell.index() % 2 == 0 ? fence.contains(box) : !overlap(fence, box));
    EXPECT_TRUE(chip.constraints.outline->contains(box));
    EXPECT_TRUE(
        std::ranges::none_of(taken, [&](const Rect& other) { return overlap(other, box); }));
    taken.push_back(box);
  }

  const Placement legal = placement;
  legalize_cells(chip.problem(), placement);
  EXPECT_TRUE(placement == legal);
}

TEST(CellLegalizer, ACellWithNoRoomStaysWhereItIs) {
  TestChip chip = chip_with_rows({10, 10});
  Placement placement;
  for (const Size size : {Size{4, 10}, Size{8, 10}}) {
    chip.add_cell(size);
    placement.cells.push_back({Rect::at({5, 3}, size)});
  }
  legalize_cells(chip.problem(), placement);
  EXPECT_EQ(placement.cells[CellId(0)].box.low(), (Point{5, 3}));
  EXPECT_EQ(placement.cells[CellId(1)].box.low(), (Point{2, 0}));
}

}  // namespace
}  // namespace quoin::testing
