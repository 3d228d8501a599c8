// Marks a hot scalar loop, to be compiled once for any x86-64 and once for those with AVX2 and
// the fast bit instructions. The loader picks one.
#pragma once

#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && __GNUC__ >= 12 && \
    !defined(__SANITIZE_THREAD__) && !defined(__SANITIZE_ADDRESS__)
#define QUOIN_HOT __attribute__((target_clones("default", "arch=x86-64-v3"), flatten))
#else
#define QUOIN_HOT
#endif
