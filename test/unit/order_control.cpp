// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#include "support/control.hpp"

using namespace control;

namespace {

/// It runs all on the calling thread, but the order is chosen as for this many workers.
template <std::size_t Count>
struct workers : gex::sequential {
  static constexpr std::size_t concurrency() { return Count; }
};

template <class Real>
void check_bounded_growth(Real tolerance) {
  using stepper = gex::generalized_extrapolation<gex::gragg_midpoint<Real, Real>, variable_mpe<>>;
  for (Real start = Real(0.125); start < 2; start += Real(0.125)) {
    Real latest = 0, x = start;
    const std::function<void(Real, Real&, Real)> settle = [&](Real y, Real& dydt, Real t) {
      dydt = 1 - y, latest = std::max(latest, t);
    };
    auto dense = odeint::make_dense_output(tolerance, tolerance, stepper());
    odeint::integrate_adaptive(dense, settle, x, Real(0), Real(1), Real(0.01));
    BOOST_TEST(std::abs(x - (1 + (start - 1) * std::exp(Real(-1)))) < 10 * tolerance);

    dense.initialize(start, Real(0), Real(0.01));
    while (dense.current_time() < 100) {
      const auto [from, to] = dense.do_step(settle);
      BOOST_TEST(dense.current_time_step() <= Real(from < 1 ? 55 : 4.001) * (to - from));
    }
    BOOST_TEST(latest < 500);
  }
}

template <class Executor>
void check_smooth_cost() {
  const problems::kepler<> kepler{0.9};
  const auto cost = [&](const auto& stepper, double tolerance) {
    orbit x = kepler.start();
    auto c = odeint::make_controlled(tolerance, tolerance, stepper);
    odeint::integrate_adaptive(std::ref(c), planar_force(kepler), x, 0.0, 20 * pi, 0.01);
    BOOST_TEST(kepler.error(x, 20 * pi) < 1e-8 + 3e5 * tolerance);
    return double(Executor::concurrency() == 1 ? c.statistics().evaluations
                                               : c.statistics().accepted);
  };
  double before = HUGE_VAL;
  for (double tolerance = 1e-9; tolerance > 2e-16; tolerance /= 1.5) {
    const double count = cost(verlet<variable_mpe<>, Executor>(), tolerance);
    BOOST_TEST(count < 1.3 * std::exchange(before, count), count << " at " << tolerance);
    if (tolerance < 1e-13) BOOST_TEST(count < 1.5 * cost(verlet<mpe<16>>(), tolerance));
  }
}

} // namespace

BOOST_AUTO_TEST_CASE(a_change_of_order_does_not_lift_the_cap_on_growth) {
  for (const float tolerance : {1e-3F, 1e-5F, 1e-6F}) check_bounded_growth(tolerance);
  for (const double tolerance : {1e-6, 1e-12, 1e-15}) check_bounded_growth(tolerance);
}

BOOST_AUTO_TEST_CASE(steps_without_an_error_stay_finite) {
  auto c = odeint::make_controlled(1e-6, 1e-6, gragg<>());
  double x = 0, t = 0, dt = 1;
  for (int i = 0; i < 1000; ++i) c.try_step(decay, x, t, dt);
  BOOST_TEST((x == 0 && std::isfinite(t + dt) && t > 1e300));
}

BOOST_AUTO_TEST_CASE(the_cost_rises_smoothly_as_the_tolerance_tightens) {
  check_smooth_cost<gex::sequential>();
  check_smooth_cost<workers<8>>();
}

BOOST_AUTO_TEST_CASE(the_tightest_tolerances_get_the_last_digits) {
  const problems::kepler<> kepler;
  std::vector<double> errors;
  for (double tolerance = 1e-15; tolerance > 1e-16; tolerance /= 1.1) {
    orbit x = kepler.start();
    odeint::integrate_adaptive(odeint::make_controlled(tolerance, tolerance, verlet<>()),
                               planar_force(kepler), x, 0.0, 20 * pi, 0.01);
    errors.push_back(kepler.error(x, 20 * pi));
  }
  std::sort(errors.begin(), errors.end());
  BOOST_TEST(errors[errors.size() / 2] < 6e-13); // Harmonic counts give 6e-12.
}

