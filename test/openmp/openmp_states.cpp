// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#include "support/state_cases.hpp"

#include <boost/numeric/odeint/external/openmp/openmp.hpp>

BOOST_AUTO_TEST_CASE(the_range_algebra) {
  using vec = std::vector<double>;
  omp_set_schedule(omp_sched_static, 0);
  check_value_state<gex::gragg_midpoint<vec, double, vec, double, odeint::openmp_range_algebra>>(
      vec(50, 2.0), by_elements, last_element);
}

BOOST_AUTO_TEST_CASE(a_split_state) {
  using state = odeint::openmp_state<double>;
  check_value_state<gex::gragg_midpoint<state>>(
      state(2, std::vector<double>(3, 2.0)),
      [](const state& x, state& dxdt, double t) {
        for (std::size_t i = 0; i < x.size(); ++i) by_elements(x[i], dxdt[i], t);
      },
      [](state& x) -> double& { return x.back().back(); });
}
