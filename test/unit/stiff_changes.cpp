// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Stiff systems whose nature changes within a step, or between two.

#include "support/control.hpp"

#include <gex/external/eigen.hpp>

#include <random>

using namespace control;

namespace {

using vec = std::vector<double>;
using system_type = std::function<void(const vec&, vec&, double)>;

auto stiff(double absolute, double relative) {
  return odeint::make_controlled(absolute, relative, gex::stiff_extrapolation<vec>());
}

template <class Stepper, class System>
vec run(Stepper&& stepper, const System& system, vec x, double from, double to, double dt = 1e-6) {
  odeint::integrate_adaptive(std::ref(stepper), system, x, from, to, dt,
                             [steps = 0](const vec&, double t) mutable {
                               if (++steps > 5000)
                                 throw std::range_error("crawls at " + std::to_string(t));
                             });
  return x;
}

auto with_mass(const Eigen::MatrixXd& mass, const system_type& f) {
  return gex::with_mass_matrix(mass, f);
}

/// The second equation is algebraic.
auto constrained(const system_type& f) {
  return with_mass(Eigen::MatrixXd{{1, 0}, {0, 0}}, f);
}

} // namespace

BOOST_AUTO_TEST_CASE(a_component_goes_free_where_stiffness_ends) {
  for (const double k : {1e6, 1e9})
    for (const double tolerance : {1e-3, 1e-5, 1e-8, 1e-10}) {
      const auto check = [&](const system_type& f, const vec& start, double end, double exact) {
        BOOST_TEST(std::abs(run(stiff(tolerance, tolerance), f, start, 0, end).back() - exact) <
                   20 * tolerance + 2 / k);
      };
      // A + B -> C, and B is fed until A is used up.
      check(
          [k](const vec& x, vec& d, double) {
            d = {-k * x[0] * x[1], 0.1 - k * x[0] * x[1]};
          },
          {1, 0}, 20, 1);
      check([k](const vec& x, vec& d, double t) { d[0] = 0.1 - (t < 5 ? k : 0) * (x[0] - 1); }, {1},
            10, 1.5);
    }
}

BOOST_AUTO_TEST_CASE(a_wall_that_is_only_grazed_is_met) {
  constexpr double k = 1e6;
  for (double tolerance = 3e-4; tolerance > 1e-7; tolerance /= 3)
    for (double gap = 0.8; gap < 0.985; gap += 0.02) {
      // The second component turns round as well, at another time.
      const system_type f = [gap](const vec& x, vec& d, double t) {
        d = {std::cos(t) - k * std::max(0.0, x[0] - gap), -5 * std::sin(t)};
      };
      const vec x = run(stiff(tolerance, tolerance), f, {0, 5}, 0, 4);
      BOOST_TEST(std::abs(x[0] - (std::sin(4.0) - 1 + gap)) < 10 * (tolerance + 1 / k),
                 gap << " at " << tolerance);
    }
}

BOOST_AUTO_TEST_CASE(a_contact_as_deep_as_an_increment_does_not_crawl) {
  for (double depth = 0.9; depth < 1.2; depth += 0.01) // In increments of the differences.
    for (const double start : {1.4, 2.0, 4.5})
      for (const double gap : {0.125, 0.3}) {
        const double k = std::sqrt(1 - gap * gap) / (depth * 1.5e-8 * start);
        const system_type f = [=](const vec& x, vec& d, double t) {
          d = {k * std::max(0.0, x[1] - x[0] - gap), std::cos(t)};
        };
        const vec x = run(stiff(2e-8, 2e-8), f, {start, start}, 0, 4);
        BOOST_TEST(std::abs(x[0] - (start + 1 - gap)) < 1e-6, k << " from " << start);
      }
}

