// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#include "support/control.hpp"

using namespace control;

namespace {

/// The error that ends a run from x = 1, and checks that it came promptly.
gex::control_error failure(double tolerance, const scalar_function& system, double t_end) {
  auto c = odeint::make_controlled(tolerance, tolerance, gragg<>());
  double x = 1;
  try {
    odeint::integrate_adaptive(std::ref(c), system, x, 0.0, t_end, 0.1);
  } catch (const gex::control_error& e) {
    BOOST_TEST(c.statistics().accepted + c.statistics().rejected < 1000U);
    BOOST_TEST(std::isfinite(x));
    return e;
  }
  return {"no error", -1};
}

void root(double x, double& dxdt, double /*t*/) {
  dxdt = -std::sqrt(x);
}

} // namespace

BOOST_AUTO_TEST_CASE(a_non_finite_trial_is_rejected) {
  auto c = odeint::make_controlled(1e-10, 1e-10, gragg<>());
  double x = 1, t = 0, dt = 10;
  BOOST_TEST(c.try_step(root, x, t, dt) == odeint::fail);
  BOOST_TEST((x == 1 && t == 0 && dt > 0 && dt < 10));
  BOOST_TEST(c.statistics().rejected == 1U);
  odeint::integrate_adaptive(c, root, x, 0.0, 1.9, 10.0);
  BOOST_TEST(std::abs(x - 0.0025) < 1e-9);
}

BOOST_AUTO_TEST_CASE(a_failed_implicit_solve_is_rejected) {
  gex::generalized_extrapolation<gex::implicit_midpoint<double>, mpe<6>> s;
  double x = 1, t = 0, dt = 50;
  BOOST_CHECK_THROW(s.do_step(decay, x, t, dt), gex::no_convergence);
  BOOST_TEST(odeint::make_controlled(1e-8, 1e-8, s).try_step(decay, x, t, dt) == odeint::fail);
  BOOST_TEST((x == 1 && t == 0 && dt < 50));
}

BOOST_AUTO_TEST_CASE(other_exceptions_pass_through) {
  auto c = odeint::make_controlled(1e-8, 1e-8, gragg<>());
  double x = 1, t = 0, dt = 0.1;
  BOOST_CHECK_THROW(
      c.try_step(scalar_function([](double, double&, double) { throw std::range_error(""); }), x, t,
                 dt),
      std::range_error);
  BOOST_TEST((x == 1 && t == 0 && dt == 0.1));
  BOOST_TEST(c.try_step(decay, x, t, dt) == odeint::success);
  x = std::nan("");
  BOOST_CHECK_EXCEPTION(c.try_step(decay, x, t, dt), gex::non_finite_result,
                        says("the state at t = 0.1"));
}

BOOST_AUTO_TEST_CASE(dead_ends_give_their_time_and_cause) {
  for (const double tolerance : {1e-3, 1e-8, 1e-13}) {
    const auto e = failure(
        tolerance, [](double x, double& dxdt, double) { dxdt = x * x; }, 2);
    BOOST_TEST(says("blows up")(e));
    BOOST_TEST(std::abs(e.time() - 1) < 100 * tolerance);
    const auto overflow = failure(
        tolerance, [](double x, double& dxdt, double) { dxdt = std::exp(x); }, 2);
    BOOST_TEST(says("blows up")(overflow));
  }
  const auto wall = failure(
      1e-8, [](double, double& dxdt, double t) { dxdt = std::log(t < 0.5); }, 1);
  BOOST_TEST((says("step underflow")(wall) && says("non-finite")(wall)));
  BOOST_TEST(std::abs(wall.time() - 0.5) < 0.1);
  const auto at_once = failure(
      1e-8, [](double, double& dxdt, double) { dxdt = HUGE_VAL; }, 1);
  BOOST_TEST((says("t = 0:")(at_once) && says("non-finite")(at_once)));
  BOOST_TEST(says("tolerance is unreachable, as")(failure(1e-30, decay, 1)));
}

