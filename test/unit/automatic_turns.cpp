// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// When automatic_extrapolation turns, and what that costs.

#include "problems/ordinary.hpp"
#include "problems/partly_stiff.hpp"
#include "support/stiff.hpp"

#include <new>

using namespace stiff;

namespace {

using plain = gex::explicit_extrapolation<vec>;

struct outcome : gex::step_statistics {
  vec x;
};

template <class Stepper, class System>
outcome run(const System& system, vec x, double end, double tolerance, double dt = 1e-6,
            double max_dt = 0) {
  auto c = odeint::make_controlled(tolerance, tolerance, max_dt, Stepper());
  odeint::integrate_adaptive(std::ref(c), system, x, 0.0, end, dt);
  return {c.statistics(), x};
}

double work(const outcome& run) {
  return double(run.evaluations);
}

/// The heat equation, whose slowest mode decays at a rate of 1 and whose fastest at about 0.4 n².
function heat(std::size_t n) {
  const double rate = 1 / (2 - 2 * std::cos(M_PI / double(n + 1)));
  return [n, rate](const vec& x, vec& dxdt, double) {
    for (std::size_t i = 0; i < n; ++i)
      dxdt[i] = rate * ((i > 0 ? x[i - 1] : 0) - 2 * x[i] + (i + 1 < n ? x[i + 1] : 0));
  };
}

vec slowest_mode(std::size_t n) {
  vec x(n);
  for (std::size_t i = 0; i < n; ++i) x[i] = std::sin(M_PI * double(i + 1) / double(n + 1));
  return x;
}

} // namespace

BOOST_AUTO_TEST_CASE(a_run_that_is_not_stiff_is_that_of_the_explicit_type) {
  using chaos = problems::lorenz96<>;
  const function spin = [](const vec& x, vec& dxdt, double) { dxdt = {x[1], -std::sin(x[0])}; };
  for (const auto& [f, start] :
       {std::pair(function(chaos()), chaos::start()), std::pair(spin, vec{2, 0})})
    for (const double tolerance : {1e-3, 1e-5, 1e-7, 1e-9, 1e-12}) {
      const outcome own = run<automatic>(f, start, 5, tolerance),
                    other = run<plain>(f, start, 5, tolerance);
      BOOST_TEST(own.x == other.x);
      BOOST_TEST(own.turns + own.jacobians + own.factorizations + own.stiff_steps == 0U);
      BOOST_TEST(own.explicit_steps == other.accepted);
      BOOST_TEST(double(own.evaluations) < 1.05 * double(other.evaluations));
    }
}

BOOST_AUTO_TEST_CASE(it_turns_both_ways_and_counts_the_steps_of_each_kind) {
  for (const double lambda : {-1e4, -1e7, -1e10})
    for (const double tolerance : {1e-4, 1e-7, 1e-10}) {
      const outcome own = run<automatic>(fitful_follower(lambda), {1}, 25, tolerance);
      BOOST_TEST_CONTEXT(lambda << " at " << tolerance) {
        BOOST_TEST(std::abs(own.x[0] - std::cos(25.0)) < 10 * tolerance);
        BOOST_TEST((own.turns >= 1U && own.turns <= 20U), own.turns);
        BOOST_TEST((own.explicit_steps > 0U && own.stiff_steps > 0U));
        BOOST_TEST(own.explicit_steps + own.stiff_steps == own.accepted);
        BOOST_TEST(
            double(own.evaluations) <
            2 * double(run<stepper>(fitful_follower(lambda), {1}, 25, tolerance).evaluations));
      }
    }

  // The jumps of Van der Pol's oscillator are explicit, and the five stretches around them stiff.
  const auto model = problems::relaxation_model(1000);
  const function f = [&](const vec& x, vec& dxdt, double t) { model.f(x.data(), dxdt.data(), t); };
  const outcome own = run<automatic>(f, model.start, 3500, 1e-7);
  BOOST_TEST((own.turns >= 9U && own.turns <= 13U), own.turns);
}

