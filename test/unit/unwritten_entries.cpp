// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Odeint's steppers start a derivative at zero, so programs leave fixed boundary values unwritten.

#include "support/checks.hpp"
#include "support/threads.hpp"

#include <gex/external/simd.hpp>

namespace {

using vec = std::vector<double>;
using phase = std::pair<vec, vec>;

/// Writes only the interior, where a straight line is at rest.
constexpr auto curvature = [](const auto& u, auto& d) {
  for (std::size_t i = 1; i + 1 < u.size(); ++i) d[i] = u[i - 1] - 2.0 * u[i] + u[i + 1];
};
constexpr auto heat = [](const auto& u, auto& d, auto /*t*/) { curvature(u, d); };

vec line() {
  return {4, 3, 2, 1};
}

template <class Base, class Executor = gex::sequential>
using stepper = gex::generalized_extrapolation<Base, mpe<4>, Executor>;

struct increment_base {
  using state_type = vec;
  template <class System>
  void do_increment(System f, const vec& x, vec& dx, double t, double /*dt*/) {
    f(x, dx, t);
  }
};

using first_order = mp_list<gex::gragg_midpoint<vec>, stepper<gex::gragg_midpoint<vec>>,
                            stepper<gex::gragg_midpoint<vec>, forced_threads>,
                            stepper<gex::gragg_midpoint<vec>, gex::simd_lanes>,
                            stepper<gex::implicit_midpoint<vec>>, stepper<increment_base>>;

} // namespace

BOOST_AUTO_TEST_CASE_TEMPLATE(a_steady_state_stays, Stepper, first_order) {
  BOOST_TEST(integrated(Stepper(), heat, line(), 0, 1, 4) == line());

  Stepper s; // Nor does a NaN in the first state linger.
  BOOST_CHECK_THROW(integrated(s, heat, vec{std::nan(""), 3, 2, 1}, 0, 1, 1), gex::step_error);
  BOOST_TEST(integrated(s, heat, line(), 0, 1, 4) == line());
}

BOOST_AUTO_TEST_CASE(a_straight_string_keeps_its_momentum) {
  const phase x(line(), line());
  const auto check = [&](auto s, auto system) {
    BOOST_TEST(integrated(s, system, x, 0, 1, 4).second == line(),
               boost::test_tools::tolerance(1e-13) << boost::test_tools::per_element());
  };
  stepper<gex::position_verlet<vec>> verlet;
  check(verlet, curvature);
  check(stepper<odeint::velocity_verlet<vec>>(),
        [](const vec& q, const vec&, vec& a, double) { curvature(q, a); });
  BOOST_TEST((integrated(verlet, std::pair(curvature, curvature), x, 0, 1, 4) == x));
}
