// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#include "support/control.hpp"
#include "support/user_bases.hpp"

using namespace control;
using gex::crossing, gex::on_event;

namespace {

auto dense(double tolerance = 1e-12) {
  return odeint::make_dense_output(tolerance, tolerance, gragg<coor>());
}

using ball = std::pair<double, double>;

/// Dropped from 1 above the floor, with g = 2: it lands at t = 1 with a speed of 2.
auto bounce(double floor, double restitution, crossing way, double t_end) {
  gex::generalized_extrapolation<gex::position_verlet<double>, variable_mpe<>> s;
  return gex::integrate_with_events(
      odeint::make_dense_output(1e-12, 1e-12, s), [](double /*q*/, double& a) { a = -2; },
      ball(floor + 1, 0), 0, t_end, 0.1,
      {{[=](const ball& x, double) { return x.first - floor; }, way, on_event::record,
        [=](ball& x, double) { x.second *= -restitution; }}});
}

} // namespace

BOOST_AUTO_TEST_CASE(keplers_pericentres) {
  const auto radial_speed = [](const orbit& x, double) {
    return x.first[0] * x.second[0] + x.first[1] * x.second[1];
  };
  for (const double e : {0.25, 0.9})
    for (const double d : {1, -1}) {
      const problems::kepler<> kepler{e};
      auto [q, p] = kepler.start();
      const auto log = gex::integrate_with_events(
          odeint::make_dense_output(1e-14, 1e-14, verlet<>()), planar_force(kepler),
          std::make_pair(std::ref(q), std::ref(p)), 0, 20 * d, 0.01 * d,
          {{radial_speed, d > 0 ? crossing::rising : crossing::falling}});
      BOOST_TEST_REQUIRE(log.events.size() == 3U);
      for (std::size_t i = 0; i < 3; ++i) {
        BOOST_TEST(std::abs(log.events[i].time - 2 * pi * d * double(i + 1)) < 1e-10);
        BOOST_TEST(std::abs(log.events[i].state.first[0] - (1 - e)) < 1e-10);
      }
      BOOST_TEST((log.time == 20 * d && !log.stopped && kepler.error(orbit(q, p), 20 * d) < 1e-9));
    }
}

BOOST_AUTO_TEST_CASE(a_bouncing_ball) {
  for (const crossing way : {crossing::falling, crossing::either})
    for (const double floor : {0, 7})
      for (const double e : {0.1, 0.8}) {
        const double rest = (1 + e) / (1 - e);
        const auto log = bounce(floor, e, way, rest - 1e-4);
        double t = 1, flight = 2;
        for (const auto& impact : log.events) {
          BOOST_TEST(std::abs(impact.time - t) < 1e-10);
          t += flight *= e;
        }
        BOOST_TEST(t > rest - 1e-4); // None is missing.
        BOOST_CHECK_EXCEPTION(bounce(floor, e, way, rest + 1), gex::control_error,
                              says("ever faster"));
      }
}

BOOST_AUTO_TEST_CASE(several_functions_report_in_time_order_until_one_stops) {
  coor x{1, 0};
  std::vector<double> seen;
  const auto log = gex::integrate_with_events(
      dense(), rotation, x, 0, 100, 0.1,
      {{[](const coor&, double t) { return t - 4.8; }, crossing::either, on_event::stop},
       {[](const coor& y, double) { return y[0]; }},
       {[](const coor& y, double) { return y[0] - 0.01; }, crossing::falling},
       {[](const coor&, double t) { return t - 4.81; }}},
      [&](const coor&, double t) { seen.push_back(t); });
  const std::vector<std::pair<std::size_t, double>> expected{
      {2, std::acos(0.01)}, {1, pi / 2}, {1, 1.5 * pi}, {0, 4.8}};
  BOOST_TEST_REQUIRE(log.events.size() == expected.size());
  for (std::size_t i = 0; i < expected.size(); ++i) {
    BOOST_TEST(log.events[i].index == expected[i].first);
    BOOST_TEST(std::abs(log.events[i].time - expected[i].second) < 1e-11);
  }
  BOOST_TEST((log.events[1].direction == crossing::falling &&
              log.events[2].direction == crossing::rising));
  BOOST_TEST((log.stopped && log.time == seen.back() && seen.size() == log.steps + 1));
  BOOST_TEST(std::abs(x[0] - std::cos(4.8)) < 1e-11);
}

BOOST_AUTO_TEST_CASE(a_close_pair_inside_a_step_is_found) {
  for (const double half_gap : {0.3, 1e-2, 1e-4}) {
    const auto log = gex::integrate_with_events(
        dense(), rotation, coor{1, 0}, 0, 100 * pi, 0.1,
        {{[=](const coor& y, double) { return y[0] + std::cos(half_gap); }}});
    BOOST_TEST_REQUIRE(log.events.size() == 100U);
    BOOST_TEST(std::abs(log.events[0].time - (pi - half_gap)) < 1e-11 / half_gap);
    BOOST_TEST(std::abs(log.events[1].time - (pi + half_gap)) < 1e-11 / half_gap);
  }
}

