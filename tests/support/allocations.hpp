// Counts calls of operator new, which tests/support/allocations_test.cpp replaces.
#pragma once

#include <cstdint>

namespace quoin::testing {

/// On this thread, so far.
std::int64_t allocation_count();

}  // namespace quoin::testing
