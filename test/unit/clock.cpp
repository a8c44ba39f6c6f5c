// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Runs in which the rounding of the time matters.

#include "support/control.hpp"
#include "support/user_bases.hpp"

#include <gex/external/simd.hpp>

#include <random>

using namespace control;

namespace {

/// x' = -x + cos(t - t0) from x = 0 over a time of 10. Checks the outputs and returns the cost.
template <class Stepper>
double driven_cost(Stepper stepper, double t0, int outputs) {
  const scalar_function driven = [t0](double x, double& dxdt, double t) {
    dxdt = -x + std::cos(t - t0);
  };
  std::vector<double> times;
  for (int i = 0; i <= outputs; ++i) times.push_back(t0 + 10.0 * i / outputs);
  double x = 0, worst = 0;
  odeint::integrate_times(std::ref(stepper), driven, x, times, 0.01, [&](double y, double t) {
    const double s = t - t0;
    worst = std::max(worst, std::abs(y - (std::cos(s) + std::sin(s) - std::exp(-s)) / 2));
  });
  BOOST_TEST(worst < 1e-9, "off by " << worst << " from " << t0 << " with " << outputs);
  return double(stepper.statistics().evaluations);
}

/// The times at which a system is called must lie within `span`.
struct table_of_data {
  void look_up(double t) const { outside += t < from || t > to ? 1 : 0; }

  template <class Pack, class = decltype(Pack::size)>
  void look_up(const Pack& t) const {
    std::array<double, Pack::size> lanes{};
    t.store_unaligned(lanes.data());
    for (const double lane : lanes) look_up(lane);
  }

  double from = 0, to = 0;
  mutable int outside = 0;
};

/// Fixed, controlled and dense steps in both directions.
template <class Stepper, class System, class State>
void check_stays_inside(Stepper stepper, table_of_data& data, const System& system, State x) {
  std::mt19937 random(3);
  for (int i = 0; i < 200; ++i) {
    const double length = i == 0 ? 3 : 0.01 * double(1 + random() % 400);
    const double start = i % 4 == 0 ? 0 : 0.1 * double(random() % 100) - 2;
    const double dt = i % 2 == 0 ? length : -length, end = start + dt;
    data = {std::min(start, end), std::max(start, end)};
    stepper.set_delay(1 + i / 150 * 2);
    stepper.do_step(system, x, start, dt);
    odeint::integrate_adaptive(odeint::make_controlled(1e-6, 1e-6, stepper), system, x, start, end,
                               dt);
    odeint::integrate_times(odeint::make_dense_output(1e-6, 1e-6, stepper), system, x,
                            std::array{start, start + dt / 3, end}, dt, odeint::null_observer());
    BOOST_TEST_REQUIRE(data.outside == 0, "from " << start << " to " << end);
  }
}

} // namespace

BOOST_AUTO_TEST_CASE(a_jump_is_crossed_at_any_start) {
  for (const double t0 : {0.0, 2451545.0, 1.7e9, -1.7e9})
    for (const double tolerance : {1e-6, 1e-10})
      for (int i = 1; i < 200; ++i) {
        const double when = t0 + i / 100.0, tick = 2.3e-16 * std::abs(t0);
        const scalar_function jump = [=](double y, double& dydt, double t) {
          dydt = (t > when ? 100 : 0) - y;
        };
        const auto check = [&](auto stepper) {
          double x = 0;
          odeint::integrate_adaptive(stepper, jump, x, t0, t0 + 2, 0.1);
          // The system does not say when within a tick it jumps.
          BOOST_TEST(std::abs(x - 100 * (1 - std::exp(when - t0 - 2))) <
                     640 * tolerance + 100 * tick);
        };
        check(odeint::make_controlled(tolerance, tolerance, gragg<>()));
        check(odeint::make_dense_output(tolerance, tolerance, gragg<>()));
      }
}

BOOST_AUTO_TEST_CASE(a_jump_in_the_state_keeps_the_tolerance_at_a_late_start) {
  double x = 0;
  odeint::integrate_adaptive(
      odeint::make_controlled(1e-10, 1e-10, gragg<>()),
      scalar_function([](double y, double& dydt, double) { dydt = y < 0.3 ? 1 : 2; }), x, 1.7e9,
      1.7e9 + 1, 0.1);
  BOOST_TEST(std::abs(x - 1.7) < 1e-8);
}

BOOST_AUTO_TEST_CASE(a_pole_is_not_crossed) {
  for (const double t0 : {0.0, 2451545.0, 1.7e9})
    for (const double tolerance : {1e-4, 1e-7, 1e-10}) {
      const auto run = [&](void (*f)(double, double&, double)) {
        double x = 1;
        odeint::integrate_adaptive(
            odeint::make_controlled(tolerance, tolerance, gragg<>()),
            scalar_function([=](double y, double& d, double t) { f(y, d, t - t0); }), x, t0, t0 + 2,
            0.1);
      };
      BOOST_CHECK_THROW(run([](double y, double& d, double) { d = y * y; }), gex::control_error);
      BOOST_CHECK_THROW(run([](double, double& d, double t) { d = std::pow(std::tan(t), 2); }),
                        gex::control_error);
    }
}

