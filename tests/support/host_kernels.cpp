// Runs a CUDA block on the host. Each thread is a fiber that runs until its next barrier.
#include <stdexcept>

#include <boost/context/fiber.hpp>
#include <boost/context/pooled_fixedsize_stack.hpp>

#include "placers/packing/pems/pems.hpp"
#include "tests/support/plain_packers.hpp"

namespace quoin::testing {
namespace {

using boost::context::fiber;

struct HostBlock {
  int index;
  std::vector<std::uint32_t> shared;
  std::vector<cuda::Move> moves;
};

struct HostThread {
  HostBlock& own_block;
  int own_index;
  fiber scheduler;

  int block() const { return own_block.index; }
  int index() const { return own_index; }
  int count() const { return static_cast<int>(own_block.moves.size()); }
  void sync() { scheduler = std::move(scheduler).resume(); }
  std::uint32_t* shared() const { return own_block.shared.data(); }
  int shared_words() const { return static_cast<int>(own_block.shared.size()); }

  /// As with CUB, threads other than 0 get nothing that they could use.
  cuda::Move best_of_block(const cuda::Move& move) {
    own_block.moves[own_index] = move;
    sync();
    return own_index == 0 ? std::ranges::min(own_block.moves, cuda::leads)
                          : cuda::Move{INT32_MAX, -1, 0, {}};
  }
};

class HostDevice {
 public:
  explicit HostDevice(int threads) : threads_(threads) {}

  template <class Kernel>
  void launch(int blocks, int shared_words, Kernel kernel) {
    for (int index = 0; index < blocks; ++index) {
      // Shared memory starts as rubbish, and threads take their turns in a changing order, so a
      // missing barrier shows.
      HostBlock block{index, std::vector<std::uint32_t>(shared_words, 0xDEADBEEF),
                      std::vector<cuda::Move>(threads_)};
      std::vector<fiber> fibers;
      fibers.reserve(threads_);
      for (int own = 0; own < threads_; ++own) {
        fibers.emplace_back(std::allocator_arg, stacks_, [&, own](fiber&& scheduler) {
          HostThread thread{block, own, std::move(scheduler)};
          kernel(thread);
          return std::move(thread.scheduler);
        });
      }
      for (std::size_t waiting = threads_; waiting > 0;) {
        random_.shuffle(fibers);
        for (fiber& thread : fibers) thread = std::move(thread).resume();
        waiting = std::ranges::count_if(
            fibers, [](const fiber& thread) { return static_cast<bool>(thread); });
        if (waiting > 0 && waiting < fibers.size())
          throw std::logic_error("not every thread reached a barrier");
      }
    }
  }

 private:
  int threads_;
  boost::context::pooled_fixedsize_stack stacks_{1 << 16};
  Random random_{1};
};

}  // namespace

PackedList pems_kernels_on_host(const BoxTask& task, int threads_per_block, int shared_words) {
  cuda::PemsJob job = opening_of(task);
  const int count = static_cast<int>(job.modules.size());
  const int opening_count = static_cast<int>(job.boxes.size());
  job.boxes.resize(opening_count + count);
  job.owners.resize(opening_count + count);
  std::vector<cuda::Move> moves(count);
  cuda::PemsState state{job.board(),  job.modules.data(), count,
                        moves.data(), job.owners.data(),  false};
  state.board.box_count = opening_count;

  HostDevice device(threads_per_block);
  for (int step = 0; step < count; ++step) {
    device.launch(count, shared_words,
                  [&](HostThread& thread) { cuda::evaluate_module(thread, state); });
    device.launch(1, 0, [&](HostThread& thread) { cuda::place_best(thread, state); });
  }
  job.boxes.resize(state.board.box_count);
  return layout_of(job);
}

}  // namespace quoin::testing
