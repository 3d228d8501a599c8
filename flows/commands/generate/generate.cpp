#include "flows/commands/generate/generate.hpp"

#include <charconv>
#include <queue>

#include <fmt/format.h>

#include "floorplan/support/error.hpp"
#include "parsers/lists/rectangles.hpp"
#include "placers/common/random.hpp"

namespace quoin {

std::vector<Size> random_tiling(Size bin, std::int64_t count, Coord min_side, std::uint64_t seed) {
  Random random(seed);
  std::vector<Size> pieces{bin};
  // Each piece waits for its cut for a random time that is shorter the larger it is.
  std::priority_queue<std::pair<double, std::size_t>> cuts;
  const auto schedule = [&](std::size_t piece, double now) {
    if (pieces[piece].longer() >= 2 * min_side)
      cuts.emplace(now - random.exponential() / static_cast<double>(pieces[piece].area()), piece);
  };
  for (schedule(0, 0); std::ssize(pieces) < count;) {
    if (cuts.empty() || bin.shorter() < min_side || count > max_rectangles) {
      throw InputError(fmt::format("cannot cut {} x {} into {} pieces with sides of at least {}",
                                   bin.width, bin.height, count, min_side));
    }
    const auto [now, piece] = cuts.top();
    cuts.pop();
    Size part = pieces[piece];
    const Axis axis = part.width >= part.height ? Axis::x : Axis::y;
    part[axis] = random.between(min_side, part[axis] - min_side);
    pieces[piece][axis] -= part[axis];
    pieces.push_back(part);
    schedule(piece, now);
    schedule(pieces.size() - 1, now);
  }
  random.shuffle(pieces);
  return pieces;
}

void generate(const Recipe& recipe, const std::function<void(std::string_view)>& write) {
  const std::int64_t count = recipe.count.value_or(recipe.group == Family::squares  ? 20
                                                   : recipe.group == Family::tiling ? 900
                                                                                    : 1000);
  const std::vector<Size> tiling =
      recipe.group == Family::tiling
          ? random_tiling(recipe.bin, count, recipe.min_side.value_or(2), recipe.seed)
          : std::vector<Size>{};
  Random random(recipe.seed);
  // Thiebaut's max(20, RandInt(500)), so the least side is more likely than any other.
  const auto random_side = [&] {
    return std::max(recipe.min_side.value_or(20), random.between(0, recipe.max_side));
  };

  constexpr std::ptrdiff_t part_size = 1 << 16;
  std::vector<char> text(part_size + 64);
  char* at = text.data();
  for (std::int64_t index = 0; index < count; ++index) {
    const Size size = recipe.group == Family::random   ? Size{random_side(), random_side()}
                      : recipe.group == Family::tiling ? tiling[index]
                                                       : Size{index + 1, index + 1};
    *(at = std::to_chars(at, at + 24, size.width).ptr) = ' ';
    *(at = std::to_chars(at + 1, at + 24, size.height).ptr) = '\n';
    if (++at - text.data() < part_size && index + 1 < count) continue;
    write({text.data(), at});
    at = text.data();
  }
}

}  // namespace quoin