BOOST_AUTO_TEST_CASE(a_maximum_step_that_cannot_move_the_clock_is_an_error) {
  double x = 1, t = 1e6, dt = 1;
  BOOST_CHECK_EXCEPTION(
      odeint::make_controlled(1e-8, 1e-8, 1e-12, gragg<>()).try_step(decay, x, t, dt),
      odeint::step_adjustment_error, says("maximum step"));
}

BOOST_AUTO_TEST_CASE(bad_tolerances_are_refused) {
  using c = gex::controlled<gragg<coor>>;
  using std::invalid_argument;
  BOOST_CHECK_EXCEPTION(c(-1e-6, 1e-6), invalid_argument, says("zero or positive"));
  BOOST_CHECK_EXCEPTION(c(1e-6, std::nan("")), invalid_argument, says("zero or positive"));
  BOOST_CHECK_EXCEPTION(c(0, 0), invalid_argument, says("both zero"));
  BOOST_CHECK_EXCEPTION(c({1e-6, 0}, 0), invalid_argument, says("component 1"));
  BOOST_CHECK_EXCEPTION(c({1, 1}, {1, 1, 1}), invalid_argument, says("2 absolute and 3 relative"));
  BOOST_CHECK_EXCEPTION(c(1, 1, std::nan("")), invalid_argument, says("maximum step"));
  coor x{1, 0};
  double t = 0, dt = 0.1;
  BOOST_CHECK_EXCEPTION(c({1, 1, 1}, 0).try_step(rotation, x, t, dt), invalid_argument,
                        says("3 tolerances for 2 components"));
}

BOOST_AUTO_TEST_CASE(a_relative_tolerance_alone_copes_with_zeros) {
  coor x{1, 0};
  odeint::integrate_adaptive(odeint::make_controlled(0.0, 1e-10, gragg<coor>()),
                             planar_function([](const coor& y, coor& d, double) {
                               d = {-y[0], 0};
                             }),
                             x, 0.0, 50.0, 0.1);
  BOOST_TEST(x[0] == std::exp(-50.0), boost::test_tools::tolerance(1e-8));
}

BOOST_AUTO_TEST_CASE(in_float_the_step_cannot_underflow_to_zero) {
  const gex::generalized_extrapolation<gex::gragg_midpoint<float, float>, mpe<4>> s;
  float x = -1;
  BOOST_CHECK_EXCEPTION(odeint::integrate_adaptive(
                            odeint::make_controlled(1e-4F, 1e-4F, s),
                            [](float y, float& d, float) { d = std::sqrt(y); }, x, 0.F, 1.F, 0.1F),
                        gex::control_error, says("step underflow"));
}

BOOST_AUTO_TEST_CASE(the_state_sets_the_rounding_if_the_coefficients_have_more_digits) {
  using floats = std::array<float, 1>;
  floats x{1};
  double t = 0, dt = 0.1;
  BOOST_CHECK_EXCEPTION(odeint::make_controlled(1e-12, 1e-12, gragg<floats>())
                            .try_step([](const floats& y, floats& d, double) { d = y; }, x, t, dt),
                        gex::control_error, says("unreachable"));
}

BOOST_AUTO_TEST_CASE(a_switch_anywhere_in_a_step_is_noticed) {
  const auto check = [](auto s) {
    for (int i = 1; i < 100; ++i) {
      const double on = i / 100.0 + 0.001;
      double x = 0;
      odeint::integrate_adaptive(
          odeint::make_controlled(1e-10, 1e-10, s),
          scalar_function([=](double y, double& dydt, double t) { dydt = (t > on ? 1 : 0) - y; }),
          x, 0.0, 1.0, 0.1);
      BOOST_TEST(std::abs(x - (1 - std::exp(on - 1))) < 1e-7);
    }
  };
  check(gragg<>());
  check(gragg<double, mpe<12>>());
}
