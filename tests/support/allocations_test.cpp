#include "tests/support/allocations.hpp"

#include <cstdlib>
#include <new>

#include <gmock/gmock.h>

namespace {
thread_local std::int64_t allocations = 0;
}

void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept {
  ++allocations;
  return std::malloc(size + 1);
}
void* operator new(std::size_t size) {
  if (void* memory = operator new(size, std::nothrow)) return memory;
  throw std::bad_alloc();
}
void operator delete(void* memory) noexcept {
  std::free(memory);
}
void operator delete(void* memory, std::size_t /*size*/) noexcept {
  std::free(memory);
}

namespace quoin::testing {

std::int64_t allocation_count() {
  return allocations;
}

TEST(Allocations, AreCounted) {
  const std::int64_t before = allocation_count();
  const std::vector<int> numbers(10);
  EXPECT_EQ(allocation_count(), before + 1);
}

}  // namespace quoin::testing
