// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_TEST_SUPPORT_USER_BASES_HPP
#define GEX_TEST_SUPPORT_USER_BASES_HPP

#include <array>
#include <cstddef>
#include <utility>

/// Kick-drift-kick Verlet as a user might write it: it caches its force and has no reset().
template <class Coor, class Real = double>
class cached_leapfrog {
public:
  using state_type = std::pair<Coor, Coor>;
  using value_type = Real;

  template <class Force>
  void do_step(Force force, state_type& x, Real t, Real h) {
    auto& [q, p] = x;
    if (!std::exchange(cached_, true)) force(q, a_ = q, t);
    for (std::size_t i = 0; i < q.size(); ++i) q[i] += h * (p[i] += h / 2 * a_[i]);
    force(q, a_, t + h);
    for (std::size_t i = 0; i < q.size(); ++i) p[i] += h / 2 * a_[i];
  }

private:
  Coor a_{};
  bool cached_ = false;
};

#endif
