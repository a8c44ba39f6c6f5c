// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#include "problems/lotka_volterra.hpp"
#include "problems/n_body.hpp"
#include "support/control.hpp"
#include "support/methods.hpp"

using namespace control;

namespace {

/// Over tolerances of 1e-5 to 1e-13, `error(tolerance)` stays under `gain` times the tolerance, and
/// falls by at least five orders.
template <class Error>
void check_follows(double gain, Error error) {
  for (double tolerance = 1e-5; tolerance > 2e-14; tolerance /= 10)
    BOOST_TEST(error(tolerance) < gain * tolerance,
               "error " << error(tolerance) << " at " << tolerance);
  BOOST_TEST(error(1e-13) < 1e-5 * (std::max)(error(1e-5), error(1e-6)));
}

template <class Stepper, class System, class State>
State solved(const Stepper& s, double tolerance, const System& system, State x, double t_end) {
  odeint::integrate_adaptive(odeint::make_controlled(tolerance, tolerance, s), system, x, 0.0,
                             t_end, t_end / 100);
  return x;
}

} // namespace

BOOST_AUTO_TEST_CASE(the_pleiades_match_their_reference) {
  using stars = problems::pleiades;
  const auto error = [](double tolerance) {
    gex::generalized_extrapolation<gex::position_verlet<stars::coor>, variable_mpe<>> s;
    const auto [q, v] = solved(s, tolerance, stars::force, std::pair(stars::q, stars::v), 3);
    return std::max(problems::max_difference(q, stars::q_end),
                    problems::max_difference(v, stars::v_end));
  };
  BOOST_TEST(error(1e-12) < 1e-9);
  check_follows(300, error);
}

BOOST_AUTO_TEST_CASE(the_error_follows_the_tolerance_on_an_eccentric_orbit) {
  const problems::kepler<> kepler{0.9};
  const auto follows = [&](const auto& stepper) {
    check_follows(300, [&](double tolerance) {
      return kepler.error(solved(stepper, tolerance, planar_force(kepler), kepler.start(), 10), 10);
    });
  };
  follows(verlet<>());
  follows(verlet<gex::method_table>(mpe<12>::table()));
  boost::mp11::mp_for_each<method_lists::published>([&](auto method) {
    BOOST_TEST_CONTEXT(typeid(method).name()) {
      const verlet<gex::method_table> s(decltype(method)::table());
      for (const double tolerance : {1e-5, 1e-8, 1e-11})
        BOOST_TEST(kepler.error(solved(s, tolerance, planar_force(kepler), kepler.start(), 10),
                                10) < 1000 * tolerance);
    }
  });
}

BOOST_AUTO_TEST_CASE(the_error_follows_the_tolerance_on_a_dissipative_system) {
  // A spiral into the limit cycle r = 1: r' = r (1 - r^2), and the angle grows at the rate 1.
  const planar_function spiral = [](const coor& x, coor& dxdt, double /*t*/) {
    const double gain = 1 - x[0] * x[0] - x[1] * x[1];
    dxdt = {gain * x[0] - x[1], gain * x[1] + x[0]};
  };
  const double r = 1 / std::sqrt(1 - 8.0 / 9 * std::exp(-8.0));
  const auto follows = [&](const auto& stepper) {
    check_follows(10, [&](double tolerance) {
      const coor x = solved(stepper, tolerance, spiral, coor{3, 0}, 4);
      return std::hypot(x[0] - r * std::cos(4.0), x[1] - r * std::sin(4.0));
    });
  };
  follows(gragg<coor>());
  follows(gex::generalized_extrapolation<gex::implicit_midpoint<coor>, mpe<8>>());
}

BOOST_AUTO_TEST_CASE(bases_without_increments_reach_their_rounding) {
  namespace lv = problems::lotka_volterra;
  const gex::generalized_extrapolation<gex::strang_splitting<coor>, variable_mpe<>> s;
  for (const double tolerance : {1e-13, 1e-15, 1e-16})
    BOOST_TEST(lv::relative_error(solved(s, tolerance, lv::flows(), coor{1, 1}, 30), lv::at_30) <
               1e-10);
}

