// Annealing moves a second on one core, over a whole cooling: tuned against plain.
#include <benchmark/benchmark.h>

#include "placers/blocks/sequence_pair/area_chain.hpp"
#include "placers/blocks/sequence_pair/wire_chain.hpp"
#include "tests/support/designs.hpp"
#include "tests/support/plain_sequence_pair.hpp"

namespace quoin::testing {
namespace {

constexpr int rounds = 150;

/// As many nets to a block as the GSRC circuits have, in an outline with 15% whitespace.
struct Circuit {
  Circuit(int blocks, Objective objective)
      : design(make_design(blocks)), problem(design, constraints, objective) {
    if (objective == Objective::wirelength)
      problem.frame = Rect::at({}, {side(design), side(design)});
  }
  static Coord side(const Design& of) {
    return std::llround(std::sqrt(1.15 * static_cast<double>(of.block_area())));
  }
  static Design make_design(int blocks) {
    Random random(1);
    Design made = random_blocks(blocks, 66, random);
    add_random_nets(made, 8 * blocks, side(made), false, random);
    return made;
  }

  Design design;
  Constraints constraints;
  Problem problem;
  Shapes shapes{problem};
};

template <class Chain>
std::int64_t cool(Chain chain) {
  for (int round = 0; round < rounds; ++round) chain.run(static_cast<double>(round) / rounds);
  return chain.evaluations();
}

void area_moves_tuned(benchmark::State& state) {
  const Circuit circuit(state.range(), Objective::area);
  std::int64_t moves = 0;
  for ([[maybe_unused]] auto iteration : state)
    moves += cool(AreaChain(circuit.problem, circuit.shapes, moves));
  state.SetItemsProcessed(moves);
}

/// The same moves and schedule, with the paper's early abort, over the std::set decoder.
void area_moves_plain(benchmark::State& state) {
  constexpr int moves = rounds * 2000;
  const Circuit circuit(state.range(), Objective::area);
  const double mean_area = std::pow(circuit.problem.mean_side(), 2);
  Random random(1);
  for ([[maybe_unused]] auto iteration : state) {
    SequencePair pair(circuit.shapes, random);
    double area = 1e30;
    for (int move = 0; move < moves; ++move) {
      make_area_move(pair, circuit.shapes, random);
      const double allowance =
          AreaChain::temperature_at(1.0 * move / moves) * mean_area * random.exponential();
      const Placement trial = plain_seminorm(pair.slots(), area + allowance);
      trial.blocks.empty() ? pair.undo() : pair.keep();
      if (!trial.blocks.empty()) area = static_cast<double>(trial.extent().area());
    }
  }
  state.SetItemsProcessed(state.iterations() * moves);
}

/// Decodes and measures every move in full, with no shortcut, and takes it back. The two versions
/// see the same moves, and fail unless they find the same lengths.
template <bool Tuned>
void wire_evaluation(benchmark::State& state) {
  const Circuit circuit(state.range(), Objective::wirelength);
  Random random(1);
  SequencePair pair(circuit.shapes, random);
  const auto netlist = FlatNetlist::of_blocks(circuit.design);
  BatchHpwl batch(netlist, pair.size(), circuit.problem.frame);
  Decoder decoder(circuit.problem);
  decoder.accept(pair.slots());

  const auto plain = [&] { return hpwl(circuit.design, plain_seminorm(pair.slots())); };
  const auto tuned = [&](int first) {
    benchmark::DoNotOptimize(decoder.attempt(pair.slots(), first, {}));
    for (const Slot& slot : pair.slots()) {
      batch.set_center(slot.block, to_real(decoder.corner_of(slot)) -
                                       Rect::at({}, slot.pose.footprint).center());
    }
    decoder.discard(pair.slots(), first);
    return batch.total();
  };
  for (int move = 0; move < 100; ++move) {
    const double length = tuned(make_area_move(pair, circuit.shapes, random));
    if (std::abs(length / plain() - 1) > 1e-5) return state.SkipWithError("the lengths differ");
    pair.undo();
  }
  for ([[maybe_unused]] auto iteration : state) {
    const int first = make_area_move(pair, circuit.shapes, random);
    benchmark::DoNotOptimize(Tuned ? tuned(first) : plain());
    pair.undo();
  }
  state.SetItemsProcessed(state.iterations());
}

void wire_moves_tuned(benchmark::State& state) {
  const Circuit circuit(state.range(), Objective::wirelength);
  const auto netlist = FlatNetlist::of_blocks(circuit.design);
  Random random(1);
  const SequencePair start(circuit.shapes, random);
  std::int64_t moves = 0;
  for ([[maybe_unused]] auto iteration : state) {
    moves += cool(WireChain(circuit.problem, circuit.shapes, netlist, start, 1, moves));
  }
  state.SetItemsProcessed(moves);
}

BENCHMARK(area_moves_tuned)->Arg(33)->Arg(100)->Arg(300);
BENCHMARK(area_moves_plain)->Arg(33)->Arg(100)->Arg(300);
BENCHMARK(wire_evaluation<true>)->Name("wire_evaluation_tuned")->Arg(33)->Arg(100)->Arg(300);
BENCHMARK(wire_evaluation<false>)->Name("wire_evaluation_plain")->Arg(33)->Arg(100)->Arg(300);
BENCHMARK(wire_moves_tuned)->Arg(100);

}  // namespace
}  // namespace quoin::testing
