// PEMS against its plain twin, segments against stb_rect_pack, and the exact packer's inferences.
#include <benchmark/benchmark.h>

#define STB_RECT_PACK_IMPLEMENTATION
#include <stb/stb_rect_pack.h>

#include "flows/commands/generate/generate.hpp"
#include "placers/packing/exact/containment.hpp"
#include "placers/packing/exact/stacking.hpp"
#include "placers/packing/pems/pems.hpp"
#include "placers/packing/segments/segments.hpp"
#include "tests/support/plain_packers.hpp"

namespace quoin::testing {
namespace {

template <class Pack>
void time_pems(benchmark::State& state, Pack pack) {
  const std::vector<Piece> pieces = pieces_of(random_tiling({160, 160}, 900, 2, 1), true);
  const BoxTask task{pieces, {160, 160}};
  PackedList layout;
  for ([[maybe_unused]] auto iteration : state)
    layout = pack(task, Budget::of_work(1e9, 1, 1)).layout;
  if (layout != pack_pems(task, Budget::of_work(1e9, 1, 1)).layout)
    state.SkipWithError("the layouts differ");
}

void pems_plain(benchmark::State& state) {
  time_pems(state, [](const BoxTask& task, const Budget&) { return Filling{plain_pems(task)}; });
}

void pems_tuned(benchmark::State& state) {
  time_pems(state, pack_pems);
}

void pems_gpu(benchmark::State& state) {
  if (const std::string problem = cuda::device_problem(); !problem.empty())
    return state.SkipWithError(("skipped, no GPU: " + problem).c_str());
  time_pems(state, pack_pems_on_device);
}

/// Thiebaut's random rectangles, unturned, in a strip as wide as their square.
template <class Pack>
void time_strip(benchmark::State& state, Pack pack) {
  Random random(1);
  std::vector<Piece> pieces(state.range());
  double area = 0;
  for (Piece& piece : pieces) {
    piece.size = {std::max(20, random.below(500)), std::max(20, random.below(500))};
    area += static_cast<double>(piece.size.area());
  }
  const Coord width = std::llround(std::sqrt(area));
  Coord height = 0;
  for ([[maybe_unused]] auto iteration : state) height = pack(pieces, width);
  state.counters["fill"] = 100 * area / static_cast<double>(width * height);
}

void strip_segments(benchmark::State& state) {
  time_strip(state, [](const std::vector<Piece>& pieces, Coord width) {
    return extent_of(pack_by_segments({pieces, {width, max_coord}})).height;
  });
}

void strip_stb(benchmark::State& state) {
  time_strip(state, [](const std::vector<Piece>& pieces, Coord width) {
    std::vector<stbrp_rect> rects(pieces.size());
    for (std::size_t index = 0; index < rects.size(); ++index)
      rects[index] = {0, static_cast<int>(pieces[index].size.width),
                      static_cast<int>(pieces[index].size.height)};
    std::vector<stbrp_node> nodes(width);
    stbrp_context context;
    stbrp_init_target(&context, static_cast<int>(width), max_coord, nodes.data(),
                      static_cast<int>(width));
    stbrp_pack_rects(&context, rects.data(), static_cast<int>(rects.size()));
    Coord height = 0;
    for (const stbrp_rect& rect : rects) height = std::max<Coord>(height, rect.y + rect.h);
    return height;
  });
}

/// Boxes that just hold or just miss their pieces.
void exact_inferences(benchmark::State& state) {
  for ([[maybe_unused]] auto iteration : state) {
    for (int seed = 0; seed < 30; ++seed) {
      Budget budget = Budget::of_work(1e9, 1, 1);
      const std::vector<Piece> pieces = pieces_of(random_tiling({24, 24}, 13, 2, seed), true);
      benchmark::DoNotOptimize(contain(pieces, {18, 32}, budget, {.infers = state.range() == 1}));
    }
  }
}

/// The search for y alone, which is all that the inferences serve, on the x of perfect packings.
void exact_stacking(benchmark::State& state) {
  constexpr Size box{24, 24};
  std::vector<PackedList> cases;
  for (int seed = 0; seed < 30; ++seed) {
    Budget budget = Budget::of_work(1e9, 1, 1);
    cases.push_back(
        *contain(pieces_of(random_tiling(box, 16, 2, seed), false), box, budget, {}).layout);
    for (Packed& span : cases.back()) span.box = span.box.moved(Axis::y, -span.box.bottom);
  }
  for ([[maybe_unused]] auto iteration : state) {
    for (const PackedList& spans : cases) {
      NodeMeter meter{std::int64_t{1} << 40, [] { return false; }};
      benchmark::DoNotOptimize(stack(spans, box, state.range() == 1, meter));
    }
  }
}

BENCHMARK(pems_plain);
BENCHMARK(pems_tuned);
BENCHMARK(pems_gpu)->UseRealTime();
BENCHMARK(strip_segments)->Arg(10'000)->Arg(200'000);
BENCHMARK(strip_stb)->Arg(10'000)->Arg(200'000);
BENCHMARK(exact_inferences)->Arg(0)->Arg(1);
BENCHMARK(exact_stacking)->Arg(0)->Arg(1);

}  // namespace
}  // namespace quoin::testing
