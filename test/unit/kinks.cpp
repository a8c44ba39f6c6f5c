// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Verlet and splittings under step control, on a ball that bounces off an elastic wall. The force
// has a kink where the ball meets the wall, and nobody says when that is.

#include "support/control.hpp"
#include "support/methods.hpp"
#include "support/threads.hpp"

#include <gex/external/simd.hpp>

using namespace control;

namespace {

constexpr auto wall = [](const auto& q, auto& a) {
  a[0] = gex::select(q[0] < 0.0, -2500.0 * q[0], 0.0 * q[0]);
};

constexpr int starts = 60;

/// From q = 1 + shift with v = -1, the ball is back there with v = 1 after this time.
double round_trip(double shift) {
  return 2 * (1 + shift) + pi / 50;
}

/// An estimate is some hundred times too low across a kink, on any base.
void check_back(const orbit& x, double shift, double tolerance) {
  const double error = std::max(std::abs(x.first[0] - 1 - shift), std::abs(x.second[0] - 1));
  BOOST_TEST(error < 500 * tolerance, "off by " << error << " at " << tolerance << ", " << shift);
}

template <class Stepper, class System>
void sweep(const Stepper& stepper, const System& system) {
  for (const double tolerance : {1e-6, 1e-9})
    for (int i = 0; i < starts; ++i) {
      const double shift = double(i) / starts;
      const auto check = [&](auto run) {
        orbit x{{1 + shift, 0}, {-1, 0}};
        odeint::integrate_adaptive(std::ref(run), system, x, 0.0, round_trip(shift), 0.01);
        check_back(x, shift, tolerance);
        BOOST_TEST(run.statistics().accepted + run.statistics().rejected < 400U);
      };
      check(odeint::make_controlled(tolerance, tolerance, stepper));
      check(odeint::make_dense_output(tolerance, tolerance, stepper));
    }
}

} // namespace

BOOST_AUTO_TEST_CASE(every_form_of_the_system) {
  sweep(verlet<>(), planar_force(wall));
  sweep(verlet<>(), [](const coor& q, coor& a, double /*t*/) { wall(q, a); });
  sweep(verlet<>(), std::make_pair([](const coor& p, coor& v) { v = p; }, wall));
  sweep(verlet<>(), gex::with_masses(1.0, wall));
}

BOOST_AUTO_TEST_CASE(other_methods_and_executors) {
  sweep(verlet<mpe<8>, forced_threads>(), wall);
  sweep(verlet<variable_mpe<>, gex::simd_lanes>(), wall);
  sweep(verlet<variable_mpe<>, gex::simd_lanes>(), gex::with_masses(1.0, wall));
}

BOOST_AUTO_TEST_CASE(an_ensemble_in_lanes) {
  std::vector<orbit> balls(starts);
  for (int i = 0; i < starts; ++i) balls[i] = {{1 + double(i) / starts, 0}, {-1, 0}};
  const gex::ensemble_report report = gex::integrate_ensemble(
      odeint::make_controlled(1e-9, 1e-9, verlet<variable_mpe<>, gex::simd_lanes>()), wall, balls,
      0, 4 + pi / 50, 0.01);
  BOOST_TEST(report.failed.empty());
  for (int i = 0; i < starts; ++i) check_back(balls[i], 2 - double(i) / starts, 1e-9);
}

BOOST_AUTO_TEST_CASE(an_inner_flow_of_a_splitting) {
  const auto drift = [](auto& x, const auto& /*t*/, const auto& h) { x[0] += h * x[1]; };
  const auto kick = [](auto& x, const auto& /*t*/, const auto& h) {
    x[1] += h * gex::select(x[0] < 0.0, -2500.0 * x[0], 0.0 * x[0]);
  };
  const auto rest = [](auto& /*x*/, const auto& /*t*/, const auto& /*h*/) {};
  const auto check = [](const coor& x, double shift) {
    check_back({{x[0], 0}, {x[1], 0}}, shift, 1e-9);
  };
  const auto controlled = [](auto executor) {
    return odeint::make_controlled(
        1e-9, 1e-9,
        gex::generalized_extrapolation<gex::strang_splitting<coor>, variable_mpe<>,
                                       decltype(executor)>());
  };
  std::vector<coor> balls;
  for (int i = 0; i < starts; ++i) {
    const double shift = double(i) / starts;
    const auto run = [&](auto stepper, const auto& flows) {
      coor x{1 + shift, -1};
      odeint::integrate_adaptive(std::ref(stepper), flows, x, 0.0, round_trip(shift), 0.01);
      check(x, shift);
      BOOST_TEST(stepper.statistics().accepted + stepper.statistics().rejected < 400U);
    };
    run(controlled(gex::sequential()), gex::flows(gex::exact_flow(drift), kick, rest));
    run(controlled(gex::simd_lanes()), gex::flows(drift, kick));
    balls.push_back({1 + shift, -1});
  }
  const gex::ensemble_report report = gex::integrate_ensemble(
      controlled(gex::simd_lanes()), gex::flows(drift, kick), balls, 0, 4 + pi / 50, 0.01);
  BOOST_TEST((report.lanes && report.failed.empty()));
  for (int i = 0; i < starts; ++i) check(balls[i], 2 - double(i) / starts);
}

BOOST_AUTO_TEST_CASE(a_fixed_step_still_drifts_first) {
  // With q'' = -q and h = 1, each is exact in binary. Kick-drift-kick would end at v = -0.75.
  std::pair x(1.0, 0.0);
  gex::generalized_extrapolation<gex::position_verlet<double>, mpe<2>>().do_step(
      [](double q, double& a) { a = -q; }, x, 0.0, 1.0);
  BOOST_TEST((x == std::pair(0.5, -1.0)));
}
