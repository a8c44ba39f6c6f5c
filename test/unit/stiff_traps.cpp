// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// One sample of each kind of problem that tempts a stiff step. test/random has their families.

#include "problems/stiff_test_set.hpp"
#include "random/problem.hpp"
#include "support/quad.hpp"
#include "support/stiff.hpp"

#include <boost/multiprecision/eigen.hpp>

using namespace stiff;

namespace {

auto controlled(double tolerance) {
  return odeint::make_controlled(tolerance, tolerance, stepper());
}

/// Takes `x` from t = 0 to the `end`.
template <class System>
double evaluations(const System& system, vec& x, double end, double absolute, double relative) {
  auto run = odeint::make_controlled(absolute, relative, stepper());
  odeint::integrate_adaptive(std::ref(run), system, x, 0.0, end, 1e-6);
  return double(run.statistics().evaluations);
}

/// By Fehlberg's method with steps of `dt`.
vec by_fehlberg(const function& f, vec x, double end, double dt) {
  const auto steps = static_cast<std::size_t>(std::lround(end / dt));
  odeint::integrate_n_steps(odeint::runge_kutta_fehlberg78<vec>(), f, x, 0.0, dt, steps);
  return x;
}

} // namespace

BOOST_AUTO_TEST_CASE(a_driven_system_costs_no_more_than_its_autonomous_form) {
  const auto diode = [](double v, double t) {
    return (1e-13 * std::expm1((17 * std::sin(100 * M_PI * t) - v) / 0.026) - v / 630) / 1e-6;
  };
  const function driven = [&](const vec& x, vec& d, double t) { d[0] = diode(x[0], t); };
  const function clocked = [&](const vec& x, vec& d, double) { d = {diode(x[0], x[1]), 1}; };
  double own = 0, autonomous = 0;
  for (const double tolerance : {1e-4, 1e-5, 1e-6, 1e-7, 1e-8}) {
    vec x{0}, y{0, 0};
    own += evaluations(driven, x, 0.107, tolerance, tolerance);
    autonomous += evaluations(clocked, y, 0.107, tolerance, tolerance);
    BOOST_TEST(std::abs(x[0] - y[0]) < 100 * tolerance);
  }
  BOOST_TEST(own < 1.05 * autonomous);
  BOOST_TEST(own < 150000);
}

BOOST_AUTO_TEST_CASE(a_loop_of_tries_may_make_its_arguments_anew) {
  const function f = follower(-1e5);
  const Eigen::MatrixXd one = Eigen::MatrixXd::Identity(1, 1);
  const auto tries = [](const auto& try_step) {
    vec x{1};
    int count = 0;
    for (double t = 0, dt = 1e-3; t < 2 && count < 1000; ++count)
      try_step(x, t, dt = std::min(dt, 2 - t));
    BOOST_TEST(std::abs(x[0] - std::cos(2.0)) < 1e-7);
    return count;
  };
  auto c = controlled(1e-8);
  const auto anew = [&](const auto& make_system) {
    c = controlled(1e-8);
    return tries([&](vec& x, double& t, double& dt) { c.try_step(make_system(), x, t, dt); });
  };
  auto massive = gex::with_mass_matrix(one, f);
  auto patterned = std::make_pair(f, gex::sparsity(one));
  const int plain = anew([&] { return function(f); });
  BOOST_TEST(plain < 12);
  BOOST_TEST(anew([&] { return gex::with_mass_matrix(one, f); }) == anew([&] { return massive; }));
  BOOST_TEST(anew([&] { return std::make_pair(f, gex::sparsity(one)); }) ==
             anew([&] { return patterned; }));
  c = controlled(1e-8);
  BOOST_TEST(tries([&](vec& x, double& t, double& dt) { decltype(c)(c).try_step(f, x, t, dt); }) <
             3 * plain);
  BOOST_TEST(tries([&](vec& x, double& t, double& dt) {
               auto copy = c;
               copy.try_step(f, x, t, dt);
               c = copy;
             }) < 3 * plain);
}

BOOST_AUTO_TEST_CASE(a_mass_matrix_that_differs_is_not_taken_for_the_last) {
  const function decay = [](const vec& x, vec& d, double) { d[0] = -x[0]; };
  auto c = controlled(1e-9);
  vec x{1};
  for (const double mass : {1.0, 2.0})
    odeint::integrate_adaptive(std::ref(c), gex::with_mass_matrix(Eigen::MatrixXd{{mass}}, decay),
                               x, mass - 1, mass, 0.1);
  BOOST_TEST(std::abs(x[0] - std::exp(-1.5)) < 1e-8);
}

