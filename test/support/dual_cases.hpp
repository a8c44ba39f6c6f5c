// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_TEST_SUPPORT_DUAL_CASES_HPP
#define GEX_TEST_SUPPORT_DUAL_CASES_HPP

// Checks of derivatives, for any number type. `Kit` has the type `number`, `variable(value, i)` for
// the variables 0 and 1, `value(x)` and `slope(x, i)`.

#include "support/checks.hpp"

#include <random>

namespace duals {

template <class Kit>
struct cases {
  using number = typename Kit::number;
  using state = std::vector<number>;
  using stepper = gex::explicit_extrapolation<state>;
  using time = typename stepper::time_type;
  using function = std::function<void(const state&, state&, time)>;
  using event = gex::event<state, time>;

  /// x' = p - k x from its steady state, where the values give step control nothing to go by.
  template <class Run>
  static void at_a_steady_state(const Run& run) {
    std::mt19937 random(5);
    std::uniform_real_distribution<double> unit;
    for (int trial = 0; trial < 20; ++trial) {
      const double rate = std::exp2(std::floor(6 * unit(random) - 2)), level = 1 + trial % 4,
                   end = 1 + 20 * unit(random), tolerance = std::pow(10, -5 - 5 * unit(random));
      const number p = Kit::variable(rate * level, 0), k = Kit::variable(rate, 1);
      int calls = 0;
      const auto f = [&](const state& y, state& dydt, double /*t*/) {
        ++calls, dydt[0] = p - number(k * y[0]);
      };
      state x{number(level)};
      double error = 0;
      run(f, x, end, tolerance, [&](const state& y, double t) {
        const double exact = -std::expm1(-rate * t) / rate;
        error = std::max({error, std::abs(Kit::slope(y[0], 0) - exact),
                          std::abs(Kit::slope(y[0], 1) / level + exact)});
      });
      BOOST_TEST(error < 10 * tolerance);
      BOOST_TEST(calls < 4000 + 20 * rate * end);
    }
  }

  static void step_control_sees_derivatives() {
    at_a_steady_state([](auto f, state& x, double end, double tolerance, auto watch) {
      odeint::integrate_adaptive(odeint::make_controlled(tolerance, tolerance, stepper()), f, x,
                                 0.0, end, 0.1, watch);
    });
    at_a_steady_state([](auto f, state& x, double end, double tolerance, auto watch) {
      odeint::integrate_const(odeint::make_dense_output(tolerance, tolerance, 50.0, stepper()), f,
                              x, 0.0, end, 0.25, watch);
    });
  }

  /// Lags at round numbers, where steps and outputs fall by themselves, and seeded ones.
  static std::vector<double> lags() {
    std::vector<double> all{0.1, 0.5, 0.3, 0.1 + 0.2, 0.7, 1.0, 1.5};
    std::mt19937 random(7);
    while (all.size() < 16) all.push_back(std::uniform_real_distribution(0.0, 1.9)(random));
    return all;
  }

  /// x' = -x + (t > lag), from 0.
  template <class Run>
  static void with_a_lag(const Run& run, int most_calls = 1500) {
    for (const double value : lags())
      for (const bool is_strict : {true, false}) BOOST_TEST_CONTEXT("lag " << value) {
          const number lag = Kit::variable(value, 0);
          int calls = 0;
          const function f = [&](const state& y, state& dydt, const time& t) {
            ++calls, dydt[0] = number((is_strict ? t > lag : t >= lag) ? 1 : 0) - y[0];
          };
          state x{number(0)};
          run(f, x, lag);
          BOOST_TEST(std::abs(Kit::value(x[0]) - 1 + std::exp(value - 2)) < 1e-7);
          BOOST_TEST(std::abs(Kit::slope(x[0], 0) + std::exp(value - 2)) < 1e-7);
          BOOST_TEST(calls < most_calls);
        }
  }

  static void a_switch_moves() {
    const time start(0), end(2), dt(0.1);
    const auto check = [&](const auto& made) {
      const auto switching = [&](const number& lag) {
        auto s = made;
        return s.set_switch_times({lag}), s;
      };
      with_a_lag([&](const function& f, state& x, const number& lag) {
        odeint::integrate_adaptive(switching(lag), f, x, start, end, dt);
      });
      with_a_lag([&](const function& f, state& x, const number& lag) {
        odeint::integrate_const(switching(lag), f, x, start, end, dt,
                                [](const state&, const time&) {});
      });
      with_a_lag([&](const function& f, state& x, const number& lag) { // A run for each piece.
        const function off = [](const state& y, state& dydt, const time&) { dydt[0] = -y[0]; };
        const function on = [&](const state& y, state& dydt, const time&) { f(y, dydt, end); };
        odeint::integrate_adaptive(made, off, x, start, lag, dt);
        odeint::integrate_adaptive(made, on, x, lag, end, dt);
      });
    };
    for (const double most : {0.0, 0.1}) {
      check(odeint::make_controlled(1e-9, 1e-9, time(most), stepper()));
      check(odeint::make_dense_output(1e-9, 1e-9, time(most), stepper()));
    }
  }

