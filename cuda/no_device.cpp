#include <stdexcept>

#include "cuda/device.hpp"

namespace quoin::cuda {

std::string device_problem() {
  return "this build of Quoin was made without the CUDA toolkit";
}

void run_on_device(PemsJob& /*job*/, const std::function<bool()>& /*must_stop*/) {
  throw std::runtime_error(device_problem());
}

}  // namespace quoin::cuda
