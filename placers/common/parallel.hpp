// The one parallel loop that the placers use.
#pragma once

#include <functional>

namespace quoin {

/// Calls `body` with 0 to `count` - 1, on the threads of the current run and in any order.
void for_each_in_parallel(int count, const std::function<void(int)>& body);

/// Runs `job` so that its parallel loops use at most `threads` threads.
void with_threads(int threads, const std::function<void()>& job);

int available_cores();

}  // namespace quoin
