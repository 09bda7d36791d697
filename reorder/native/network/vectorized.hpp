// Wheels must run anywhere, so wider vectors are chosen when the library is loaded.
#pragma once

#include <cstdlib>  // for __GLIBC__

#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define TARTIB_VECTORIZED __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define TARTIB_VECTORIZED
#endif
