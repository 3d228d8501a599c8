#include "placers/common/parallel.hpp"

#include <algorithm>

#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

namespace quoin {

void for_each_in_parallel(int count, const std::function<void(int)>& body) {
  if (count == 1) return body(0);
  // Isolated, so that a thread waiting here does not pick up a long task of an outer loop.
  tbb::this_task_arena::isolate(
      [&] { tbb::parallel_for(0, count, body, tbb::simple_partitioner()); });
}

void with_threads(int threads, const std::function<void()>& job) {
  tbb::task_arena(std::min(threads, available_cores())).execute(job);
}

int available_cores() {
  return tbb::info::default_concurrency();
}

}  // namespace quoin
