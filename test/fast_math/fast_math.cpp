// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Built with -O3 -ffast-math.

#include "support/checks.hpp"

namespace {

using vec = std::vector<double>;

template <class State>
State crept(const State& x) {
  gex::generalized_extrapolation<gex::gragg_midpoint<State>, mpe<2>, gex::sequential,
                                 gex::compensated_sum>
      s;
  // Each increment alone is lost in rounding.
  const auto creep = [](const State&, State& dxdt, double) { dxdt = {1e-17}; };
  return integrated(s, creep, x, 0, 10000, 10000);
}

} // namespace

BOOST_AUTO_TEST_CASE(the_carry_survives) {
  BOOST_TEST(std::abs(crept(1.0) - (1 + 1e-13)) < 3e-16);
  BOOST_TEST(std::abs(crept(vec{1.0})[0] - (1 + 1e-13)) < 3e-16);
}

BOOST_AUTO_TEST_CASE(non_finite_results_are_still_caught) {
  gex::generalized_extrapolation<gex::gragg_midpoint<vec>, mpe<2>> s;
  vec x{-1};
  const auto root = [](const vec& y, vec& dxdt, double) { dxdt[0] = std::sqrt(y[0]); };
  BOOST_CHECK_THROW(s.do_step(root, x, 0.0, 0.1), gex::non_finite_result);
}
