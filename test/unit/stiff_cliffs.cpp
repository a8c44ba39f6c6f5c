// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Inputs at which a stiff run could crawl, stop, or go wrong in silence.

#include "support/stiff.hpp"

using namespace stiff;
using namespace problems;

namespace {

auto controlled(double absolute, double relative) {
  return odeint::make_controlled(absolute, relative, stepper());
}

auto dense(double absolute, double relative) {
  return odeint::make_dense_output(absolute, relative, stepper());
}

auto with_mass(const Eigen::VectorXd& diagonal, const function& f) {
  return gex::with_mass_matrix(Eigen::MatrixXd(diagonal.asDiagonal()), f);
}

using observer = std::function<void(const vec&, double)>;

/// The evaluations of a run from t = 0 that shows its state every `spacing`.
template <class Stepper, class System>
double evaluations(Stepper run, const System& system, vec x, double end, double spacing,
                   const observer& observe) {
  odeint::integrate_const(std::ref(run), system, x, 0.0, end, spacing, observe);
  return double(run.statistics().evaluations);
}

} // namespace

BOOST_AUTO_TEST_CASE(a_large_component_beside_a_small_tolerance_costs_little) {
  for (const double absolute : {1e-12, 1e-16, 1e-20}) {
    const auto cost = [&](double large, double heat) {
      const function f = [heat](const vec& x, vec& dxdt, double t) {
        rober()(x, dxdt, t);
        dxdt[3] = -heat * dxdt[0];
      };
      vec x{1, 0, 0, large};
      auto c = controlled(absolute, 1e-10);
      odeint::integrate_adaptive(std::ref(c), f, x, 0.0, 40.0, 1e-6);
      BOOST_TEST(std::abs(x[0] - 0.71582706871941) < 1e-9); // Hairer and Wanner's value.
      return double(c.statistics().evaluations);
    };
    const double plain = cost(0, 0);
    BOOST_TEST(plain < 6000);
    for (const double large : {1.0, 3000.0, 1e9})
      for (const double heat : {0.0, large})
        BOOST_TEST(cost(large, heat) < 1.5 * plain, large << " at " << absolute);
  }
}

BOOST_AUTO_TEST_CASE(close_outputs_do_not_trap_a_low_order) {
  for (const double lag : {1e-3, 1e-5, 1e-7})
    for (const double tolerance : {1e-3, 1e-4, 1e-6})
      for (const double spacing : {0.4, 0.2, 0.1, 0.03, 0.01}) {
        const auto system = with_mass(Eigen::Vector2d(1, 0), [lag](const vec& x, vec& f, double t) {
          f = {x[1], std::sin(t) - x[0] - lag * x[1]};
        });
        const observer check = [&](const vec& x, double t) {
          const double fade = std::exp(-t / lag);
          BOOST_TEST(std::abs(x[1] - (std::cos(t) + lag * std::sin(t) - fade) / (1 + lag * lag)) <
                         10 * tolerance,
                     lag << " at " << tolerance << " every " << spacing);
        };
        const double cost =
            evaluations(controlled(tolerance, tolerance), system, {0, 0}, 6.28, spacing, check);
        // That is about one step of the highest order for each output.
        BOOST_TEST(cost < 4000 + 100 * 6.28 / spacing,
                   cost << " for " << lag << " at " << tolerance << " every " << spacing);
      }
}

BOOST_AUTO_TEST_CASE(dense_output_costs_little_more_than_stopping_at_each_output) {
  for (const double lambda : {-10.0, -1e3, -1e6})
    for (const double tolerance : {1e-4, 1e-6, 1e-7, 1e-8, 1e-10, 1e-12})
      for (const double spacing : {4.0, 1.0, 0.1, 0.01}) {
        const observer check = [&](const vec& x, double t) {
          BOOST_TEST(std::abs(x[0] - std::cos(t)) < 10 * tolerance,
                     lambda << " at " << tolerance << " every " << spacing);
        };
        const auto cost = [&](auto run) {
          return evaluations(run, follower(lambda), {1}, 20, spacing, check);
        };
        const double ratio =
            cost(dense(tolerance, tolerance)) / cost(controlled(tolerance, tolerance));
        BOOST_TEST(ratio < 1.5,
                   ratio << " for " << lambda << " at " << tolerance << " every " << spacing);
      }
}

BOOST_AUTO_TEST_CASE(a_fast_equilibrium_keeps_its_mass_beside_a_slow_drain) {
  for (double fast = 1e3; fast < 2e9; fast *= 10)
    for (const double tolerance : {1e-5, 1e-8}) {
      const function f = [fast](const vec& x, vec& dxdt, double) {
        const double r = fast * x[0] - 0.3 * fast * x[1];
        dxdt = {-r, r - 1e-8 * x[1], 1e-8 * x[1]};
      };
      const jacobian j = [fast](const vec&, Eigen::MatrixXd& m, double) {
        m << -fast, 0.3 * fast, 0, fast, -0.3 * fast - 1e-8, 0, 0, 1e-8, 0;
      };
      const auto check = [&](const auto& system) {
        vec x{1, 0, 0};
        auto c = controlled(tolerance / 100, tolerance);
        odeint::integrate_adaptive(std::ref(c), system, x, 0.0, 1e8, 1e-6);
        BOOST_TEST(std::abs(x[1] / (std::exp(-1 / 1.3) / 1.3) - 1) < 10 * tolerance,
                   fast << " at " << tolerance);
        BOOST_TEST(std::abs(x[0] + x[1] + x[2] - 1) < 10 * tolerance);
        BOOST_TEST(c.statistics().evaluations < 30000U,
                   c.statistics().evaluations << " for " << fast << " at " << tolerance);
      };
      check(f), check(std::make_pair(f, j));
    }
}