BOOST_AUTO_TEST_CASE(bodies_meet_and_part) {
  std::mt19937 random(1);
  const auto uniform = [&] { return double(random()) / 4294967296.0; };
  for (int i = 0; i < 20; ++i) {
    const double k = std::pow(10, 4 + 4 * uniform()), tolerance = std::pow(10, -3 - 6 * uniform());
    const double side = i % 2 == 0 ? 1 : -1, x0 = 10 * uniform() - 5, gap = 0.1 + 0.8 * uniform();
    const auto check = [&](const char* name, const auto& system, const vec& start, double exact) {
      BOOST_TEST_CHECKPOINT(name << " with k = " << k << " at " << tolerance);
      const vec x = run(stiff(tolerance, tolerance), system, start, 0, 4);
      BOOST_TEST(std::abs(x[0] - exact) < 10 * (tolerance * (1 + std::abs(exact)) + 10 / k),
                 name << " with k = " << k << " at " << tolerance);
    };
    // Each is pushed by cos t, which turns round at pi / 2.
    const auto contact = [=](double from, double to) {
      return k * std::max(0.0, side * (from - to) - gap);
    };
    const double after_stop = x0 + side * (std::sin(4.0) - 1 + gap);
    check("a stop", system_type([=](const vec& x, vec& d, double t) {
            d[0] = side * (std::cos(t) - contact(x[0], x0));
          }),
          {x0}, after_stop);
    check("a stop in a constrained system", constrained([=](const vec& x, vec& d, double t) {
            d = {side * (x[1] - contact(x[0], x0)), x[1] - std::cos(t)};
          }),
          {x0, 1}, after_stop);
    check("a stop whose force is algebraic", constrained([=](const vec& x, vec& d, double t) {
            d = {side * (std::cos(t) - x[1]), x[1] - contact(x[0], x0)};
          }),
          {x0, 0}, after_stop);
    check("two bodies", system_type([=](const vec& x, vec& d, double t) {
            d = {side * (std::cos(t) - contact(x[0], x[1])), side * contact(x[0], x[1])};
          }),
          {x0, x0}, after_stop + side * (1 - gap) / 2);
    check("a peak detector", system_type([=](const vec& x, vec& d, double t) {
            d = {side * contact(x[1], x[0]), side * std::cos(t)};
          }),
          {x0, x0}, x0 + side * (1 - gap));
    for (const double wall : {x0, 0.0})
      check(
          "a mass on a wall", system_type([=](const vec& x, vec& d, double t) {
            const double depth = side * (x[0] - wall), damping = 2 * std::sqrt(k) * side * x[1];
            d = {x[1], side * (std::cos(t) - (depth > 0 ? std::max(0.0, k * depth + damping) : 0))};
          }),
          {wall + side / k, 0}, wall - side * (std::cos(4.0) + 4 - pi / 2));
  }
}

BOOST_AUTO_TEST_CASE(a_body_bounces_from_a_wall_that_it_starts_at) {
  for (const double k : {1e4, 1e5, 1e7})
    for (const double tolerance : {1e-6, 1e-9, 1e-10, 1e-11})
      for (const double gap : {0.0, 1e-9, 1e-6})
        for (const double dt : {0.03, 1.0}) {
          const auto check = [&](const auto& system) {
            BOOST_TEST(
                std::abs(run(stiff(tolerance, tolerance), system, {gap, -1, 0}, 0, 3, dt)[1] - 1) <
                    100 * tolerance * std::sqrt(k), // An error in x counts sqrt(k) times.
                "k = " << k << " at " << tolerance << " from " << gap << " by " << dt);
          };
          check(system_type([k](const vec& x, vec& d, double) {
            d = {x[1], k * std::max(0.0, -x[0]), 0};
          }));
          check(with_mass(Eigen::Vector3d(1, 1, 0).asDiagonal(), [k](const vec& x, vec& d, double) {
            d = {x[1], x[2], x[2] - k * std::max(0.0, -x[0])};
          }));
        }
}

