// The two kernels of PEMS. They are written against a Thread, so that the same source runs on a
// GPU and, in the tests, on the host:
//   block(), index(), count()   blockIdx.x, threadIdx.x, blockDim.x
//   sync()                      a barrier for the block
//   shared(), shared_words()    the block's shared memory
//   best_of_block(move)         a reduction, whose result only thread 0 gets
#pragma once

#include "cuda/board.hpp"

#ifdef __CUDACC__
#define QUOIN_KERNEL __device__
#else
#define QUOIN_KERNEL
#endif

namespace quoin::cuda {

struct Module {
  int width;
  int height;
  /// 1, or 2 if it may turn, or 0 once it is placed.
  int turns;
};

struct Move {
  /// -1 for no move.
  std::int64_t contact;
  int module;
  int turn;
  Box box;
};

/// Most contact; then the earlier module, unturned, lowest, leftmost. No two different moves tie,
/// so the order in which they are met cannot matter.
QUOIN_ANYWHERE inline bool leads(const Move& a, const Move& b) {
  if (a.contact != b.contact) return a.contact > b.contact;
  if (a.module != b.module) return a.module < b.module;
  if (a.turn != b.turn) return a.turn < b.turn;
  return a.box.y != b.box.y ? a.box.y < b.box.y : a.box.x < b.box.x;
}

struct BetterMove {
  QUOIN_ANYWHERE Move operator()(const Move& a, const Move& b) const { return leads(a, b) ? a : b; }
};

/// All of it stays in device memory from the first step to the last.
struct PemsState {
  Board board;
  Module* modules;
  int module_count;
  /// For each module, its best move in this step.
  Move* moves;
  /// For each box on the board, its module, or -1 for an obstacle.
  int* owners;
  bool is_stuck;
};

/// One block for each module: finds that module's best move.
template <class Thread>
QUOIN_KERNEL void evaluate_module(Thread& thread, const PemsState& state) {
  const Module module = state.modules[thread.block()];
  Move best{-1, 0, 0, {0, 0, 0, 0}};
  if (module.turns == 0 || state.is_stuck) {
    if (thread.index() == 0) state.moves[thread.block()] = best;
    return;
  }
  Board board = state.board;
  if (board.bits != nullptr && board.word_count() <= thread.shared_words()) {
    for (int word = thread.index(); word < board.word_count(); word += thread.count())
      thread.shared()[word] = board.bits[word];
    board.bits = thread.shared();
    thread.sync();
  }
  for (int trial = thread.index(); trial < board.box_count * adjacencies; trial += thread.count()) {
    for (int turn = 0; turn < module.turns; ++turn) {
      const Box box = adjacent(board.boxes[trial / adjacencies], trial % adjacencies,
                               turn == 0 ? module.width : module.height,
                               turn == 0 ? module.height : module.width);
      if (board.is_free(box))
        best = BetterMove()(best, {board.contact(box), thread.block(), turn, box});
    }
  }
  best = thread.best_of_block(best);
  if (thread.index() == 0) state.moves[thread.block()] = best;
}

/// A single block: picks the best of the modules' moves, and makes it.
template <class Thread>
QUOIN_KERNEL void place_best(Thread& thread, PemsState& state) {
  Move best{-1, 0, 0, {0, 0, 0, 0}};
  for (int module = thread.index(); module < state.module_count; module += thread.count())
    best = BetterMove()(best, state.moves[module]);
  best = thread.best_of_block(best);
  if (thread.index() == 0) {
    state.is_stuck = best.contact < 0;
    if (!state.is_stuck) {
      state.modules[best.module].turns = 0;
      state.owners[state.board.box_count] = best.module;
      state.board.boxes[state.board.box_count++] = best.box;
    }
  }
  thread.sync();
  if (state.is_stuck) return;
  const Box box = state.board.boxes[state.board.box_count - 1];
  for (int y = box.y + thread.index(); y < box.y + box.height; y += thread.count())
    state.board.paint_row(box, y);
}

}  // namespace quoin::cuda
