// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// What must hold across the turns of automatic_extrapolation.

#include "support/stiff.hpp"

using namespace stiff;

BOOST_AUTO_TEST_CASE(outputs_follow_the_tolerance_in_both_directions) {
  for (const double way : {1.0, -1.0})
    for (const double tolerance : {1e-4, 1e-7, 1e-10})
      for (const double spacing : {1.7, 0.01}) {
        auto dense = odeint::make_dense_output(tolerance, tolerance, automatic());
        std::uint64_t calls = 0;
        const function inner = fitful_follower(-1e5, way);
        const function f = [&](const vec& x, vec& dxdt, double t) { inner(x, dxdt, t), ++calls; };
        vec x{1};
        double worst = 0;
        const std::function<void(const vec&, double)> check = [&](const vec& y, double t) {
          worst = std::max(worst, std::abs(y[0] - std::cos(t)));
        };
        odeint::integrate_const(std::ref(dense), f, x, 0.0, way * 20, way * spacing, check);
        BOOST_TEST_CONTEXT(way << " at " << tolerance << " every " << spacing) {
          BOOST_TEST(worst < 20 * tolerance);
          BOOST_TEST(dense.statistics().turns >= 3U);
          BOOST_TEST(dense.statistics().evaluations == calls);
          BOOST_TEST(calls < 80000U);
        }
      }
}

BOOST_AUTO_TEST_CASE(a_copy_or_a_throw_at_any_step_loses_nothing) {
  auto dense = odeint::make_dense_output(1e-7, 1e-7, automatic());
  const function f = fitful_follower(-1e5);
  const function broken = [](const vec&, vec&, double) { throw std::domain_error("broken"); };
  dense.initialize(vec{1}, 0.0, 0.01);
  while (dense.current_time() < 10) {
    const auto [from, to] = dense.do_step(f);
    auto copy = dense;
    vec x(1);
    copy.calc_state((from + to) / 2, x);
    BOOST_TEST(std::abs(x[0] - std::cos((from + to) / 2)) < 2e-6);
    copy.do_step(f);
    BOOST_TEST(std::abs(copy.current_state()[0] - std::cos(copy.current_time())) < 1e-6);
    BOOST_CHECK_THROW(dense.do_step(broken), std::domain_error);
    BOOST_TEST(dense.current_time() == to);
  }
  BOOST_TEST(dense.statistics().turns >= 3U);
}

BOOST_AUTO_TEST_CASE(events_are_found_in_steps_of_both_kinds) {
  for (const double tolerance : {1e-5, 1e-9})
    for (const bool restarts : {false, true}) {
      auto dense = odeint::make_dense_output(tolerance, tolerance, automatic());
      gex::event<vec> zero{[](const vec& x, double) { return x[0]; }};
      if (restarts) zero.callback = [](vec&, double) {};
      const function f = [inner = fitful_follower(-1e6)](const vec& x, vec& dxdt, double t) {
        inner(x, dxdt, t), dxdt[1] = -std::sin(t);
      };
      vec x{1, 1};
      const auto log = gex::integrate_with_events(std::ref(dense), f, x, 0.0, 25.0, 0.01, {zero});
      BOOST_TEST_REQUIRE(log.events.size() == 8U);
      for (std::size_t i = 0; i < 8; ++i)
        BOOST_TEST(std::abs(log.events[i].time - (double(i) + 0.5) * M_PI) < 10 * tolerance);
      BOOST_TEST((dense.statistics().stiff_steps > 0U && dense.statistics().evaluations < 40000U));
    }

  auto dense = odeint::make_dense_output(1e-6, 1e-6, automatic());
  gex::event<vec> zero{[](const vec&, double t) { return std::cos(t); }};
  zero.callback = [](vec&, double) {};
  vec x{1};
  gex::integrate_with_events(std::ref(dense), follower(-1e6), x, 0.0, 25.0, 0.01, {zero});
  BOOST_TEST(dense.statistics().turns == 1U); // A callback keeps the kind.
}

BOOST_AUTO_TEST_CASE(switch_times_hold_for_both_kinds_even_if_set_late) {
  // x[1] adds up pulses of 1e-4, one in each unit of time.
  const function inner = fitful_follower(-1e6);
  const function f = [&](const vec& x, vec& dxdt, double t) {
    inner(x, dxdt, t);
    dxdt[1] = t > 5 && t - std::floor(t) < 1e-4 ? 1e4 : 0;
  };
  auto c = odeint::make_controlled(1e-7, 1e-7, automatic());
  vec x{1, 0}, switches;
  odeint::integrate_adaptive(std::ref(c), f, x, 0.0, 4.5, 0.01);
  BOOST_TEST(c.statistics().stiff_steps > 0U);
  for (int i = 5; i < 20; ++i) switches.insert(switches.end(), {double(i), i + 1e-4});
  c.set_switch_times(switches);
  odeint::integrate_adaptive(std::ref(c), f, x, 4.5, 19.5, 0.01);
  BOOST_TEST(std::abs(x[0] - std::cos(19.5)) < 1e-6);
  BOOST_TEST(std::abs(x[1] - 15) < 1e-6);
  BOOST_TEST(c.statistics().evaluations < 30000U);
}

