#include <memory>
#include <stdexcept>

#include <cub/block/block_reduce.cuh>

#include "cuda/device.hpp"

namespace quoin::cuda {
namespace {

constexpr int threads_per_block = 96;      // the paper's best
constexpr int most_shared_words = 10'000;  // within the 48 kB that every device gives a block
constexpr int steps_between_looks = 8;

void check(cudaError_t status, const char* step) {
  if (status != cudaSuccess)
    throw std::runtime_error(std::string("CUDA failed to ") + step + ": " +
                             cudaGetErrorString(status));
}

template <class Value>
class DeviceArray {
 public:
  /// Starts with `values`, and has room for `extra` more.
  explicit DeviceArray(const std::vector<Value>& values, std::size_t extra = 0) {
    Value* memory = nullptr;
    check(cudaMalloc(&memory, (values.size() + extra + 1) * sizeof(Value)), "allocate memory");
    memory_.reset(memory);
    if (!values.empty())
      check(
          cudaMemcpy(memory, values.data(), values.size() * sizeof(Value), cudaMemcpyHostToDevice),
          "copy to the device");
  }

  Value* get() const { return memory_.get(); }
  std::vector<Value> read(std::size_t count) const {
    std::vector<Value> values(count);
    if (count > 0)
      check(cudaMemcpy(values.data(), get(), count * sizeof(Value), cudaMemcpyDeviceToHost),
            "copy from the device");
    return values;
  }
  void release() { check(cudaFree(memory_.release()), "free memory"); }

 private:
  /// Frees only while another error is on its way to the caller.
  struct Free {
    void operator()(Value* memory) const { static_cast<void>(cudaFree(memory)); }
  };
  std::unique_ptr<Value, Free> memory_;
};

struct DeviceThread {
  int words;

  __device__ int block() const { return static_cast<int>(blockIdx.x); }
  __device__ int index() const { return static_cast<int>(threadIdx.x); }
  __device__ int count() const { return threads_per_block; }
  __device__ void sync() const { __syncthreads(); }
  __device__ int shared_words() const { return words; }
  __device__ std::uint32_t* shared() const {
    extern __shared__ std::uint32_t memory[];
    return memory;
  }
  __device__ Move best_of_block(const Move& move) const {
    using Reduce = cub::BlockReduce<Move, threads_per_block>;
    __shared__ typename Reduce::TempStorage storage;
    return Reduce(storage).Reduce(move, BetterMove());
  }
};

__global__ void evaluation_kernel(const PemsState* state, int shared_words) {
  DeviceThread thread{shared_words};
  evaluate_module(thread, *state);
}

__global__ void placement_kernel(PemsState* state) {
  DeviceThread thread{0};
  place_best(thread, *state);
}

}  // namespace

std::string device_problem() {
  int count = 0;
  cudaError_t status = cudaGetDeviceCount(&count);
  // This also fails for a device that is too old for the kernels.
  if (cudaFuncAttributes attributes{}; status == cudaSuccess)
    status = cudaFuncGetAttributes(&attributes, evaluation_kernel);
  return status == cudaSuccess ? "" : cudaGetErrorString(status);
}

void run_on_device(PemsJob& job, const std::function<bool()>& must_stop) {
  const int count = static_cast<int>(job.modules.size());
  DeviceArray<std::uint32_t> bits(job.bits);
  DeviceArray<Box> boxes(job.boxes, count);
  DeviceArray<int> owners(job.owners, count);
  DeviceArray<Module> modules(job.modules);
  DeviceArray<Move> moves({}, count);
  const Board board{job.width, job.height, job.bits.empty() ? nullptr : bits.get(), boxes.get(),
                    static_cast<int>(job.boxes.size())};
  DeviceArray<PemsState> state(
      {PemsState{board, modules.get(), count, moves.get(), owners.get(), false}});

  const int shared_words = board.word_count() <= most_shared_words ? board.word_count() : 0;
  for (int step = 0; step < count; ++step) {
    evaluation_kernel<<<count, threads_per_block, shared_words * sizeof(std::uint32_t)>>>(
        state.get(), shared_words);
    check(cudaGetLastError(), "launch the evaluation kernel");
    placement_kernel<<<1, threads_per_block>>>(state.get());
    check(cudaGetLastError(), "launch the placement kernel");
    // Launches only queue the work, so the clock means nothing until the device has caught up.
    if ((step + 1) % steps_between_looks == 0 && (state.read(1)[0].is_stuck || must_stop())) break;
  }
  check(cudaDeviceSynchronize(), "run the kernels");

  const int box_count = state.read(1)[0].board.box_count;
  job.boxes = boxes.read(box_count);
  job.owners = owners.read(box_count);
  [](auto&... arrays) { (arrays.release(), ...); }(bits, boxes, owners, modules, moves, state);
}

}  // namespace quoin::cuda
