// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// set_projection under step control, with dense output and with events.

#include "support/control.hpp"
#include "support/stiff.hpp"

#include <random>

namespace {

using stiff::vec;
using explicit_type = gex::explicit_extrapolation<vec>;
using steppers =
    mp_list<explicit_type, control::gragg<vec, mpe<8>>, stiff::stepper, stiff::automatic>;

/// (cos φ, sin φ, cos φ) with φ = t + sin t / 2, times exp(growth t). The third component is drawn
/// to the first at `rate`.
struct wheel {
  double growth, rate;

  stiff::function system() const {
    return [*this](const vec& x, vec& dxdt, double t) {
      const double turn = 1 + std::cos(t) / 2;
      dxdt[0] = growth * x[0] - turn * x[1];
      dxdt[1] = growth * x[1] + turn * x[0];
      dxdt[2] = growth * x[2] - turn * x[1] + rate * (x[0] - x[2]);
    };
  }

  static double angle(double t) { return t + std::sin(t) / 2; }
  static double error(const vec& x, double t) {
    return std::max({std::abs(x[0] - std::cos(angle(t))), std::abs(x[1] - std::sin(angle(t))),
                     std::abs(x[2] - std::cos(angle(t)))});
  }
  static double defect(const vec& x) { return std::abs(std::hypot(x[0], x[1]) - 1); }
  static void normalize(vec& x, double /*t*/) {
    const double length = std::hypot(x[0], x[1]);
    for (double& e : x) e /= length;
  }
};

template <class Stepper>
Stepper normalizing() {
  Stepper s;
  s.set_projection(wheel::normalize);
  return s;
}

/// With a growth, the projection moves the state far. Each run must be as cheap as one without it.
template <class Stepper, class Run>
void check_family(const Run& run) {
  std::mt19937 random(31);
  std::uniform_real_distribution<double> unit;
  constexpr bool is_stiff = boost::mp11::mp_find<steppers, Stepper>::value >= 2;
  double with = 0, without = 0;
  for (int trial = 0; trial < 24; ++trial) {
    const wheel w{trial % 2 == 0 ? 0 : unit(random) - 0.3,
                  std::pow(10, (is_stiff ? 5 : 0.5) * unit(random))};
    const double tolerance = std::pow(10, -4 - 6 * unit(random));
    BOOST_TEST_CONTEXT("growth " << w.growth << ", rate " << w.rate << ", tolerance "
                                 << tolerance) {
      double error = 0, defect = 0;
      const auto watch = [&](const vec& x, double t) {
        error = std::max(error, wheel::error(x, t)), defect = std::max(defect, wheel::defect(x));
      };
      const auto own = static_cast<double>(run(normalizing<Stepper>(), w, tolerance, watch));
      BOOST_TEST(error < 10 * tolerance);
      BOOST_TEST(defect < 5e-16);
      const auto plain = static_cast<double>(run(Stepper(), w, tolerance, watch));
      BOOST_TEST(own < 1.5 * plain);
      with += own, without += plain;
    }
  }
  BOOST_TEST(with < 1.05 * without);
}

} // namespace

BOOST_AUTO_TEST_CASE_TEMPLATE(each_step_is_projected, Stepper, steppers) {
  check_family<Stepper>([](const Stepper& s, const wheel& w, double tolerance, auto watch) {
    auto controlled = odeint::make_controlled(tolerance, tolerance, s);
    vec x{1, 0, 1};
    odeint::integrate_adaptive(std::ref(controlled), w.system(), x, 0.0, 20.0, 0.01, watch);
    return controlled.statistics().evaluations;
  });
}

BOOST_AUTO_TEST_CASE_TEMPLATE(and_each_output, Stepper, steppers) {
  for (const double spacing : {0.02, 1.7})
    check_family<Stepper>([=](const Stepper& s, const wheel& w, double tolerance, auto watch) {
      auto dense = odeint::make_dense_output(tolerance, tolerance, s);
      vec x{1, 0, 1};
      odeint::integrate_const(std::ref(dense), w.system(), x, 0.0, 20.0, spacing, watch);
      return dense.statistics().evaluations;
    });
}

