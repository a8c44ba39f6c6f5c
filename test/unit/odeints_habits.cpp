// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Programs that name Odeint's controllers, or that use a rejected step.

#include "support/control.hpp"

#include <boost/range/iterator_range.hpp>

#include <cfenv>
#include <random>

namespace {

using vec = std::vector<double>;
using stepper = gex::explicit_extrapolation<vec>;
using named = odeint::controlled_runge_kutta<stepper>;
using checker = named::error_checker_type;

control::vector_function rotation(int& calls) {
  return [&calls](const vec& x, vec& dxdt, double /*t*/) { ++calls, dxdt = {x[1], -x[0]}; };
}

/// The evaluations of 100 short calls, and then of 100 outputs.
template <class Controlled>
int cost(const Controlled& c, double tolerance) {
  int calls = 0;
  vec x{1, 0};
  for (int i = 0; i < 100; ++i)
    odeint::integrate_adaptive(c, rotation(calls), x, 0.03 * i, 0.03 * (i + 1), 0.003);
  odeint::integrate_const(c, rotation(calls), x, 3.0, 53.0, 0.5, [](const vec&, double) {});
  BOOST_TEST(std::abs(x[0] - std::cos(53.0)) < 50 * tolerance);
  return calls;
}

struct own_checker : checker {
  template <class... Arguments>
  double error(Arguments&&... arguments) const {
    return 100 * checker::error(arguments...);
  }
};

} // namespace

BOOST_AUTO_TEST_CASE(a_named_controller_costs_what_gexs_does) {
  BOOST_TEST(cost(named(), 1e-6) == cost(gex::controlled<stepper>(), 1e-6));
  for (const double tolerance : {1e-4, 1e-8, 1e-12})
    for (const auto& [atol, rtol] : {std::pair(1.0, 1.0), {1e-3, 1.0}, {1.0, 0.0}, {0.0, 1.0}})
      for (const double max_dt : {0.0, 0.2}) {
        const int expected =
            cost(gex::controlled<stepper>(atol * tolerance, rtol * tolerance, max_dt), tolerance);
        const int found =
            cost(named(checker(atol * tolerance, rtol * tolerance / 4, 4, 1), max_dt), tolerance);
        BOOST_TEST(std::abs(found - expected) <= expected / 100);
      }
  for (const double atol : {0.0, 1e-20}) // Only the slope has a say.
    BOOST_TEST(cost(named(checker(atol, 1e-8, 0, 1)), 1e-12) <
               4 * cost(named(checker(0, 1e-8)), 1e-8));
  std::feclearexcept(FE_ALL_EXCEPT);
  const named relative(checker(0, 1e-8));
  BOOST_TEST(std::fetestexcept(FE_DIVBYZERO | FE_INVALID) == 0);
  BOOST_TEST(cost(odeint::rosenbrock4_controller<stepper>(1e-8, 1e-7), 1e-7) ==
             cost(gex::controlled<stepper>(1e-8, 1e-7), 1e-7));
}

BOOST_AUTO_TEST_CASE(a_named_controller_takes_any_tolerance_of_odeints_checker) {
  using eighth = odeint::controlled_runge_kutta<control::gragg<vec, mpe<8>>>;
  const auto evaluations = [](const checker& tolerances, double radius, double allowed_error) {
    int calls = 0;
    vec x{radius, 0};
    odeint::integrate_adaptive(eighth(tolerances), rotation(calls), x, 0.0, 20.0, 0.1);
    BOOST_TEST(std::abs(x[0] / radius - std::cos(20.0)) < allowed_error);
    return calls;
  };
  const int for_all_digits = evaluations(checker(0, 1e-15), 1, 1e-13);
  std::mt19937 random(28);
  const auto power_of_ten = [&](double from, double to) {
    return std::pow(10, from + (to - from) * double(random()) / double((std::mt19937::max)()));
  };
  BOOST_TEST(evaluations(checker(1e-17, 1e-17), 1, 1e-13) < 1.5 * for_all_digits);
  BOOST_TEST(evaluations(checker(1e-10, 0), 1e7, 1e-13) < 1.5 * for_all_digits);
  for (int i = 0; i < 10; ++i) {
    const double tiny = power_of_ten(-30, -16), radius = power_of_ten(0, 12);
    BOOST_TEST(evaluations(checker(tiny, tiny), radius, 1e-13) < 1.5 * for_all_digits);
    BOOST_TEST(evaluations(checker(tiny * radius, 0), radius, 1e-13) < 1.5 * for_all_digits);

    // Only the slope has a say.
    const double rtol = power_of_ten(-12, -4);
    BOOST_TEST(evaluations(checker(tiny, rtol, 0, 1), radius, 20 * rtol) <
               1.6 * evaluations(checker(tiny, rtol), radius, 20 * rtol));
  }
}

