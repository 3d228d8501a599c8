// MERA and PEMS: corner-adjacency search, in which a module goes corner to corner with one that
// is already placed. Both start with the largest module in the lower left corner.
// The paper does not say how connected edges are counted. Here they are the length of shared
// perimeter, the bin's walls included.
#pragma once

#include <mutex>

#include "cuda/device.hpp"
#include "placers/packing/pieces/filling.hpp"

namespace quoin {

/// Takes the modules by falling area, and puts each where the enclosing rectangle stays least.
/// Ties go to the place nearest to the other modules.
Filling pack_mera(const BoxTask& task, const Budget& budget);

/// Makes whichever move of any module has most contact. Tuned for a CPU.
Filling pack_pems(const BoxTask& task, const Budget& budget);

/// The same layout, from a GPU.
Filling pack_pems_on_device(const BoxTask& task, const Budget& budget);

/// Why the GPU was given up. All threads of a run share one.
class DeviceFailure {
 public:
  void note(const std::string& cause) {
    const std::scoped_lock lock(mutex_);
    cause_ = cause;
  }
  /// Empty until then.
  std::string cause() const {
    const std::scoped_lock lock(mutex_);
    return cause_;
  }

 private:
  mutable std::mutex mutex_;
  std::string cause_;
};

/// On the GPU until that fails, and from then on on the CPU.
Filling pack_pems_anywhere(const BoxTask& task, const Budget& budget, DeviceFailure& failure);

/// The obstacles and the first module on a board.
cuda::PemsJob opening_of(const BoxTask& task);
PackedList layout_of(const cuda::PemsJob& job);

}  // namespace quoin