// Only the projected state passes 0.5 at these angles.
BOOST_AUTO_TEST_CASE_TEMPLATE(events_see_projected_states, Stepper, steppers) {
  const auto g = [](const vec& y, double /*t*/) { return y[0] - 0.5; };
  for (const bool restarts : {false, true}) {
    gex::event<vec> event(g, gex::crossing::falling);
    if (restarts) event.callback = [](vec& y, double) { BOOST_TEST(wheel::defect(y) < 5e-16); };
    vec x{1, 0, 1};
    const auto log =
        gex::integrate_with_events(odeint::make_dense_output(1e-9, 1e-9, normalizing<Stepper>()),
                                   wheel{0.6, 2}.system(), x, 0.0, 18.0, 0.01, {event});
    BOOST_TEST_REQUIRE(log.events.size() == 3U);
    for (std::size_t n = 0; n < 3; ++n) {
      const double angle = control::pi / 3 + 2 * control::pi * static_cast<double>(n);
      BOOST_TEST(std::abs(wheel::angle(log.events[n].time) - angle) < 1e-8);
      BOOST_TEST(wheel::defect(log.events[n].state) < 5e-16);
    }
  }
}

// The angle is w t. Its zeros, and its jumps from π to -π, come at the multiples of π / w.
BOOST_AUTO_TEST_CASE_TEMPLATE(events_hold_where_an_angle_is_wrapped, Stepper, steppers) {
  const auto wrapped = [](double angle) { return std::remainder(angle, 2 * control::pi); };
  for (const double w : {0.7, 1.0, 2.5, 3.1})
    for (const bool projects : {true, false}) {
      const stiff::function system = [w](const vec& y, vec& dydt, double /*t*/) {
        dydt = {w, std::cos(y[0])};
      };
      auto dense = odeint::make_dense_output(1e-9, 1e-9, Stepper());
      if (projects) dense.set_projection([&](vec& y, double /*t*/) { y[0] = wrapped(y[0]); });
      vec x{0, 0};
      const auto g = [&](const vec& y, double /*t*/) { return projects ? y[0] : wrapped(y[0]); };
      const auto log = gex::integrate_with_events(
          std::ref(dense), system, x, 0.0, 8.5 * control::pi / w, 0.1,
          {{g, gex::crossing::either, gex::on_event::record, [](vec& /*y*/, double /*t*/) {}}});
      BOOST_TEST_REQUIRE(log.events.size() == 8U);
      BOOST_TEST(std::abs(log.events[6].time * w - 7 * control::pi) < 1e-8);
      BOOST_TEST(dense.statistics().evaluations < 15000U);

      x = {0, 0};
      gex::integrate_with_events(dense, system, x, 0.0, 9.0, 0.1,
                                 {{[](const vec& y, double /*t*/) { return std::sin(y[0]); },
                                   gex::crossing::falling, gex::on_event::stop}});
      BOOST_TEST(std::abs(std::abs(x[0]) - control::pi) < 1e-8);
    }
}

BOOST_AUTO_TEST_CASE_TEMPLATE(an_event_comes_where_a_clipped_state_reaches_its_bound, Stepper,
                              steppers) {
  auto dense = odeint::make_dense_output(1e-9, 1e-9, Stepper());
  dense.set_projection([](vec& y, double /*t*/) { y[0] = std::max(y[0], 0.0); });
  const stiff::function drain = [](const vec& y, vec& dydt, double /*t*/) { dydt[0] = -1 - y[0]; };
  for (const double start : {1.0, 1.7, 3.0, 10.0}) {
    vec x{start};
    const auto log = gex::integrate_with_events(dense, drain, x, 0.0, 5.0, 0.1,
                                                {{[](const vec& y, double /*t*/) { return y[0]; },
                                                  gex::crossing::falling, gex::on_event::stop}});
    BOOST_TEST(std::abs(log.time - std::log1p(start)) < 1e-8);
  }
}

BOOST_AUTO_TEST_CASE_TEMPLATE(one_that_does_nothing_changes_no_bit, Stepper, steppers) {
  const auto run = [](bool projects) {
    auto dense = odeint::make_dense_output(1e-7, 1e-7, Stepper());
    std::uint64_t calls = 0;
    if (projects) dense.set_projection([&](vec& /*x*/, double /*t*/) { ++calls; });
    vec x{1, 0, 1}, all;
    dense.initialize(x, 0.0, 5.0);
    while (dense.current_time() < 5) dense.do_step(wheel{0, 300}.system());
    BOOST_TEST(dense.statistics().rejected > 0U);
    BOOST_TEST(calls == (projects ? dense.statistics().accepted : 0));
    odeint::integrate_const(std::ref(dense), wheel{0, 300}.system(), x, 0.0, 5.0, 0.1,
                            [&](const vec& y, double /*t*/) { all.push_back(y[2]); });
    return std::pair(all, dense.statistics().evaluations);
  };
  BOOST_TEST((run(true) == run(false)));
}

