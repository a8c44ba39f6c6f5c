// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Errors of stiff_extrapolation, at the end and inside the steps.

#include "support/stiff.hpp"

#include <random>

using namespace stiff;
using namespace problems;

namespace {

template <class Problem, class Wrap>
void check_published(const Wrap& wrap) {
  const auto system = system_of<Problem>();
  for (double tolerance = 1e-4; tolerance > 5e-12; tolerance /= 10) {
    const auto check = [&](const auto& s) {
      const vec x = solved(wrap(s), start_of<Problem>(), Problem::t_end, tolerance, Problem::scale);
      BOOST_TEST(stiff_error<Problem>(x, Problem::end) < 10 * tolerance,
                 Problem::name << " at " << tolerance);
    };
    check(system), check(system.first);
  }
}

Eigen::MatrixXd amplifier_mass() {
  Eigen::MatrixXd mass = Eigen::MatrixXd::Zero(8, 8);
  transamp::mass(mass);
  return mass;
}

/// x' = -y and 0 = y + y^3 - x - x^3 - u(t). Without u, x = y = exp(-t).
auto constrained(double on = HUGE_VAL) {
  return gex::with_mass_matrix(
      Eigen::Vector2d(1, 0).asDiagonal(), function([on](const vec& x, vec& f, double t) {
        f = {-x[1], x[1] + std::pow(x[1], 3) - (t > on ? -2 : x[0] + std::pow(x[0], 3))};
      }));
}

} // namespace

BOOST_AUTO_TEST_CASE(the_test_set_with_and_without_a_jacobian) {
  const auto plain = [](const auto& system) { return system; };
  check_published<rober>(plain), check_published<hires>(plain), check_published<orego>(plain);
  check_published<vdpol>(plain), check_published<pollu>(plain);
  check_published<transamp>(
      [](const auto& system) { return gex::with_mass_matrix(amplifier_mass(), system); });
}

BOOST_AUTO_TEST_CASE(no_tolerance_traps_the_amplifier_at_a_low_order) {
  const auto system = gex::with_mass_matrix(amplifier_mass(), function(transamp()));
  for (const double tolerance : {5e-9, 1e-9, 5e-10}) {
    auto c = odeint::make_controlled(tolerance * transamp::scale, tolerance, stepper());
    vec x = start_of<transamp>();
    odeint::integrate_adaptive(std::ref(c), system, x, 0.0, transamp::t_end, 1e-6);
    BOOST_TEST(c.statistics().accepted < 5000U, "at " << tolerance);
  }
}

BOOST_AUTO_TEST_CASE(e5_keeps_its_invariant_twelve_digits_below_its_peak) {
  for (double tolerance = 1e-4; tolerance > 5e-12; tolerance /= 10) {
    const auto check = [&](const auto& system) {
      const vec x = solved(system, start_of<e5>(), e5::t_end, tolerance, 1.1e-24 / tolerance);
      BOOST_TEST(stiff_error<e5>(x, e5::end, 1e-22) < 0.01 + 1e6 * tolerance, "at " << tolerance);
    };
    check(system_of<e5>()), check(system_of<e5>().first);
  }
}

BOOST_AUTO_TEST_CASE(a_source_is_followed_at_any_stiffness) {
  for (double lambda = -1; lambda > -1e13; lambda *= 10)
    for (const double tolerance : {1e-4, 1e-7, 1e-11}) {
      BOOST_TEST(std::abs(solved(follower(lambda), vec{1}, 10, tolerance)[0] - std::cos(10.0)) <
                 10 * tolerance);
      vec x{1};
      double worst = 0;
      auto dense = odeint::make_dense_output(tolerance, tolerance, stepper());
      odeint::integrate_const(
          std::ref(dense), follower(lambda), x, 0.0, 2.0, 0.01,
          [&](const vec& y, double t) { worst = std::max(worst, std::abs(y[0] - std::cos(t))); });
      BOOST_TEST(worst < 10 * tolerance, worst << " for " << lambda << " at " << tolerance);
    }
}

BOOST_AUTO_TEST_CASE(outputs_keep_the_tolerance) {
  const auto check = [](auto problem, const auto& system) {
    using type = decltype(problem);
    for (const double tolerance : {1e-5, 1e-8}) {
      auto dense = odeint::make_dense_output(tolerance * type::scale, tolerance, stepper());
      vec x = start_of<type>();
      dense.initialize(x, 0.0, 1e-6);
      for (int step = 0; dense.current_time() < type::t_end; ++step) {
        const auto [from, to] = dense.do_step(system, type::t_end);
        const double t = from + (to - from) * (1 + step % 7) / 8;
        dense.calc_state(t, x);
        // The end of a run is checked against published solutions above.
        vec exact = dense.previous_state();
        auto fine =
            odeint::make_controlled(tolerance * type::scale / 100, tolerance / 100, stepper());
        fine.set_switch_times({from});
        odeint::integrate_adaptive(fine, system, exact, from, t, t - from);
        BOOST_TEST(stiff_error<type>(x, exact) < 10 * tolerance,
                   type::name << " at " << t << ": " << stiff_error<type>(x, exact) / tolerance);
      }
    }
  };
  check(rober(), system_of<rober>()), check(hires(), system_of<hires>()),
      check(vdpol(), system_of<vdpol>());
  check(transamp(), gex::with_mass_matrix(amplifier_mass(), system_of<transamp>()));
}