// A faint, fast oscillation looks like stiffness, and a long stiff step would damp it.
BOOST_AUTO_TEST_CASE(a_turn_keeps_an_oscillation_that_exceeds_the_tolerance) {
  constexpr double omega = 300;
  for (const double tolerance : {1e-4, 1e-6, 1e-9})
    for (const double size : {30.0, 100.0, 1e3, 1e4}) {
      const function f = [](const vec& x, vec& dxdt, double t) {
        dxdt = {-std::sin(t), omega * x[2], -omega * x[1]};
      };
      const double amplitude = size * tolerance, end = 100 / omega;
      const vec x = solved<automatic>(f, vec{1, amplitude, 0}, end, tolerance);
      BOOST_TEST(std::hypot(x[1] - amplitude * std::cos(100.0),
                            x[2] + amplitude * std::sin(100.0)) < 15 * tolerance,
                 tolerance << " of " << size << ": " << std::hypot(x[1], x[2]) / tolerance);
    }
}

BOOST_AUTO_TEST_CASE(a_relay_holds_the_state_in_its_layer_at_little_cost) {
  for (const double width : {1e-3, 1e-6})
    for (const double tolerance : {1e-3, 1e-4, 1e-6, 1e-9}) {
      auto dense = odeint::make_dense_output(tolerance, tolerance, automatic());
      auto c = odeint::make_controlled(tolerance, tolerance, automatic());
      const auto check = [&](auto& stepper) {
        vec x{1};
        odeint::integrate_adaptive(std::ref(stepper), relay(width), x, 0.0, 30.0, 1e-3);
        BOOST_TEST(std::abs(x[0] - problems::relay<vec>{width}.at(30)) <
                   10 * (tolerance + width * width));
        BOOST_TEST(stepper.statistics().evaluations < 40000U);
      };
      BOOST_TEST_CONTEXT(width << " at " << tolerance) {
        check(dense), check(c);
      }
    }
}

BOOST_AUTO_TEST_CASE(jumps_need_not_be_listed) {
  for (const double rate : {1e5, 1e6})
    for (const double tolerance : {1e-6, 1e-10}) {
      const function f = [rate](const vec& x, vec& dxdt, double t) {
        dxdt = {rate * ((t - std::floor(t) < 0.5 ? 1 : 0) - x[0]), x[0]};
      };
      auto dense = odeint::make_dense_output(tolerance, tolerance, automatic());
      vec x{0, 0};
      odeint::integrate_adaptive(std::ref(dense), f, x, 0.0, 1.9, 1e-3);
      BOOST_TEST(std::abs(x[1] - 1) < 100 * tolerance, rate << " at " << tolerance);
      auto other = odeint::make_dense_output(tolerance, tolerance, stepper());
      odeint::integrate_adaptive(std::ref(other), f, x = {0, 0}, 0.0, 1.9, 1e-3);
      BOOST_TEST(dense.statistics().evaluations < 2 * other.statistics().evaluations);
    }
}

BOOST_AUTO_TEST_CASE(no_turn_carries_a_run_past_a_pole) {
  for (const double rate : {0.0, 30.0, 1e6})
    for (double tolerance = 1e-2; tolerance > 1e-11; tolerance /= 7)
      for (const double start : {1.0, 0.37}) {
        const function f = [rate](const vec& x, vec& dxdt, double t) {
          dxdt = {x[0] * x[0], rate * (std::cos(t) - x[1])};
        };
        const auto near_the_pole = [&](const gex::control_error& e) {
          return std::abs(e.time() * start - 1) < 10 * tolerance;
        };
        BOOST_CHECK_EXCEPTION(solved<automatic>(f, vec{start, 1}, 2 / start, tolerance),
                              gex::control_error, near_the_pole);
      }
}

BOOST_AUTO_TEST_CASE(a_rejected_stiff_try_shows_its_result) {
  auto c = odeint::make_controlled(1e-8, 1e-8, automatic());
  vec x{1}, out{0};
  odeint::integrate_adaptive(std::ref(c), follower(-1e6), x, 0.0, 1.0, 0.01);
  const function bent = [](const vec& y, vec& dydt, double t) {
    dydt[0] = -1e6 * (y[0] - std::cos(t)) - std::sin(t) + (t > 1.5 ? 1e3 * std::sin(40 * t) : 0);
  };
  double t = 1, dt = 1;
  while (c.try_step(bent, std::as_const(x), t, out, dt = 0.3) == odeint::success) x = out;
  BOOST_TEST(std::abs(out[0] - std::cos(t + 0.3)) < 0.01);
}
