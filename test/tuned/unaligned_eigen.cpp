// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// With this, Eigen aligns nothing beyond what malloc does.
#define EIGEN_DONT_VECTORIZE

#include "support/eigen_alignment.hpp"

BOOST_AUTO_TEST_CASE(steps) {
  check_alignment<Eigen::VectorXd>();
}

BOOST_AUTO_TEST_CASE(an_ensemble) {
  for (Eigen::Index size = 1; size < 9; ++size) {
    std::vector<Eigen::VectorXd> states(5, Eigen::VectorXd::Ones(size));
    BOOST_TEST(
        gex::integrate_ensemble(on_lanes<Eigen::VectorXd>(), aligned_decay(), states, 0, 1, 0.05)
            .failed.empty());
    BOOST_TEST(std::abs(states[4][size - 1] - std::exp(-1.0)) < 1e-7);
  }
}

BOOST_AUTO_TEST_CASE(a_system_may_still_name_the_widest_pack) {
  using wide = Eigen::Vector2<xsimd::batch<double>>;
  const auto decay = [](const wide& x, wide& dxdt, xsimd::batch<double> /*t*/) { dxdt = -x; };
  const auto x = integrated(on_lanes<Eigen::Vector2d>(), decay, Eigen::Vector2d(1, 2), 0, 1, 20);
  BOOST_TEST(std::abs(x[1] - 2 * std::exp(-1.0)) < 1e-7);
}