  /// x' = cos t - x from x(a) = 0 to b, past a switch that does not move.
  static void the_ends_move() {
    const function f = [](const state& y, state& dydt, const time& t) {
      dydt[0] = number(Kit::cos(t) - y[0]) + number(t > 1.0 ? 1 : 0);
    };
    const auto check = [&](auto s) {
      s.set_switch_times({time(1)});
      for (const double a : {0.0, 0.5, 0.9})
        for (const double b : {1.1, 1.5, 3.7}) {
          state x{number(0)};
          odeint::integrate_adaptive(s, f, x, Kit::variable(a, 0), Kit::variable(b, 1), time(0.1));
          BOOST_TEST(std::abs(Kit::slope(x[0], 0) + std::cos(a) * std::exp(a - b)) < 1e-8);
          BOOST_TEST(std::abs(Kit::slope(x[0], 1) - (std::cos(b) + 1 - Kit::value(x[0]))) < 1e-8);
        }
    };
    check(odeint::make_controlled(1e-9, 1e-9, stepper()));
    check(odeint::make_dense_output(1e-9, 1e-9, stepper()));
  }

  static auto with_event(const function& f, state& x, double end, const event& e) {
    return gex::integrate_with_events(odeint::make_dense_output(1e-10, 1e-10, stepper()), f, x,
                                      time(0), time(end), time(0.1), {e});
  }

  static void an_event_moves() {
    const auto nothing = [](state& /*x*/, const time& /*t*/) {};
    with_a_lag(
        [&](const function& f, state& x, const number& lag) {
          const auto g = [&](const state& /*y*/, const time& t) { return time(t - lag); };
          with_event(f, x, 2, {g, gex::crossing::either, gex::on_event::record, nothing});
        },
        3000);

    // A speed of v up to the level c, and of 3 beyond it: x(2) = c + 3 (2 - c / v).
    for (const double value : lags()) {
      const number c = Kit::variable(value, 0), v = Kit::variable(1, 1);
      const function f = [&](const state& y, state& dydt, const time&) {
        dydt[0] = y[0] > c ? number(3) : v;
      };
      const auto g = [&](const state& y, const time& /*t*/) { return time(y[0] - c); };
      state x{number(0)};
      const auto log =
          with_event(f, x, 2, {g, gex::crossing::rising, gex::on_event::record, nothing});
      BOOST_TEST(std::abs(Kit::slope(x[0], 0) + 2) < 1e-7);
      BOOST_TEST(std::abs(Kit::slope(x[0], 1) - 3 * value) < 1e-7);
      BOOST_TEST(std::abs(Kit::slope(log.events.at(0).time, 1) + value) < 1e-7);
    }
  }

  /// A fall from the height h under the gravity a ends at t = sqrt(2 h / a), with the speed a t.
  static void a_ball_falls() {
    const number h = Kit::variable(1.3, 0), a = Kit::variable(2, 1);
    const function f = [&](const state& y, state& dydt, const time&) { dydt = {y[1], -a}; };
    const auto g = [](const state& y, const time& /*t*/) { return y[0]; };
    const double t = std::sqrt(1.3);
    for (const auto action : {gex::on_event::record, gex::on_event::stop}) {
      state x{h, number(0)};
      const auto log = with_event(f, x, 2, {g, gex::crossing::falling, action});
      BOOST_TEST(std::abs(Kit::slope(log.events.at(0).time, 0) - 1 / (2 * t)) < 1e-9);
      BOOST_TEST(std::abs(Kit::slope(log.events.at(0).state[1], 1) + t / 2) < 1e-9);
      BOOST_TEST(std::abs(Kit::slope(x[1], 1) + (log.stopped ? t / 2 : 2)) < 1e-9);
    }
    // After an elastic bounce the speed is 2 a t - 2 a at the end.
    state x{h, number(0)};
    with_event(f, x, 2,
               {g, gex::crossing::falling, gex::on_event::record,
                [](state& y, const time& /*t*/) { y[1] = -y[1]; }});
    BOOST_TEST(std::abs(Kit::slope(x[1], 0) - 2 / t) < 1e-9);
    BOOST_TEST(std::abs(Kit::slope(x[1], 1) - (t - 2)) < 1e-9);
  }

  static void decay(const state& y, state& dydt, const time& /*t*/) { dydt[0] = -y[0]; }