BOOST_AUTO_TEST_CASE(the_first_step_resolves_a_rate_that_the_mass_matrix_hides) {
  for (const double k : {1e2, 1e4, 1e6})
    for (const double tolerance : {1e-3, 1e-5, 1e-8}) {
      const auto check = [&](const auto& growth, const vec& start) {
        BOOST_TEST(std::abs(run(stiff(tolerance, tolerance), growth, start, 0, 1, 1)[0] - 1) <
                       tolerance,
                   "k = " << k << " at " << tolerance);
      };
      check(constrained([k](const vec& x, vec& d, double) {
              d = {x[1], x[1] - k * x[0] * (1 - x[0])};
            }),
            {0.01, 0.0099 * k});
      check(with_mass(Eigen::MatrixXd{{0, 1}, {1 / k, 1}},
                      [](const vec& x, vec& d, double) {
                        d = {0, x[0] * (1 - x[0])};
                      }),
            {0.01, 0});
    }

  for (const double w : {300.0, 1000.0}) {
    const auto spring =
        with_mass(Eigen::Vector3d(1, 1, 0).asDiagonal(), [w](const vec& x, vec& d, double) {
          d = {x[1], x[2], x[2] + w * w * x[0]};
        });
    BOOST_TEST(std::abs(run(stiff(1e-4, 1e-4), spring, {1 / w, 0, -w}, 0, 1, 1)[1] + std::sin(w)) <
               0.02);
  }
}

BOOST_AUTO_TEST_CASE(no_step_passes_a_narrow_change_at_zero) {
  for (const double tolerance : {1e-3, 1e-6}) {
    for (const double half : {1e-4, 1e-7, 1e-10}) {
      const system_type enzyme = [half](const vec& x, vec& d, double) {
        d[0] = -x[0] / (half + x[0]);
      };
      BOOST_TEST(std::abs(run(stiff(half / 100, tolerance), enzyme, {1}, 0, 2)[0]) < half / 100);
    }
    // A titration: the excess of acid, and the concentration of H+.
    const auto titration = constrained([](const vec& x, vec& d, double) {
      d = {-1e-3, x[1] - 1e-14 / x[1] - x[0]};
    });
    const vec x = run(stiff(1e-20, tolerance), titration, {1e-2, 1e-2 + 1e-12}, 0, 21);
    BOOST_TEST(std::abs(x[1] / (1e-14 / 0.011) - 1) < 10 * tolerance);
  }
}

BOOST_AUTO_TEST_CASE(a_change_by_the_user_starts_afresh) {
  for (const double tolerance : {1e-3, 1e-6, 1e-9})
    for (const bool edits_state : {false, true}) {
      double rate = edits_state ? 1e4 : 0;
      const system_type growth = [&rate](const vec& x, vec& d, double) {
        d[0] = rate * x[0] * (1 - x[0]);
      };
      auto stepper = stiff(tolerance / 1000, tolerance);
      run(stepper, growth, {edits_state ? 0 : 1e-3}, 0, 100, 10);
      rate = 1e4;
      BOOST_TEST(std::abs(run(stepper, growth, {1e-3}, 100, 200, 10)[0] - 1) < tolerance);
    }

  const auto decay_of_two = constrained([](const vec& x, vec& d, double) {
    d = {-x[1], x[1] - x[0]};
  });
  auto stepper = stiff(1e-8, 1e-8);
  vec x = run(stepper, decay_of_two, {1, 1}, 0, 1);
  x[0] += 1; // The algebraic variable follows.
  BOOST_TEST(std::abs(run(stepper, decay_of_two, x, 1, 2)[1] - x[0] / std::exp(1.0)) < 1e-7);
}

BOOST_AUTO_TEST_CASE(an_inconsistent_start_is_refused_at_any_first_step) {
  const auto capacitor =
      with_mass(Eigen::MatrixXd{{1, -1}, {-1, 1}}, [](const vec& x, vec& d, double t) {
        d = {std::sin(t) - x[0], -x[1]};
      });
  for (const double dt : {1e-15, 1e-12, 1e-9, 1e-3, 1.0})
    BOOST_CHECK_EXCEPTION(run(stiff(1e-8, 1e-8), capacitor, {1, 0}, 0, 1, dt),
                          std::invalid_argument, says("inconsistent"));
}