BOOST_AUTO_TEST_CASE(no_tolerance_leaves_the_steps_on_a_plateau) {
  using state = std::vector<quad>;
  const auto kaps = [](const state& x, state& d, const quad& /*t*/) {
    d = {x[1] - x[0] - x[0] * x[0], 100000 * (x[0] * x[0] - x[1]) - 2 * x[1]};
  };
  for (int digits = 12; digits <= 28; ++digits) {
    const quad tolerance = std::pow(10.0, -digits);
    auto c = odeint::make_controlled(tolerance, tolerance, gex::stiff_extrapolation<state>());
    state x{1, 1};
    odeint::integrate_adaptive(
        std::ref(c), kaps, x, quad(0), quad(1), quad(1e-6),
        [&](const state& /*x*/, const quad& /*t*/) {
          BOOST_TEST_REQUIRE(c.statistics().evaluations < 100U * unsigned(digits * digits), digits);
        });
    BOOST_TEST(double(abs(x[1] - exp(quad(-2))) / tolerance) < 10);
  }
}

BOOST_AUTO_TEST_CASE(a_stiff_direction_that_turns) {
  const function circle = [](const vec& x, vec& d, double) {
    const double pull = 1e6 * (1 - x[0] * x[0] - x[1] * x[1]);
    d = {pull * x[0] - x[1], pull * x[1] + x[0]};
  };
  vec x{1, 0};
  BOOST_TEST(evaluations(circle, x, 10, 1e-6, 1e-6) < 2 * 35763); // RADAU5's.
  BOOST_TEST(std::hypot(x[0] - std::cos(10.0), x[1] - std::sin(10.0)) < 3e-4);
}

BOOST_AUTO_TEST_CASE(an_exact_start_is_consistent_at_any_tolerance) {
  const function balance = [](const vec& x, vec& d, double t) {
    problems::rober()(x, d, t);
    d[2] = x[0] + x[1] + x[2] - 1;
  };
  const auto system = gex::with_mass_matrix(Eigen::Vector3d(1, 1, 0).asDiagonal(), balance);
  for (const double absolute : {1e-10, 1e-12, 1e-14, 1e-15})
    for (const double relative : {1e-5, 1e-8}) {
      vec x{1, 0, 0};
      BOOST_TEST(evaluations(system, x, 1e5, absolute, relative) < 8000);
      BOOST_TEST(std::abs(x[0] - 0.017865921) < 1e-9 + relative);
    }
}

BOOST_AUTO_TEST_CASE(the_leading_edge_of_a_front_grows_at_its_true_rate) {
  const function fisher = [](const vec& u, vec& d, double) {
    for (std::size_t i = 0; i < 100; ++i)
      d[i] =
          5 * (u[i == 0 ? 0 : i - 1] - 2 * u[i] + u[i == 99 ? 99 : i + 1]) + 5 * u[i] * (1 - u[i]);
  };
  vec start(100);
  std::fill_n(start.begin(), 10, 1);
  const double exact = by_fehlberg(fisher, start, 8, 0.01)[85];
  BOOST_TEST(std::abs(exact - 0.378892) < 1e-6);
  for (const double tolerance : {1e-3, 1e-4, 1e-6, 1e-8}) {
    vec u = start;
    BOOST_TEST(evaluations(fisher, u, 8, tolerance, tolerance) < 25000);
    BOOST_TEST(std::abs(u[85] - exact) < 30 * tolerance);
  }
}

BOOST_AUTO_TEST_CASE(an_unstable_mode_that_is_absent_costs_nothing) {
  const function extinct = [](const vec& x, vec& d, double) {
    d = {1e6 * x[0] * (1 - x[0]), x[0] - x[1]};
  };
  vec x{0, 1};
  BOOST_TEST(evaluations(extinct, x, 100, 1e-6, 1e-6) < 1500);
  BOOST_TEST(x[0] == 0);
}

BOOST_AUTO_TEST_CASE(a_drive_that_starts_after_a_long_rest) {
  const function f = [](const vec& x, vec& d, double t) {
    d[0] = 0.79 * (std::sin(4 * std::max(t - 50000, 0.0)) - x[0]);
  };
  vec x{0};
  BOOST_TEST(evaluations(f, x, 50020, 1e-4, 1e-4) < 4000);
  BOOST_TEST(std::abs(x[0] + 0.01633) < 1e-4);
}