BOOST_AUTO_TEST_CASE(no_first_step_damps_an_oscillation_or_a_growth) {
  std::mt19937 random(1);
  const auto uniform = [&] { return double(random()) / 4294967296.0; };
  for (int i = 0; i < 300; ++i) {
    const auto lambda = std::polar(std::pow(i % 3 == 0 ? 1e6 : 40, uniform()),
                                   i % 3 == 0 ? 2 + uniform() : 3 * uniform());
    const double tolerance = i % 2 == 0 ? 1e-3 : 1e-7;
    const function f = [&](const vec& x, vec& dxdt, double) {
      const auto z = lambda * std::complex(x[0], x[1]);
      dxdt = {z.real(), z.imag()};
    };
    const vec x = solved(f, vec{1, 0}, 1, tolerance, 1, 1);
    BOOST_TEST(std::abs(std::complex(x[0], x[1]) - std::exp(lambda)) <
                   20 * tolerance * (1 + std::abs(std::exp(lambda))),
               lambda);
  }
  const function spin = [](const vec& x, vec& dxdt, double) { dxdt = {1e4 * x[1], -1e4 * x[0]}; };
  BOOST_TEST(std::abs(solved(spin, vec{1, 0}, 1, 1e-5, 1, 1)[0] - std::cos(1e4)) < 0.05);
}

BOOST_AUTO_TEST_CASE(jumps_and_kinks_are_found_unlisted) {
  for (int i = 1; i < 100; ++i) {
    const double on = i / 100.0, rest = 2 - on;
    const function jump = [on](const vec& x, vec& dxdt, double t) {
      dxdt = {(t > on ? 1 : 0) - x[0], 1e6 * (x[0] - x[1]), std::max(t - on, 0.0)};
    };
    const function kink = [on](const vec&, vec& dxdt, double t) {
      dxdt[0] = std::max(t - on, 0.0);
    };
    BOOST_TEST(std::abs(solved(jump, vec(3), 2, 1e-8)[0] - (1 - std::exp(-rest))) < 3e-7, on);
    const function threshold = [on](const vec& x, vec& dxdt, double) {
      dxdt = {x[0] < on ? 1.0 : 2.0, 1e6 * (x[0] - x[1])};
    };
    BOOST_TEST(std::abs(solved(threshold, vec(2), 2, 1e-8)[0] - (on + 2 * rest)) < 3e-7, on);
    BOOST_TEST(std::abs(solved(kink, vec(1), 2, 1e-8)[0] - rest * rest / 2) < 3e-7, on);
  }
}

BOOST_AUTO_TEST_CASE(events_and_switches) {
  auto dense = odeint::make_dense_output(1e-9, 1e-9, stepper());
  vec x{1};
  const auto log = gex::integrate_with_events(dense, follower(-1e7), x, 0.0, 10.0, 0.1,
                                              {{[](const vec& y, double) { return y[0]; }}});
  BOOST_REQUIRE(log.events.size() == 3U);
  BOOST_TEST(std::abs(log.events[2].time - 2.5 * std::acos(-1.0)) < 1e-8);

  dense.set_switch_times({0.5, 0.5001});
  const function dosed = [](const vec& y, vec& dydt, double t) {
    dydt = {(t > 0.5 && t < 0.5001 ? 1e4 : 0) - 1e5 * y[0], 1e5 * y[0]};
  };
  odeint::integrate_adaptive(dense, dosed, x = {0, 0}, 0.0, 2.0, 0.1);
  BOOST_TEST(std::abs(x[1] - 1) < 1e-8);

  // At the switch, the algebraic variable jumps to -1.
  dense.set_switch_times({1.0});
  odeint::integrate_const(
      dense, constrained(1), x = {1, 1}, 0.0, 2.0, 0.03, [](const vec& y, double t) {
        BOOST_TEST(std::abs(y[0] - (t < 1 ? std::exp(-t) : std::exp(-1.0) + t - 1)) < 1e-8);
        BOOST_TEST(std::abs(y[1] - (t < 1 ? std::exp(-t) : -1)) < 1e-8);
      });
}

BOOST_AUTO_TEST_CASE(an_inconsistent_start_is_named) {
  BOOST_TEST(std::abs(solved(constrained(), vec{1, 1 + 1e-8}, 1, 1e-8)[1] - std::exp(-1.0)) < 1e-7);
  for (const double off : {1e-5, 1e-2, -3.0})
    BOOST_CHECK_EXCEPTION(solved(constrained(), vec{1, 1 + off}, 1, 1e-8), std::invalid_argument,
                          says("inconsistent"));
  vec x = start_of<transamp>();
  x[7] = 0.01;
  BOOST_CHECK_EXCEPTION(
      solved(gex::with_mass_matrix(amplifier_mass(), function(transamp())), x, 1, 1e-6),
      std::invalid_argument, says("inconsistent"));
}
