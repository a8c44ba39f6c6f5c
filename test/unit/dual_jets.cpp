// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// ceres::Jet, with each base, and with plain times as well as its own.

#include "support/dual_cases.hpp"

#include <gex/external/ceres.hpp>
#include <gex/external/tbb.hpp>

namespace {

using jet = ceres::Jet<double, 2>;

struct kit {
  using number = jet;
  static jet variable(double x, int i) { return {x, i}; }
  static double value(const jet& x) { return x.a; }
  static double slope(const jet& x, int i) { return x.v[i]; }
  static jet cos(const jet& x) { return ceres::cos(x); }
};

using cases = duals::cases<kit>;
using state = cases::state;
using stepper = cases::stepper;
const jet frequency(1.5, 0);

/// q'' = -w^2 q from q = 1 at rest.
void check_spring(const jet& q, double t) {
  BOOST_TEST(std::abs(q.a - std::cos(1.5 * t)) < 1e-8);
  BOOST_TEST(std::abs(q.v[0] + t * std::sin(1.5 * t)) < 1e-8);
}

const auto spring = [](const auto& x, auto& dxdt, double /*t*/) {
  dxdt[0] = x[1], dxdt[1] = -frequency * frequency * x[0];
};

} // namespace

BOOST_AUTO_TEST_CASE(step_control_sees_derivatives) {
  cases::step_control_sees_derivatives();
}

BOOST_AUTO_TEST_CASE(switches_ends_and_events_move_with_their_times) {
  cases::times_move();
}

BOOST_AUTO_TEST_CASE(fixed_steps_take_them_with_each_base) {
  const auto check = [](auto s, const auto& system, auto x, const auto& position) {
    odeint::integrate_n_steps(s, system, x, 0.0, 0.1, 30);
    check_spring(position(x), 3);
  };
  const auto front = [](const auto& x) { return x[0]; };
  using column = Eigen::Vector2<jet>;
  check(stepper(), spring, state{jet(1), jet(0)}, front);
  check(gex::generalized_extrapolation<gex::gragg_midpoint<column>, mpe<8>, gex::tbb_tasks,
                                       gex::compensated_sum>(),
        spring, column(jet(1), jet(0)), front);
  check(
      gex::verlet_extrapolation<jet>(),
      [](const jet& q, jet& a, double /*t*/) { a = -frequency * frequency * q; },
      std::pair(jet(1), jet(0)), [](const auto& x) { return x.first; });
  check(gex::generalized_extrapolation<gex::strang_splitting<state>, mpe<8>>(),
        gex::flows([](state& x, double, double h) { x[0] += h * x[1]; },
                   [](state& x, double, double h) { x[1] -= h * frequency * frequency * x[0]; }),
        state{jet(1), jet(0)}, front);
}

// The values are settled after one round of the iteration.
BOOST_AUTO_TEST_CASE(an_implicit_base_solves_for_the_derivatives_too) {
  state x{jet(1)};
  odeint::integrate_n_steps(
      gex::generalized_extrapolation<gex::implicit_midpoint<state>, mpe<8>>(),
      [](const state& y, state& dydt, double /*t*/) { dydt[0] = jet(1, 0) - y[0]; }, x, 0.0, 0.2,
      10);
  BOOST_TEST(std::abs(x[0].v[0] + std::expm1(-2.0)) < 1e-11);
}

BOOST_AUTO_TEST_CASE(outputs_cost_no_evaluations) {
  const auto evaluations = [](double spacing) {
    auto dense = odeint::make_dense_output(1e-10, 1e-10, stepper());
    state x{jet(1), jet(0)};
    odeint::integrate_const(std::ref(dense), spring, x, 0.0, 8.0, spacing,
                            [](const state& y, double t) { check_spring(y[0], t); });
    return dense.statistics().evaluations;
  };
  BOOST_TEST(evaluations(0.03125) < evaluations(0.5) * 5 / 4);
}

BOOST_AUTO_TEST_CASE(a_switch_moves_with_plain_times_and_in_an_ensemble) {
  const auto f = [](const state& y, state& dydt, double t) {
    dydt[0] = (t > 0.5 ? 1.0 : 0.0) - y[0];
  };
  auto controlled = odeint::make_controlled(1e-9, 1e-9, stepper());
  controlled.set_switch_times({jet(0.5, 1), 1.0});
  std::vector<state> members(2, {jet(0)});
  BOOST_TEST(gex::integrate_ensemble(controlled, f, members, 0.0, 2.0, 0.1).failed.empty());
  state x{jet(0)};
  odeint::integrate_times(controlled, f, x, std::vector{0.0, 0.5, 2.0}, 0.1,
                          odeint::null_observer());
  for (const state& y : {x, members[1]}) BOOST_TEST(std::abs(y[0].v[1] + std::exp(-1.5)) < 1e-8);
}

