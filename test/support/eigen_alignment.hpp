// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_TEST_SUPPORT_EIGEN_ALIGNMENT_HPP
#define GEX_TEST_SUPPORT_EIGEN_ALIGNMENT_HPP

#include "support/checks.hpp"

#include <gex/external/eigen.hpp>
#include <gex/external/simd.hpp>

/// x' = -x, through a temporary on Eigen's heap. All packs must be aligned.
struct aligned_decay {
  template <class State, class Time>
  void operator()(const State& x, State& dxdt, Time /*t*/) const {
    const Eigen::Matrix<Time, Eigen::Dynamic, 1, State::Options> copy = x;
    for (const Time* first : {x.data(), copy.data()})
      BOOST_REQUIRE(reinterpret_cast<std::uintptr_t>(first) % alignof(Time) == 0);
    dxdt = -copy;
  }
};

template <class State>
using on_lanes =
    gex::generalized_extrapolation<gex::gragg_midpoint<State>, mpe<4>, gex::simd_lanes>;

/// malloc may align a block by chance, so it takes several sizes.
template <class Vector>
void check_alignment() {
  for (Eigen::Index size = 1; size < 9; ++size) {
    const Vector x =
        integrated(on_lanes<Vector>(), aligned_decay(), Vector(Vector::Ones(size)), 0, 1, 20);
    BOOST_TEST(std::abs(x[size - 1] - std::exp(-1.0)) < 1e-7);
  }
}

#endif
