// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifdef WITH_HEADER
#include <gex/external/vector_math.hpp>
#endif

#include <cmath>
#include <cstddef>

// Clang takes eight floats at once, and so four doubles, with or without AVX.
[[gnu::noinline]] void take_sines(float* x, std::size_t count) {
  for (std::size_t i = 0; i < count; ++i) x[i] = static_cast<float>(std::sin(double{x[i]}));
}
