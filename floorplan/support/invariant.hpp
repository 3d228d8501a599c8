// Invariants, checked in debug and test builds. Unlike assert(), this leaves the libraries' own
// off.
#pragma once

#include <stdexcept>

#if defined(QUOIN_INVARIANTS) || !defined(NDEBUG)
#define QUOIN_ASSERT(...) \
  ((__VA_ARGS__) ? void() : throw std::logic_error("an invariant is broken: " #__VA_ARGS__))
#else
#define QUOIN_ASSERT(...) void(sizeof(__VA_ARGS__))
#endif