BOOST_AUTO_TEST_CASE_TEMPLATE(a_step_too_long_for_it_is_rejected, Stepper, steppers) {
  auto controlled = odeint::make_controlled(1e-6, 1e-6, Stepper());
  double last = 0;
  controlled.set_projection([&](vec& y, double t) {
    if (t - last > 0.25) return t > 1 ? void(y[0] = NAN) : throw gex::no_convergence("too far");
    wheel::normalize(y, last = t);
  });
  vec x{1, 0, 1};
  odeint::integrate_adaptive(std::ref(controlled), wheel{0, 1}.system(), x, 0.0, 3.0, 0.5);
  BOOST_TEST((last == 3 && wheel::error(x, 3) < 1e-5));

  controlled.set_projection([](vec& y, double t) { y[0] = t > 4 ? NAN : y[0]; });
  BOOST_CHECK_EXCEPTION(
      odeint::integrate_adaptive(controlled, wheel{0, 1}.system(), x, 3.0, 5.0, 0.5),
      gex::control_error, says("the projection"));
  BOOST_TEST(wheel::error(x, 4) < 1e-5);
}

BOOST_AUTO_TEST_CASE_TEMPLATE(a_throw_leaves_the_last_step_whole, Stepper, steppers) {
  auto dense = odeint::make_dense_output(1e-8, 1e-8, Stepper());
  bool fails = false;
  dense.set_projection([&](vec& y, double t) {
    wheel::normalize(y, t);
    if (fails) throw std::range_error("off");
  });
  const auto system = wheel{0.6, 2}.system();
  dense.initialize(vec{1, 0, 1}, 0.0, 0.1);
  while (dense.current_time() < 2) dense.do_step(system);
  const vec end = dense.current_state();
  const double inside = (dense.previous_time() + 2 * dense.current_time()) / 3;
  auto copy = dense;
  vec x(3, 7.0);
  fails = true;
  BOOST_CHECK_THROW(dense.calc_state(inside, x), std::range_error);
  BOOST_CHECK_THROW(dense.do_step(system), std::range_error);
  BOOST_TEST((x == vec(3, 7.0) && dense.current_state() == end));
  fails = false;
  for (const auto* s : {&dense, &copy}) {
    s->calc_state(inside, x);
    BOOST_TEST(wheel::error(x, inside) < 1e-7);
  }
}

// Its polynomial is folded from the samples, and reads both ends of the step at each output.
BOOST_AUTO_TEST_CASE(outputs_of_a_large_state_are_right) {
  const stiff::function system = [](const vec& y, vec& dydt, double /*t*/) {
    for (std::size_t i = 0; i < y.size(); i += 2)
      dydt[i] = y[i] / 2 - y[i + 1], dydt[i + 1] = y[i + 1] / 2 + y[i];
  };
  vec x(gex::detail::pass_queue::least_bytes / sizeof(double));
  for (std::size_t i = 0; i < x.size(); i += 2) x[i] = 1;
  double error = 0;
  odeint::integrate_const(
      odeint::make_dense_output(1e-7, 1e-7, normalizing<explicit_type>()), system, x, 0.0, 3.0, 0.1,
      [&](const vec& y, double t) { error = std::max(error, std::abs(y.back() - std::sin(t))); });
  BOOST_TEST(error < 1e-6);
}

// The kick starts a fast oscillation, which a long step would damp.
BOOST_AUTO_TEST_CASE(a_change_by_the_user_still_starts_a_stiff_run_afresh) {
  const stiff::function system = [](const vec& y, vec& dydt, double /*t*/) {
    dydt = {-y[1], y[0], -1e3 * y[3], 1e3 * y[2]};
  };
  auto controlled = odeint::make_controlled(1e-5, 1e-5, stiff::stepper());
  controlled.set_projection([](vec& y, double /*t*/) { y[0] *= 1 + 1e-9; });
  vec x{1, 0, 0, 0};
  double t = 0, dt = 0.1;
  while (t < 2) controlled.try_step(system, x, t, dt);
  x[2] = 0.01;
  for (const double end = t + 0.05; t < end;) controlled.try_step(system, x, t, dt);
  BOOST_TEST(std::abs(std::hypot(x[2], x[3]) - 0.01) < 5e-4);
}