BOOST_AUTO_TEST_CASE(no_step_ends_where_the_system_is_not_finite) {
  const function f = [](const vec& x, vec& dxdt, double) { dxdt[0] = -x[0] - std::pow(x[0], 1.5); };
  for (double tolerance = 1e-3; tolerance > 5e-11; tolerance /= 10) {
    const observer check = [&](const vec& x, double t) {
      BOOST_TEST(std::abs(x[0] - std::pow(2 * std::exp(t / 2) - 1, -2)) < 10 * tolerance);
    };
    for (const double spacing : {100.0, 0.5}) {
      BOOST_TEST(evaluations(controlled(tolerance, tolerance), f, {1}, 100, spacing, check) <
                 10000);
      BOOST_TEST(evaluations(dense(tolerance, tolerance), f, {1}, 100, spacing, check) < 15000);
    }
  }
}

BOOST_AUTO_TEST_CASE(a_tank_drains_to_nothing) {
  const function f = [](const vec& x, vec& dxdt, double t) {
    dxdt[0] = std::exp(-t) - std::sqrt(std::max(x[0], 0.0));
  };
  for (double tolerance = 1e-3; tolerance > 5e-12; tolerance /= 10)
    for (const double dt : {1e-6, 1e-3, 1.0}) {
      const auto check = [&](auto run) {
        vec x{0};
        odeint::integrate_times(std::ref(run), f, x, vec{0, 40}, dt, [&](const vec& y, double) {
          BOOST_TEST(std::abs(y[0]) < 10 * tolerance, tolerance << " from " << dt);
        });
        // Steps chatter about the kink at 0, and may err by the tolerance each.
        BOOST_TEST(double(run.statistics().evaluations) < 3e4 + 2e-5 / tolerance,
                   tolerance << " from " << dt << ": " << run.statistics().evaluations);
      };
      check(controlled(tolerance, tolerance)), check(dense(tolerance, tolerance));
    }
}

BOOST_AUTO_TEST_CASE(a_high_index_is_named) {
  // The car axis of the Test Set for IVP Solvers, from its consistent start.
  constexpr double mass = 10 * 1e-4 / 2;
  const function axis = [](const vec& y, vec& f, double t) {
    const double yb = 0.1 * std::sin(10 * t), xb = std::sqrt(1 - yb * yb);
    const double left = 0.5 / std::hypot(y[0], y[1]) - 1,
                 right = 0.5 / std::hypot(y[2] - xb, y[3] - yb) - 1;
    const double dx = y[0] - y[2], dy = y[1] - y[3];
    f = {y[4],
         y[5],
         y[6],
         y[7],
         left * y[0] + y[8] * xb + 2 * y[9] * dx,
         left * y[1] + y[8] * yb + 2 * y[9] * dy - mass,
         right * (y[2] - xb) - 2 * y[9] * dx,
         right * (y[3] - yb) - 2 * y[9] * dy - mass,
         xb * y[0] + yb * y[1],
         dx * dx + dy * dy - 1};
  };
  Eigen::VectorXd masses(10);
  masses << 1, 1, 1, 1, mass, mass, mass, mass, 0, 0;
  const function pendulum = [](const vec& y, vec& f, double) {
    f = {y[2], y[3], -y[4] * y[0], -y[4] * y[1] - 1, y[0] * y[0] + y[1] * y[1] - 1};
  };
  for (const double tolerance : {1e-3, 1e-6, 1e-9}) {
    BOOST_CHECK_EXCEPTION(
        solved(with_mass(masses, axis), vec{0, 0.5, 1, 0.5, -0.5, 0, -0.5, 0, 0, 0}, 3, tolerance),
        std::exception, says("index 3"));
    BOOST_CHECK_EXCEPTION(solved(with_mass(Eigen::Vector<double, 5>(1, 1, 1, 1, 0), pendulum),
                                 vec{1, 0, 0, 0, 0}, 3, tolerance),
                          std::exception, says("index 3"));
  }
}

BOOST_AUTO_TEST_CASE(a_copy_looks_into_the_last_step) {
  auto run = dense(1e-9, 1e-9);
  run.initialize(vec{1}, 0.0, 0.1);
  while (run.current_time() < 10) {
    const auto [from, to] = run.do_step(follower(-1e4));
    const auto copy = run;
    for (const double share : {0.7, 0.2, 0.21, 0.9}) {
      const double t = from + share * (to - from);
      vec x{0}, y{0};
      run.calc_state(t, x), copy.calc_state(t, y);
      BOOST_TEST(std::max(std::abs(x[0] - std::cos(t)), std::abs(y[0] - std::cos(t))) < 1e-8);
    }
  }
}