BOOST_AUTO_TEST_CASE(close_outputs_bring_the_order_down) {
  const auto cost = [](auto stepper, int outputs) {
    int calls = 0;
    coor x{1, 0};
    odeint::integrate_const(odeint::make_controlled(1e-9, 1e-9, stepper),
                            planar_function([&](const coor& y, coor& dydt, double t) {
                              rotation(y, dydt, t), ++calls;
                            }),
                            x, 0.0, 32.0, 32.0 / outputs, [](const coor& y, double t) {
                              BOOST_TEST(std::abs(y[0] - std::cos(t)) < 2e-8);
                            });
    return double(calls);
  };
  for (const int outputs : {64, 256, 1024, 65536}) {
    double best = HUGE_VAL;
    for (const auto& table : {mpe<4>::table(), mpe<6>::table(), mpe<8>::table(), mpe<10>::table()})
      best = std::min(best, cost(gragg<coor, gex::method_table>(table), outputs));
    BOOST_TEST(cost(gragg<coor>(), outputs) < 1.2 * best, outputs << " outputs");
  }
}

BOOST_AUTO_TEST_CASE(a_short_span_takes_no_higher_order_than_it_needs) {
  // Whatever the first step, no step of it should cost more than one over all of the span.
  const auto check = [](const auto& make, double tolerance, double span, std::uint64_t most) {
    for (const double dt : {span, span / 3, span / 100}) {
      auto run = make(tolerance);
      coor x{1, 0};
      odeint::integrate_adaptive(std::ref(run), rotation, x, 0.0, span, dt);
      BOOST_TEST(std::hypot(x[0] - std::cos(span), x[1] + std::sin(span)) < tolerance);
      BOOST_TEST(run.statistics().evaluations <= most * run.statistics().accepted,
                 run.statistics().evaluations << " from " << dt << " over " << span);
      BOOST_TEST(run.statistics().accepted <= 3U);
    }
  };
  const auto controlled = [](double t) { return odeint::make_controlled(t, t, gragg<coor>()); };
  const auto dense = [](double t) { return odeint::make_dense_output(t, t, gragg<coor>()); };
  for (const auto& [tolerance, span] : {std::pair(1e-6, 0.01), {1e-3, 0.1}, {1e-10, 3e-4}}) {
    check(controlled, tolerance, span, 7);
    check(dense, tolerance, span, 9);
  }
  check(controlled, 1e-10, 0.03, 21);
}

BOOST_AUTO_TEST_CASE(a_tiny_first_step_adds_no_more_evaluations_than_it_does_to_dopri5) {
  const auto added = [](const auto& stepper, double dt) {
    int calls = 0;
    const planar_function counted = [&](const coor& y, coor& dydt, double t) {
      rotation(y, dydt, t), ++calls;
    };
    for (const double first : {0.01, dt}) {
      calls = -calls;
      coor x{1, 0};
      odeint::integrate_adaptive(stepper, counted, x, 0.0, 1.0, first);
    }
    return calls;
  };
  for (const double tolerance : {1e-4, 1e-6, 1e-10})
    for (const double dt : {1e-8, 1e-14, 1e-30}) {
      const int peer = added(
          odeint::make_controlled(tolerance, tolerance, odeint::runge_kutta_dopri5<coor>()), dt);
      BOOST_TEST(added(odeint::make_controlled(tolerance, tolerance, gragg<coor>()), dt) < peer);
      BOOST_TEST(added(odeint::make_dense_output(tolerance, tolerance, gragg<coor>()), dt) <
                 1.3 * peer);
    }
}
