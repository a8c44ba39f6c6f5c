// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_PERFORMANCE_HARNESS_VECTOR_MATH_HPP
#define GEX_PERFORMANCE_HARNESS_VECTOR_MATH_HPP

#include <gex/external/vector_math.hpp>

namespace harness {

/// A problem for a source that has vector math. The linker keeps one copy of each inline function,
/// so such a source must share none that calls the math library with one that has not.
template <class Problem>
struct with_vector_math : Problem {
  using state = typename Problem::state;

  __attribute__((flatten)) void operator()(const state& x, state& dxdt, double t) const {
    Problem::operator()(x, dxdt, t);
  }
};

} // namespace harness

#endif