BOOST_AUTO_TEST_CASE(it_does_not_chatter_and_has_no_cliff_at_the_border) {
  for (const double tolerance : {1e-4, 1e-8})
    for (double rate = 1; rate < 200; rate *= 1.7) {
      const function f = follower(-rate);
      const outcome own = run<automatic>(f, {1}, 100, tolerance);
      // The evaluations of a stiff step come with solves, which take about as long.
      const double least = std::min(work(run<plain>(f, {1}, 100, tolerance)),
                                    2 * work(run<stepper>(f, {1}, 100, tolerance)));
      BOOST_TEST_CONTEXT(rate << " at " << tolerance) {
        BOOST_TEST(std::abs(own.x[0] - std::cos(100.0)) < 10 * tolerance);
        BOOST_TEST(own.turns <= 20U);
        BOOST_TEST(work(own) < 2 * least);
      }
    }
}

BOOST_AUTO_TEST_CASE(false_signs_of_stiffness_cost_little_in_the_long_run) {
  // A faint, fast oscillation, which a drive keeps up. Steps of both kinds must resolve it.
  for (const double size : {30.0, 1e3}) {
    const function f = [size](const vec& x, vec& dxdt, double t) {
      dxdt = {-std::sin(t), 300 * x[2],
              -300 * x[1] + 20 * (1e-6 * size * std::cos(300 * t) - x[2])};
    };
    const outcome own = run<automatic>(f, {1, 0, 0}, 20, 1e-6);
    BOOST_TEST(own.turns <= 20U);
    BOOST_TEST(work(own) < 1.3 * work(run<plain>(f, {1, 0, 0}, 20, 1e-6)));
  }
}

BOOST_AUTO_TEST_CASE(steps_that_are_short_anyway_stay_explicit) {
  // Stability allows about 0.03.
  for (const double max_dt : {0.001, 0.003, 0.01}) {
    const outcome own = run<automatic>(follower(-100), {1}, 20, 1e-5, 1e-6, max_dt);
    BOOST_TEST(own.stiff_steps < own.explicit_steps / 20);
  }
}

BOOST_AUTO_TEST_CASE(any_first_step_and_any_time_will_do) {
  for (const double lambda : {-1e3, -1e9, -1e15})
    for (const double start : {0.0, 1000.0, 1.7e9})
      for (const double dt : {1e-9, 1e-3, 1.0}) {
        auto c = odeint::make_controlled(1e-6, 1e-6, automatic());
        vec x{std::cos(start) + 0.5};
        odeint::integrate_adaptive(std::ref(c), follower(lambda), x, start, start + 2, dt);
        BOOST_TEST_CONTEXT(lambda << " from " << start << " with " << dt) {
          BOOST_TEST(std::abs(x[0] - std::cos(start + 2)) < 1e-5);
          BOOST_TEST(c.statistics().evaluations < 3000U);
        }
      }
}

BOOST_AUTO_TEST_CASE(the_size_and_the_pattern_decide_when_a_turn_pays) {
  const std::size_t n = 200;
  const outcome by_band = run<automatic>(std::make_pair(heat(n), gex::banded(1, 1)),
                                         slowest_mode(n), 1, 1e-6),
                dense = run<automatic>(heat(n), slowest_mode(n), 1, 1e-6);
  for (const outcome* own : {&by_band, &dense}) {
    BOOST_TEST(std::abs(own->x[n / 2] - std::exp(-1.0) * slowest_mode(n)[n / 2]) < 1e-5);
    BOOST_TEST(own->turns == 1U);
  }
  BOOST_TEST(by_band.explicit_steps < dense.explicit_steps);
  BOOST_TEST(by_band.evaluations < 600U);
  BOOST_TEST(dense.evaluations < 3000U);

  // All components relax to their mean, which decays. The system is cheap, and its Jacobian is
  // full.
  const function mean_field = [](const vec& x, vec& dxdt, double) {
    const double mean = std::accumulate(x.begin(), x.end(), 0.0) / double(x.size());
    for (std::size_t i = 0; i < x.size(); ++i) dxdt[i] = 300 * (mean - x[i]) - mean;
  };
  const outcome few = run<automatic>(mean_field, slowest_mode(10), 3, 1e-6),
                many = run<automatic>(mean_field, slowest_mode(1000), 3, 1e-6);
  BOOST_TEST((few.turns == 1U && many.turns == 0U));
}