BOOST_AUTO_TEST_CASE(a_stopped_run_resumes_without_the_same_event) {
  coor x{1, 0};
  double t = 0;
  for (int n = 0; n < 20; ++n) {
    t = gex::integrate_with_events(
            dense(), rotation, x, t, 100, 0.1,
            {{[](const coor& y, double) { return y[0]; }, crossing::either, on_event::stop}})
            .time;
    BOOST_TEST(std::abs(t - (n + 0.5) * pi) < 1e-10);
  }
}

BOOST_AUTO_TEST_CASE(coinciding_events_all_take_place) {
  int calls = 0;
  const gex::event<coor> wall([](const coor& y, double) { return y[0]; }, crossing::either,
                              on_event::record, [&](coor&, double) { ++calls; });
  gex::integrate_with_events(dense(), rotation, coor{1, 0}, 0, 2, 0.1, {wall, wall});
  BOOST_TEST(calls == 2);
}

BOOST_AUTO_TEST_CASE(quiet_events_change_no_step_and_cost_little) {
  const auto check = [](const char* name, const auto& stepper, const auto& system, auto start,
                        const auto& position, double tightest = 1e-12) {
    using state = decltype(start);
    for (double tolerance = 1e-4; tolerance > tightest / 2; tolerance /= 100)
      for (const double level : {1.5, 2.0}) {
        auto watched = odeint::make_dense_output(tolerance, tolerance, stepper), plain = watched;
        state x = start, y = start;
        const auto log = gex::integrate_with_events(
            std::ref(watched), system, x, 0, 50, 0.1,
            {{[&](const state& z, double) { return position(z) - level; }}});
        odeint::integrate_adaptive(std::ref(plain), system, y, 0.0, 50.0, 0.1);
        BOOST_TEST((x == y && log.events.empty()));
        BOOST_TEST(double(watched.statistics().evaluations) <=
                       1.5 * double(plain.statistics().evaluations),
                   name << " at " << tolerance << ": " << watched.statistics().evaluations
                        << " for " << plain.statistics().evaluations);
        // The same search must find both sides of each peak.
        const auto peaks = gex::integrate_with_events(
            watched, system, start, 0, 50, 0.1,
            {{[&](const state& z, double) { return position(z) + 0.99; }}});
        BOOST_TEST(peaks.events.size() == 16U, name << " at " << tolerance);
      }
  };
  const auto first = [](const coor& x) { return x[0]; };
  const planar_force spring = [](const coor& q, coor& a) { a = {-q[0], -q[1]}; };
  const coor start{1, 0};
  check("Gragg", gragg<coor>(), rotation, start, first);
  check("Gragg at a fixed order", gragg<coor, gex::methods::mpe<6>>(), rotation, start, first,
        1e-8);
  check("the implicit midpoint rule",
        gex::generalized_extrapolation<gex::implicit_midpoint<coor>, variable_mpe<>>(), rotation,
        start, first);
  const auto drift = [](coor& x, double /*t*/, double h) { x[0] += h * x[1]; };
  const auto kick = [](coor& x, double /*t*/, double h) { x[1] -= h * x[0]; };
  check("a splitting",
        gex::generalized_extrapolation<gex::strang_splitting<coor>, variable_mpe<>>(),
        gex::flows(drift, kick), start, first);
  const auto position = [](const orbit& x) { return x.first[0]; };
  check("Verlet at a fixed order", verlet<gex::methods::mpe<4>>(), spring, orbit(start, {}),
        position, 1e-6);
  check(
      "a user's base", gex::generalized_extrapolation<cached_leapfrog<coor>, variable_mpe<>>(),
      [](const coor& q, coor& a, double /*t*/) {
        a = {-q[0], -q[1]};
      },
      orbit(start, {}), position);
}

BOOST_AUTO_TEST_CASE(bad_input_leaves_the_state_alone) {
  coor x{1, 0};
  const auto run = [&](double dt, std::function<double(const coor&, double)> g) {
    gex::integrate_with_events(dense(), rotation, x, 0, 5, dt, {{g}});
  };
  const auto root = [](const coor& y, double) { return 1 + std::sqrt(y[0]); };
  BOOST_CHECK_EXCEPTION(run(0.1, root), gex::non_finite_result, says("event 0"));
  BOOST_CHECK_EXCEPTION(run(-0.1, root), std::invalid_argument, says("away from t_end"));
  BOOST_CHECK_EXCEPTION(run(0.1, nullptr), std::invalid_argument, says("no function"));
  BOOST_TEST((x == coor{1, 0}));
}