BOOST_AUTO_TEST_CASE(the_order_adapts_and_costs_little_more_than_the_best_fixed_one) {
  const problems::kepler<> kepler{0.6};
  const auto run = [&](const auto& stepper, double tolerance) {
    auto c = odeint::make_controlled(tolerance, tolerance, stepper);
    orbit x = kepler.start();
    odeint::integrate_adaptive(std::ref(c), planar_force(kepler), x, 0.0, 60.0, 0.01);
    return std::pair(double(c.statistics().evaluations), c.order());
  };
  for (const double tolerance : {1e-4, 1e-8, 1e-12}) {
    double best = HUGE_VAL;
    for (const auto& table : {mpe<4>::table(), mpe<8>::table(), mpe<12>::table(), mpe<16>::table()})
      best = std::min(best, run(verlet<gex::method_table>(table), tolerance).first);
    BOOST_TEST(run(verlet<>(), tolerance).first < 1.3 * best);
  }
  BOOST_TEST(run(verlet<>(), 1e-3).second + 4 <= run(verlet<>(), 1e-12).second);
}

BOOST_AUTO_TEST_CASE(tolerances_per_component) {
  const planar_function two_rates = [](const coor& x, coor& dxdt, double t) {
    dxdt = {-x[0], 30 * std::cos(30 * t)};
  };
  const auto run = [&](const gex::tolerance<>& atol) {
    gex::controlled c(atol, 0, gragg<coor, mpe<6>>());
    coor x{1, 0};
    odeint::integrate_adaptive(std::ref(c), two_rates, x, 0.0, 2.0, 0.1);
    BOOST_TEST(std::abs(x[0] - std::exp(-2.0)) < 1e-10);
    return std::pair(std::abs(x[1] - std::sin(60.0)), c.statistics().accepted);
  };
  const auto both = run(1e-10), first = run({1e-10, HUGE_VAL});
  BOOST_TEST(both.first < 1e-9);
  BOOST_TEST(5 * first.second < both.second);
  BOOST_TEST((run(coor{1e-10, 1e-10}) == both));
  BOOST_TEST(gex::tolerance<>(orbit{{1, 2}, {3, 4}}).values() == std::vector<double>({1, 2, 3, 4}));
}

BOOST_AUTO_TEST_CASE(the_maximum_step_is_a_magnitude) {
  for (const double direction : {1, -1})
    for (const double max_dt : {0.125, -0.125}) {
      double x = 1, last = 0, longest = 0;
      odeint::integrate_adaptive(odeint::make_controlled(1e-3, 1e-3, max_dt, gragg<>()), decay, x,
                                 0.0, direction, direction / 2, [&](double /*x*/, double t) {
                                   longest =
                                       std::max(longest, std::abs(t - std::exchange(last, t)));
                                 });
      BOOST_TEST(longest == 0.125);
      BOOST_TEST(last == direction);
      BOOST_TEST(std::abs(x - std::exp(-direction)) < 1e-6);
    }
}

BOOST_AUTO_TEST_CASE(all_forms_of_try_step_agree) {
  const problems::kepler<> kepler;
  const planar_force force = kepler;
  const auto fresh = [] { return odeint::make_controlled(1e-9, 1e-9, verlet<>()); };
  orbit a = kepler.start(), b, c = a;
  std::array<double, 3> t{}, dt{0.1, 0.1, 0.1};
  BOOST_TEST(fresh().try_step(force, std::as_const(a), t[1], b, dt[1]) == odeint::success);
  BOOST_TEST(fresh().try_step(force, a, t[0], dt[0]) == odeint::success);
  BOOST_TEST(fresh().try_step(force, c.first, c.second, t[2], dt[2]) == odeint::success);
  BOOST_TEST((a == b && a == c && kepler.error(a, 0.1) < 1e-9));
  BOOST_TEST((t == std::array{0.1, 0.1, 0.1} && dt[0] > 0.1 && dt[0] == dt[1] && dt[0] == dt[2]));
}

BOOST_AUTO_TEST_CASE(a_short_step_to_an_output_time_does_not_slow_the_next) {
  auto c = odeint::make_controlled(1e-9, 1e-9, gragg<coor>());
  coor x{1, 0};
  double t = 0, dt = 0.3;
  BOOST_TEST(c.try_step(rotation, x, t, dt) == odeint::success);
  const double suggested = std::exchange(dt, 1e-16);
  BOOST_TEST(c.try_step(rotation, x, t, dt) == odeint::success);
  BOOST_TEST(dt == suggested);
}