  /// A run that is split at an event has the derivatives of the whole.
  static void a_run_goes_on() {
    const auto dense = odeint::make_dense_output(1e-10, 1e-10, stepper());
    const number lag = Kit::variable(1, 0), level = Kit::variable(0.5, 0);
    const event bolus([&](const state& /*y*/, const time& t) { return time(t - lag); },
                      gex::crossing::either, gex::on_event::record,
                      [](state& y, const time& /*t*/) { y[0] += 1; });
    state x{number(1)};
    for (const double start : {0.0, 1.0})
      gex::integrate_with_events(dense, function(decay), x, time(start), time(start + 1), time(0.1),
                                 {bolus});
    BOOST_TEST(std::abs(Kit::slope(x[0], 0) - std::exp(-1)) < 1e-9);

    // Below the level, the decay is ten times slower.
    const function f = [&](const state& y, state& dydt, const time& /*t*/) {
      dydt[0] = y[0] * (y[0] < level ? -0.1 : -1);
    };
    x = {number(1)};
    const auto log =
        with_event(f, x, 2,
                   {[&](const state& y, const time& /*t*/) { return time(y[0] - level); },
                    gex::crossing::falling, gex::on_event::stop});
    odeint::integrate_adaptive(dense, f, x, log.time, time(2), time(0.1));
    BOOST_TEST(std::abs(Kit::slope(x[0], 0) - 0.9 * std::exp(-0.1 * (2 + std::log(0.5)))) < 1e-8);
  }

  /// The peak comes where an infusion ends, and its slope jumps through zero.
  static void a_peak_moves_with_a_switch() {
    for (const double value : lags())
      for (const bool is_strict : {true, false}) {
        const number off = Kit::variable(value, 0);
        const function f = [&](const state& y, state& dydt, const time& t) {
          dydt[0] = number((is_strict ? t < off : t <= off) ? 1 : 0) - y[0];
        };
        const auto rate = [&](const state& y, const time& t) {
          state dydt = y;
          return f(y, dydt, t), dydt[0];
        };
        auto dense = odeint::make_dense_output(1e-10, 1e-10, stepper());
        dense.set_switch_times({off});
        state x{number(0)};
        const auto peak =
            gex::integrate_with_events(dense, f, x, time(0), time(3), time(0.1), {{rate}})
                .events.at(0);
        BOOST_TEST(std::abs(Kit::slope(peak.time, 0) - 1) < 1e-9);
        BOOST_TEST(std::abs(Kit::slope(peak.state[0], 0) - std::exp(-value)) < 1e-8);
      }
  }

  /// Odeint's loops take times for equal whose values are.
  static void each_driver_reaches_the_derivatives_of_its_end() {
    const time start(0), end = Kit::variable(1, 0), dt(0.25);
    const function f = decay;
    const auto check = [&](const auto& run) {
      state x{number(1)};
      run(x);
      BOOST_TEST(std::abs(Kit::slope(x[0], 0) + std::exp(-1)) < 1e-8);
    };
    const auto controlled = odeint::make_controlled(1e-10, 1e-10, stepper());
    const std::vector<time> times{start, time(1), end};
    check([&](state& x) { odeint::integrate_adaptive(stepper(), f, x, start, end, dt); });
    check([&](state& x) {
      odeint::integrate_times(stepper(), f, x, times, dt, odeint::null_observer());
    });
    check([&](state& x) {
      odeint::integrate_times(controlled, f, x, times, dt, odeint::null_observer());
    });
  }

  /// x' = (t > on) cos(t - t0). Rounding puts the switch just beside an output, or t0 is late.
  static void rounded_times_lose_nothing() {
    const auto check = [](auto s, double t0, double switch_time, double spacing) {
      const number on = Kit::variable(switch_time, 0);
      const function f = [&](const state& /*y*/, state& dydt, const time& t) {
        dydt[0] = t > on ? Kit::cos(time(t - t0)) : number(0);
      };
      s.set_switch_times({on});
      state x{number(0)};
      odeint::integrate_n_steps(s, f, x, time(t0), time(spacing), 5, odeint::null_observer());
      BOOST_TEST(std::abs(Kit::slope(x[0], 0) + std::cos(switch_time - t0)) < 1e-8);
    };
    for (const auto& [t0, on, spacing] : {std::tuple(-1.0, -1.1e-16, 0.5),
                                          {-0.3, 0.0, 0.1},
                                          {-0.3, 4e-17, 0.1},
                                          {0.0, 0.3, 0.1},
                                          {1.7e9, 1.7e9 + 0.75, 0.5}}) {
      check(odeint::make_controlled(1e-10, 1e-10, stepper()), t0, on, spacing);
      check(odeint::make_dense_output(1e-10, 1e-10, stepper()), t0, on, spacing);
    }
  }

  static void times_move() {
    a_switch_moves(), the_ends_move(), an_event_moves(), a_ball_falls(), a_run_goes_on();
    a_peak_moves_with_a_switch(), each_driver_reaches_the_derivatives_of_its_end(),
        rounded_times_lose_nothing();
  }
};

} // namespace duals

#endif
