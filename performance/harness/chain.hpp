// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_PERFORMANCE_HARNESS_CHAIN_HPP
#define GEX_PERFORMANCE_HARNESS_CHAIN_HPP

#include "harness/problems.hpp"

namespace harness {

/// A ring of unit masses with the springs of Fermi, Pasta, Ulam and Tsingou.
struct ring_force {
  template <class Q, class A>
  void operator()(const Q& q, A& a) const {
    const auto pull = [](const auto& left, const auto& own, const auto& right) {
      const auto l = own - left, r = right - own;
      return (r + r * r * r) - (l + l * l * l);
    };
    const std::size_t n = q.size();
    a[0] = pull(q[n - 1], q[0], q[1]);
    for (std::size_t i = 1; i + 1 < n; ++i) a[i] = pull(q[i - 1], q[i], q[i + 1]);
    a[n - 1] = pull(q[n - 2], q[n - 1], q[0]);
  }
};

/// The start repeats every 64 masses, so a ring of 64 gives the reference solution.
inline auto chain(std::size_t masses, double t_end) {
  const problems::cluster random(64);
  const auto part = [](const std::vector<double>& x, std::size_t size) {
    std::vector<double> repeated(size);
    for (std::size_t i = 0; i < size; ++i) repeated[i] = 0.2 * x[i % 64];
    return repeated;
  };
  const auto small =
      with_reference(ring_force(), part(random.q, 64), part(random.v, 64), t_end, 400);
  return second_order_problem{ring_force(), part(random.q, masses), part(random.v, masses), t_end,
                              small.error};
}

} // namespace harness

#endif
