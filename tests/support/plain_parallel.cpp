// The plain twin of placers/common/parallel.cpp. ThreadSanitizer cannot see how an installed oneTBB
// orders its tasks, but it can see threads start and join.
#include <algorithm>
#include <future>
#include <vector>

#include "placers/common/parallel.hpp"

namespace quoin {

void for_each_in_parallel(int count, const std::function<void(int)>& body) {
  if (count == 1) return body(0);
  // Dealt out by number, as a shared counter would order the calls and so hide their races.
  const int lanes = std::min(count, available_cores());
  std::vector<std::future<void>> workers;
  workers.reserve(lanes);
  for (int lane = 0; lane < lanes; ++lane) {
    workers.push_back(std::async(std::launch::async, [&, lane] {
      for (int index = lane; index < count; index += lanes) body(index);
    }));
  }
  for (std::future<void>& worker : workers) worker.get();
}

void with_threads(int /*threads*/, const std::function<void()>& job) {
  job();
}

int available_cores() {
  return 3;
}

}  // namespace quoin