// The projection leaves the angle w t of a spiral.
BOOST_AUTO_TEST_CASE(an_output_moves_with_its_time_and_is_projected) {
  const cases::function spiral = [](const state& y, state& dydt, const jet& /*t*/) {
    dydt = {y[0] - frequency * y[1], y[1] + frequency * y[0]};
  };
  auto dense = odeint::make_dense_output(1e-10, 1e-10, stepper());
  dense.set_projection([](state& y, const jet& /*t*/) {
    const jet length = hypot(y[0], y[1]);
    y = {y[0] / length, y[1] / length};
  });
  state x{jet(1), jet(0)};
  const std::vector<jet> times{jet(0), jet(0.7, 1), jet(2.9), jet(3, 1)};
  odeint::integrate_times(dense, spiral, x, times, jet(0.1), [](const state& y, const jet& t) {
    check_spring(y[0], t.a);
    BOOST_TEST(std::abs(y[0].v[1] + t.v[1] * 1.5 * std::sin(1.5 * t.a)) < 1e-8);
  });
}

BOOST_AUTO_TEST_CASE(an_iterator_reaches_the_derivatives_of_its_end) {
  const auto dense = odeint::make_dense_output(1e-10, 1e-10, stepper());
  for (const double end : {0.1, 1.234}) {
    state x{jet(1)}, last;
    for (const state& y : boost::make_iterator_range(odeint::make_adaptive_range(
             dense, cases::function(cases::decay), x, jet(0), jet(end, 0), jet(0.1))))
      last = y;
    BOOST_TEST(std::abs(last[0].v[0] + std::exp(-end)) < 1e-9);
  }
}

BOOST_AUTO_TEST_CASE(an_end_within_rounding_of_a_switch_moves_no_output) {
  auto dense = odeint::make_dense_output(1e-10, 1e-10, stepper());
  dense.set_switch_times({0.3});
  const cases::function f = [](const state& /*y*/, state& dydt, const jet& t) {
    dydt[0] = jet(t > 0.3 ? 1 : 0);
  };
  for (int ticks = 0; ticks < 40; ++ticks) {
    const double end = 0.3 + 0x1p-54 * ticks;
    state x{jet(0)};
    dense.initialize(x, 0.0, 0.1);
    while (dense.current_time() < end) dense.do_step(f, jet(end, 0));
    dense.calc_state(end, x);
    BOOST_TEST(std::abs(x[0].v[0]) < 1e-12);
  }
}

BOOST_AUTO_TEST_CASE(a_derivative_that_would_be_lost_is_an_error) {
  state x{jet(1), jet(0)};
  BOOST_CHECK_EXCEPTION(stepper().do_step(spring, x, 0.0, jet(0.1, 1)), std::invalid_argument,
                        says("has derivatives"));
  const cases::function root = [](const state& y, state& dydt, const jet& /*t*/) {
    dydt = {sqrt(y[1] + jet(0, 1)), jet(0)};
  };
  BOOST_CHECK_THROW(stepper().do_step(root, x, 0.0, 0.1), gex::non_finite_result);
  BOOST_TEST((x[0].a == 1 && x[0].v.isZero()));

  auto dense = odeint::make_dense_output(1e-9, 1e-9, stepper());
  BOOST_CHECK_EXCEPTION(dense.set_switch_times({jet(0.3, 0), jet(0.1 + 0.2, 1)}),
                        std::invalid_argument, says("different derivatives"));
  const auto at = [](int i) {
    return cases::event([i](const state& /*y*/, const jet& t) { return t - jet(0.5, i); },
                        gex::crossing::either, gex::on_event::stop);
  };
  const cases::function f = [](const state& y, state& dydt, const jet& /*t*/) { dydt = y; };
  BOOST_CHECK_EXCEPTION(gex::integrate_with_events(dense, f, x, 0.0, 1.0, 0.1, {at(0), at(1)}),
                        gex::control_error, says("coincide"));
}