BOOST_AUTO_TEST_CASE(bodies_part_in_autonomous_form) {
  random_problems::dice any(1);
  for (int i = 0; i < 40; ++i) {
    const double k = any.scale(1e4, 1e8), tolerance = any.scale(1e-9, 1e-3),
                 gap = any.between(0.1, 0.9);
    const function detector = [=](const vec& x, vec& d, double) {
      d = {k * std::max(0.0, x[1] - x[0] - gap), std::cos(x[2]), 1};
    };
    vec x{0, 0, 0};
    BOOST_TEST(evaluations(detector, x, 4, tolerance, tolerance) < 20000);
    BOOST_TEST(std::abs(x[0] - (1 - gap)) < 20 * tolerance + 100 / k, k << " at " << tolerance);
  }
}

BOOST_AUTO_TEST_CASE(a_jacobian_that_holds_each_step_down_is_named) {
  const function decay = [](const vec& x, vec& d, double) { d = {-x[0], -x[1]}; };
  for (const double entry : {-1e7, -1e8, -1e10})
    for (const double tolerance : {1e-5, 1e-7}) {
      const jacobian wrong = [entry](const vec&, Eigen::MatrixXd& j, double) {
        j(0, 0) = -1, j(1, 1) = entry;
      };
      auto c = controlled(tolerance);
      vec x{1, 1};
      BOOST_CHECK_EXCEPTION(
          odeint::integrate_adaptive(std::ref(c), std::make_pair(decay, wrong), x, 0.0, 1.0, 1e-6,
                                     [&](const vec&, double) {
                                       BOOST_TEST_REQUIRE(c.statistics().accepted < 20000U,
                                                          entry << " at " << tolerance);
                                     }),
          gex::control_error, says("row 1 of the Jacobian"));
    }
}

BOOST_AUTO_TEST_CASE(no_long_step_damps_a_small_oscillation_on_top_of_a_drift) {
  constexpr double tolerance = 1e-9, drift = 10;
  for (const double w : {300.0, 1000.0, 3000.0})
    for (const double height : {3e-7, 1e-6, 3e-6, 1e-5}) {
      const double damping = w / 100, end = 10 / damping;
      const function f = [=](const vec& x, vec& d, double t) {
        const double u = x[0] - drift * t;
        d = {drift - damping * u - w * x[1], w * u - damping * x[1]};
      };
      auto run = controlled(tolerance);
      vec x{height, 0};
      double worst = 0;
      const std::function<void(const vec&, double)> compare = [&](const vec& y, double t) {
        worst = std::max(worst, std::abs(y[1] - height * std::exp(-damping * t) * std::sin(w * t)));
      };
      odeint::integrate_adaptive(std::ref(run), f, x, 0.0, end, 1e-6, compare);
      BOOST_TEST_CONTEXT(w << ' ' << height) {
        BOOST_TEST(worst < 50 * tolerance);
        BOOST_TEST(double(run.statistics().evaluations) < 30 * w * end);
      }
    }
}

// Its diodes hide the oscillation from the Jacobian at times.
BOOST_AUTO_TEST_CASE(no_long_step_damps_the_ringing_of_the_ring_modulator) {
  const problems::stiff_model model = problems::ringmod_model();
  const function f = [&](const vec& x, vec& d, double t) { model.f(x.data(), d.data(), t); };
  for (const double tolerance : {3e-4, 2e-4, 1e-4, 8e-5, 5e-5}) {
    vec x = model.start, last = x;
    double before = 0, length = model.t_end;
    const std::function<void(const vec&, double)> compare = [&](const vec& y, double t) {
      if (length > 0 && t - before > 5 * length) {
        odeint::integrate_adaptive(
            odeint::make_controlled(1e-9, 1e-9, odeint::runge_kutta_dopri5<vec>()), f, last, before,
            t, 1e-12);
        for (std::size_t i = 0; i < y.size(); ++i)
          BOOST_TEST(std::abs(y[i] - last[i]) < 50 * tolerance, tolerance << " at " << t);
      }
      last = y, length = t - before, before = t;
    };
    odeint::integrate_adaptive(controlled(tolerance), f, x, 0.0, model.t_end, 1e-6, compare);
  }
}

BOOST_AUTO_TEST_CASE(a_copied_stepper_shortens_a_step_across_a_power_of_two) {
  random_problems::dice any(1);
  for (int trial = 0; trial < 1000; ++trial) {
    const auto unused = controlled(any.scale(1e-10, 1e-8));
    const function f = follower(-any.scale(10, 1000));
    const double start = std::ldexp(1, 10 + trial % 12) - any.scale(1e-3, 0.1);
    double t = start, dt = any.between(1, 3);
    vec x{std::cos(t)};
    int tries = 0;
    while (t == start && ++tries < 40) {
      auto copy = unused;
      copy.try_step(f, x, t, dt);
    }
    BOOST_TEST(tries < 40, trial);
    BOOST_TEST(std::abs(x[0] - std::cos(t)) < 1e-7, trial);
  }
}