BOOST_AUTO_TEST_CASE(a_late_start_costs_about_the_same) {
  const auto check = [](const auto& stepper, int outputs, double factor) {
    const double usual = driven_cost(stepper, 0, outputs);
    for (const double t0 : {2451545.0, 1.7e9, -1.7e9})
      BOOST_TEST(driven_cost(stepper, t0, outputs) < factor * usual);
  };
  for (const int outputs : {1, 7, 1280}) {
    check(odeint::make_dense_output(1e-10, 1e-10, gragg<>()), outputs, 1.5);
    check(odeint::make_dense_output(1e-10, 1e-10, gragg<double, mpe<12>>()), outputs, 1.5);
  }
  check(odeint::make_controlled(1e-10, 1e-10, gragg<>()), 1, 1.5);
  // A step to a given time is followed by a sliver.
  check(odeint::make_controlled(1e-10, 1e-10, gragg<>()), 30, 2.5);
  // Slivers are too short for exact times, and their noise must not keep later steps short.
  for (const int outputs : {7, 20, 30, 100})
    check(odeint::make_controlled(1e-12, 1e-12, gragg<>()), outputs, 12);
}

BOOST_AUTO_TEST_CASE(a_fixed_order_gets_out_of_steps_too_short_for_exact_times) {
  for (const int outputs : {20, 30})
    BOOST_TEST(driven_cost(odeint::make_controlled(1e-11, 1e-11, gragg<double, mpe<12>>()), 1.7e9,
                           outputs) < 1e5);
}

BOOST_AUTO_TEST_CASE(a_forward_method_calls_the_system_only_within_the_step) {
  using gex::generalized_extrapolation;
  table_of_data data;
  const auto rhs = [&](const auto& /*x*/, auto& dxdt, auto t) { data.look_up(t), dxdt = 1.0; };
  check_stays_inside(gragg<>(), data, scalar_function(rhs), 0.0);
  check_stays_inside(gragg<double, order4_k2>(), data, scalar_function(rhs), 0.0);
  check_stays_inside(
      generalized_extrapolation<gex::gragg_midpoint<double>, mpe<14>, gex::simd_lanes>(), data, rhs,
      0.0);
  const auto flow = [&](auto& x, auto t, auto h) { data.look_up(t), data.look_up(t + h), x += h; };
  using split = gex::strang_splitting<double>;
  check_stays_inside(generalized_extrapolation<split, mpe<14>>(), data,
                     gex::flows(gex::exact_flow(flow), flow), 0.0);
  check_stays_inside(generalized_extrapolation<split, mpe<14>, gex::simd_lanes>(), data,
                     gex::flows(flow, flow), 0.0);
  check_stays_inside(
      generalized_extrapolation<odeint::velocity_verlet<coor>, mpe<14>>(), data,
      [&](const coor&, const coor&, coor&, double t) { data.look_up(t); }, orbit());
  check_stays_inside(
      generalized_extrapolation<cached_leapfrog<coor>, mpe<14>>(), data,
      [&](const coor&, coor&, double t) { data.look_up(t); }, orbit());
}

BOOST_AUTO_TEST_CASE(output_times_may_be_out_of_order_by_rounding) {
  const auto dense = odeint::make_dense_output(1e-11, 1e-11, gragg<>());
  for (const std::vector<double>& times :
       {std::vector{0.0, 0.1, 0.1 + 0.2, 0.3}, {0, 0.1 + 0.2, 0.3, 1}, {0.1 + 0.2, 0.3}}) {
    std::vector<double> seen;
    double x = std::exp(-times[0]);
    odeint::integrate_times(dense, decay, x, times, 0.1, [&](double y, double t) {
      BOOST_TEST(std::abs(y - std::exp(-t)) < 1e-10);
      seen.push_back(t);
    });
    BOOST_TEST(seen == times);
  }
  double x = 1;
  BOOST_CHECK_EXCEPTION(odeint::integrate_times(dense, decay, x, std::array{0, 9, 1, 10}, 0.1,
                                                odeint::null_observer()),
                        std::invalid_argument, says("out of order"));
}

BOOST_AUTO_TEST_CASE(a_run_without_an_end_goes_on_until_it_is_stopped) {
  const auto dense = odeint::make_dense_output(1e-11, 1e-11, gragg<>());
  const auto stop = [](double y, double t) {
    BOOST_TEST(std::abs(y - std::exp(-t)) < 1e-10);
    if (std::abs(t) > 1) throw std::range_error("far enough");
  };
  for (const double d : {1, -1}) {
    double x = 1;
    BOOST_CHECK_THROW(odeint::integrate_adaptive(dense, decay, x, 0.0, d * HUGE_VAL, d / 8, stop),
                      std::range_error);
    BOOST_CHECK_THROW(odeint::integrate_const(dense, decay, x = 1, 0.0, d * HUGE_VAL, d / 8, stop),
                      std::range_error);
  }
  const auto log = gex::integrate_with_events(
      dense, decay, 1.0, 0, HUGE_VAL, 0.1,
      {{[](double y, double) { return y - 0.5; }, gex::crossing::either, gex::on_event::stop}});
  BOOST_TEST(std::abs(log.time - std::log(2.0)) < 1e-10);
  double x = 1;
  BOOST_CHECK_EXCEPTION(odeint::integrate_adaptive(dense, decay, x, 0.0, std::nan(""), 0.1),
                        std::invalid_argument, says("NaN"));
}
