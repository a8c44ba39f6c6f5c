// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_PERFORMANCE_HARNESS_COSTLY_FORCE_HPP
#define GEX_PERFORMANCE_HARNESS_COSTLY_FORCE_HPP

#include <cstddef>

namespace harness {

/// A force that costs `rounds` dependent operations more, and gives the same values.
template <class Force>
struct costly {
  Force force;
  int rounds;

  template <class Q, class A>
  void operator()(const Q& q, A& a) const {
    force(q, a);
    double waste = a[0];
    for (int i = 0; i < rounds; ++i) waste = waste * 0.5 + 1;
    a[0] += 1e-300 * waste;
  }
};

} // namespace harness

#endif