BOOST_AUTO_TEST_CASE(without_room_for_the_jacobian_it_stays_explicit_and_says_why) {
  const function decay = [](const vec& x, vec& dxdt, double) {
    for (std::size_t i = 0; i < x.size(); ++i)
      dxdt[i] = i == 0 ? -x[0] : 100 * (x[0] - x[i]) - x[0];
  };
  vec start(60000, 1.01);
  start[0] = 1;
  const outcome huge = run<automatic>(decay, start, 0.2, 1e-3, 0.1);
  BOOST_TEST(std::abs(huge.x.back() - std::exp(-0.2)) < 1e-3);
  BOOST_TEST(huge.stiff_steps == 0U);
  BOOST_TEST(huge.obstacle.find("does not fit in memory") != std::string_view::npos);

  const jacobian no_room = [](const vec&, Eigen::MatrixXd&, double) { throw std::bad_alloc(); };
  const outcome denied = run<automatic>(std::make_pair(follower(-1000), no_room), {1}, 1, 1e-6);
  BOOST_TEST(std::abs(denied.x[0] - std::cos(1.0)) < 1e-5);
  BOOST_TEST((denied.stiff_steps == 0U && !denied.obstacle.empty()));
  BOOST_TEST(run<automatic>(follower(-1000), {1}, 1, 1e-6).obstacle.empty());
}

BOOST_AUTO_TEST_CASE(a_mass_matrix_keeps_it_stiff) {
  const function f = [](const vec& x, vec& dxdt, double t) {
    dxdt = {-2 * x[1], x[1] - std::sin(t)};
  };
  const auto system = gex::with_mass_matrix(Eigen::MatrixXd(Eigen::Vector2d(2, 0).asDiagonal()), f);
  const outcome own = run<automatic>(system, {1, 0}, 5, 1e-8);
  BOOST_TEST(std::abs(own.x[0] - std::cos(5.0)) < 1e-7);
  BOOST_TEST(own.x == run<stepper>(system, {1, 0}, 5, 1e-8).x);
  BOOST_TEST((own.explicit_steps + own.turns == 0U && own.stiff_steps == own.accepted));
}

BOOST_AUTO_TEST_CASE(each_run_starts_explicit_and_repeats_to_the_bit) {
  auto c = odeint::make_controlled(1e-7, 1e-7, automatic());
  const auto solve = [&c](const function& f) {
    vec x{1};
    odeint::integrate_adaptive(std::ref(c), f, x, 0.0, 10.0, 0.01);
    return x;
  };
  const vec first = solve(fitful_follower(-1e6));
  const auto jacobians = c.statistics().jacobians;
  solve(follower(-1));
  BOOST_TEST((jacobians > 0U && c.statistics().jacobians == jacobians));
  c.reset();
  BOOST_TEST(solve(fitful_follower(-1e6)) == first);
}

BOOST_AUTO_TEST_CASE(a_pattern_of_the_wrong_size_is_refused_before_any_turn) {
  auto c = odeint::make_controlled(1e-6, 1e-6, automatic());
  vec x{1};
  double t = 0, dt = 0.1;
  BOOST_CHECK_EXCEPTION(
      c.try_step(std::make_pair(follower(-1), gex::sparsity(2, {{0, 0}})), x, t, dt),
      std::invalid_argument, says("the pattern is for 2 equations"));
  BOOST_TEST((x[0] == 1 && t == 0));
}