BOOST_AUTO_TEST_CASE(a_diode_follows_a_listed_jump) {
  for (const double volts : {1.0, 5.0, 230.0}) {
    const auto current = [](double v) { return 1e-9 * std::expm1(v / 0.026); };
    const auto circuit = constrained([=](const vec& x, vec& d, double t) {
      d = {x[1], (t > 1 ? volts : 0) - x[1] - current(x[1])};
    });
    auto stepper = stiff(1e-8, 1e-8);
    stepper.set_switch_times({1});
    const vec x = run(stepper, circuit, {0, 0}, 0, 2);
    BOOST_TEST(std::abs((x[1] + current(x[1])) / volts - 1) < 1e-6);
    BOOST_TEST(std::abs(x[0] - x[1]) < 1e-7);
  }
}

BOOST_AUTO_TEST_CASE(a_mass_matrix_may_mix_fast_rates_into_algebraic_equations) {
  for (const double a : {0.3, 0.7, 1.3}) {
    const Eigen::Matrix3d rows{{1, a, 0.2}, {-0.4, 1, a}, {a, 0.5, 1}},
        modes{{1, -a, 0.1}, {0.6, 1, -0.3}, {0.2, a, 1}};
    const Eigen::Matrix3d jacobian = rows * Eigen::Vector3d(-1, -1e6, 1).asDiagonal() * modes;
    const auto system = with_mass(
        rows * Eigen::Vector3d(1, 1, 0).asDiagonal() * modes, [&](const vec& x, vec& d, double) {
          Eigen::Map<Eigen::Vector3d>(d.data()) = jacobian * Eigen::Vector3d(x.data());
        });
    const Eigen::Vector3d start = modes.inverse() * Eigen::Vector3d(1, 1, 0);
    auto stepper = stiff(1e-7, 1e-7);
    const vec x = run(stepper, system, {start[0], start[1], start[2]}, 0, 1, 1e-4);
    BOOST_TEST((modes * Eigen::Vector3d(x.data()) - Eigen::Vector3d(std::exp(-1.0), 0, 0)).norm() <
               1e-6);
    BOOST_TEST(stepper.statistics().accepted < 1000U);
  }
}

BOOST_AUTO_TEST_CASE(differences_stay_in_the_domain) {
  const system_type conversion = [](const vec& x, vec& d, double) {
    d[0] = 1e3 * std::pow(1 - x[0], 1.5);
  };
  BOOST_TEST(std::abs(run(stiff(1e-10, 1e-10), conversion, {0}, 0, 100)[0] -
                      (1 - std::pow(1 + 5e4, -2))) < 1e-9);
  BOOST_TEST(run(stiff(1e-10, 1e-10), conversion, {1}, 0, 1)[0] == 1);
}

// A step can end right after passing over a stretch that is not stiff, since its errors are damped.
BOOST_AUTO_TEST_CASE(states_inside_a_step_hold_where_stiffness_comes_and_goes) {
  for (const double lambda : {-1e5, -1e6, -1e8})
    for (double tolerance = 1e-3; tolerance > 1e-6; tolerance /= 2) {
      auto dense = odeint::make_dense_output(tolerance, tolerance, stiff::stepper());
      dense.initialize(vec{1}, 0.0, 0.01);
      vec x(1);
      double worst = 0;
      while (dense.current_time() < 25) {
        const auto [from, to] = dense.do_step(stiff::fitful_follower(lambda), 25.0);
        for (double t = from; t < to; t += (to - from) / 20) {
          dense.calc_state(t, x);
          worst = std::max(worst, std::abs(x[0] - std::cos(t)));
        }
      }
      BOOST_TEST_CONTEXT(lambda << " at " << tolerance) {
        BOOST_TEST(worst < 20 * tolerance);
        BOOST_TEST(dense.statistics().evaluations < 40000U);
      }
    }
}