BOOST_AUTO_TEST_CASE(rosenbrocks_controller_has_odeints_measures_of_the_error) {
  odeint::rosenbrock4_controller<stepper> c(1e-8, 1e-6);
  // The tolerances are 1e-8 + 1e-6 max(|x|, |xold|).
  BOOST_TEST(c.error({1, 0}, {-2, 0}, {3 * 2.01e-6, -4e-8}) == std::sqrt(12.5),
             boost::test_tools::tolerance(1e-12));
  BOOST_TEST(c.last_error() == 0);
  int calls = 0;
  vec x{1, 0};
  double t = 0, dt = 1e-6, largest = 0;
  while (t < 20)
    if (c.try_step(rotation(calls), x, t, dt) == odeint::success) {
      BOOST_TEST((0.01 <= c.last_error() && c.last_error() <= 1));
      largest = (std::max)(largest, c.last_error());
    }
  BOOST_TEST(largest > 0.02);
}

BOOST_AUTO_TEST_CASE(a_checker_of_ones_own_keeps_odeints_controller) {
  using fixed = control::gragg<vec, mpe<6>>;
  BOOST_TEST(cost(odeint::controlled_runge_kutta<fixed, own_checker>(), 1e-8) % 13 == 0);
}

BOOST_AUTO_TEST_CASE(a_rejected_step_is_left_in_out) {
  int calls = 0;
  const auto f = rotation(calls);
  const vec start{1, 0};
  for (const double tried : {2.0, -2.0})
    for (const bool knows_slope : {false, true}) {
      named c(checker(1e-13, 1e-13));
      vec out;
      double t = 0, dt = tried;
      BOOST_TEST((knows_slope ? c.try_step(f, start, vec{0, -1}, t, out, dt)
                              : c.try_step(f, start, t, out, dt)) == odeint::fail);
      BOOST_TEST_REQUIRE((t == 0 && out.size() == 2));
      BOOST_TEST(std::hypot(out[0] - std::cos(tried), out[1] + std::sin(tried)) < 1e-7);
    }

  // A program that forces such a step must not go on from an older result.
  const control::vector_function failing = [](auto&&...) {
    throw gex::step_error("no table here");
  };
  vec out = start;
  double t = 0, dt = 1;
  BOOST_TEST(named().try_step(failing, start, t, out, dt) == odeint::fail);
  BOOST_TEST((std::isnan(out[0]) && std::isnan(out[1])));
}

BOOST_AUTO_TEST_CASE(but_not_if_that_is_in) {
  const auto rejects = [](auto c, const auto& system, const auto& in, auto&& out) {
    double t = 0, dt = 20;
    BOOST_TEST(c.try_step(system, in, t, out, dt) == odeint::fail);
  };
  int calls = 0;
  vec x{1, 0};
  rejects(named(), rotation(calls), x, x);
  rejects(named(), rotation(calls), x, boost::make_iterator_range(x.begin(), x.end()));
  BOOST_TEST((x == vec{1, 0}));

  using control::coor;
  const gex::controlled<control::verlet<mpe<4>>> verlet;
  const auto spring = [](const coor& q, coor& a) { a = {-q[0], -q[1]}; };
  const control::orbit start{{1, 0}, {0, 1}};
  control::orbit y = start, z = start;
  rejects(verlet, spring, y, std::make_pair(std::ref(y.first), std::ref(y.second)));
  rejects(verlet, spring, y, z);
  BOOST_TEST((y == start && z != start));
}
