// PEMS on a GPU, behind plain C++. Without the CUDA toolkit there is simply never a device.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "cuda/pems_kernels.hpp"

namespace quoin::cuda {

/// A board and its modules in host memory.
struct PemsJob {
  PemsJob(int board_width, int board_height)
      : width(board_width),
        height(board_height),
        bits(Board{width, height, nullptr, nullptr, 0}.word_count()) {}

  Board board() {
    return {width, height, bits.empty() ? nullptr : bits.data(), boxes.data(),
            static_cast<int>(boxes.size())};
  }
  void add(const Box& box, int owner) {
    boxes.push_back(box);
    owners.push_back(owner);
    if (owner >= 0) modules[owner].turns = 0;
    for (int y = box.y; !bits.empty() && y < box.y + box.height; ++y) board().paint_row(box, y);
  }

  int width;
  int height;
  std::vector<std::uint32_t> bits;
  std::vector<Box> boxes;
  std::vector<int> owners;
  std::vector<Module> modules;
};

/// Why no GPU can be used. Empty if one can.
std::string device_problem();

/// Adds to the job's boxes and owners until no module fits, or `must_stop` says so. Throws
/// std::runtime_error if a CUDA call fails.
void run_on_device(PemsJob& job, const std::function<bool()>& must_stop);

}  // namespace quoin::cuda
