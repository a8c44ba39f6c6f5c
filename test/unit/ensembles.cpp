// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#include "support/control.hpp"
#include "support/threads.hpp"

#include <gex/external/simd.hpp>

using namespace control;

namespace {

using vec = std::vector<double>;

template <class Executor>
auto stepper_on(double tolerance = 1e-10) {
  return odeint::make_controlled(tolerance, tolerance,
                                 gex::explicit_extrapolation<coor, Executor>());
}

/// x0 = cos wt and x1 = -sin wt, unless w is negative: then x0 = 1 / (1 + wt) blows up, and 100
/// throws.
constexpr auto plain = [](double w) {
  return [w](const coor& x, coor& dxdt, double t) {
    if (w == 100 && t > 0.5) throw std::range_error("out of the table");
    dxdt = w < 0 ? coor{-w * x[0] * x[0], 0} : coor{w * x[1], -w * x[0]};
  };
};
constexpr auto generic = [](auto w) {
  return [w](const auto& x, auto& dxdt, auto) { dxdt = {w * x[1], -w * x[0]}; };
};

vec frequencies(std::size_t count) {
  vec all(count);
  for (std::size_t i = 0; i < count; ++i) all[i] = 0.1 + double(i * 7 % 23);
  return all;
}

template <class Stepper, class Make, class... Options>
std::pair<std::vector<coor>, gex::ensemble_report> run(const Stepper& stepper, Make make,
                                                       const vec& w, Options... options) {
  std::vector<coor> states(w.size(), {1, 0});
  auto report =
      gex::integrate_ensemble(stepper, make, states, 0, 2, 0.03, gex::each_with(w), options...);
  return {states, report};
}

template <class Stepper, class Make>
void check_independence(const Stepper& stepper, Make make) {
  const vec w = frequencies(37);
  const auto [states, report] = run(stepper, make, w);
  BOOST_TEST((report.done == 37 && report.failed.empty() && report.stopped.empty()));
  for (std::size_t i = 0; i < w.size(); ++i) {
    BOOST_TEST(std::abs(states[i][0] - std::cos(2 * w[i])) < 1e-8);
    BOOST_TEST((states[i] == run(stepper, make, {w[i]}).first[0]));
  }
  BOOST_TEST(run(stepper, make, {}).second.done == 0U);
}

template <class Stepper>
void check_failures(const Stepper& stepper) {
  vec w = frequencies(21);
  const auto good = run(stepper, plain, w).first;
  w[3] = -1, w[12] = 100;
  const auto [states, report] = run(stepper, plain, w);
  BOOST_REQUIRE(report.failed.size() == 2U);
  const gex::member_end &blown = report.failed[0], &thrown = report.failed[1];
  BOOST_TEST((blown.index == 3 && std::abs(blown.time - 1) < 1e-6 && states[3][0] > 1e6 &&
              blown.cause.find("blows up") != std::string::npos));
  BOOST_TEST((thrown.index == 12 && thrown.time <= 0.5 && thrown.time > 0.4 &&
              thrown.cause == "out of the table"));
  BOOST_TEST(std::abs(states[12][0] - std::cos(100 * thrown.time)) < 1e-8);
  for (std::size_t i = 0; i < w.size(); ++i)
    BOOST_TEST((i == 3 || i == 12 || states[i] == good[i]));
}

template <class Stepper>
void check_callbacks(const Stepper& stepper) {
  const vec w = frequencies(100), times{0, 0.1, 0.1, 1.234, 2};
  std::vector<vec> seen(w.size());
  const auto [states, report] =
      run(stepper, generic, w,
          gex::outputs_at(times,
                          [&](std::size_t i, const coor& x, double t) {
                            BOOST_TEST(std::abs(x[0] - std::cos(w[i] * t)) < 1e-8);
                            seen[i].push_back(t);
                          }),
          gex::stop_when([](std::size_t i, const coor&, double t) { return i == 5 && t > 1; }),
          gex::with_progress([](std::size_t done, std::size_t total) { return done < total / 2; }));
  BOOST_TEST((report.done >= 50 && report.done < 70));
  BOOST_REQUIRE(report.stopped.size() == 1U);
  BOOST_TEST((report.stopped[0].index == 5 && report.stopped[0].time > 1 &&
              report.stopped[0].time <= 1.234));
  BOOST_TEST(std::abs(states[5][0] - std::cos(w[5] * report.stopped[0].time)) < 1e-8);
  for (std::size_t i = 6; i < w.size(); ++i)
    BOOST_TEST((i < report.done ? seen[i] == times : seen[i].empty() && states[i] == coor{1, 0}));
}

} // namespace

BOOST_AUTO_TEST_CASE(members_do_not_depend_on_each_other) {
  check_independence(stepper_on<gex::sequential>(), plain);
  check_independence(stepper_on<gex::simd_lanes>(), plain);
  check_independence(stepper_on<gex::simd_lanes>(), generic);
  const vec w = frequencies(50);
  with_threads(3, [&] {
    BOOST_TEST((run(stepper_on<gex::tbb_tasks>(), plain, w).first ==
                run(stepper_on<gex::sequential>(), plain, w).first));
    BOOST_TEST(
        (run(stepper_on<gex::simd_lanes>(), plain, w, gex::spread_over(gex::tbb_tasks())).first ==
         run(stepper_on<gex::simd_lanes>(), plain, w).first));
  });
}

BOOST_AUTO_TEST_CASE(a_member_that_fails_is_reported_and_the_others_finish) {
  check_failures(stepper_on<gex::sequential>());
  check_failures(stepper_on<gex::simd_lanes>());
}

BOOST_AUTO_TEST_CASE(the_report_says_whether_lanes_took) {
  const auto way = [](const auto& stepper, auto make) {
    return run(stepper, make, {1, 2}).second.lanes.message;
  };
  const std::string width = std::to_string(xsimd::batch<double>::size),
                    no = "as under sequential: ";
  auto lanes = stepper_on<gex::simd_lanes>();
  BOOST_TEST(way(lanes, plain) == "lane by lane, in a loop of " + width);
  BOOST_TEST(way(lanes, generic) == "on packs of " + width);
  BOOST_TEST(way(stepper_on<gex::sequential>(), plain) == no + "the executor is not simd_lanes");
  lanes.set_switch_times({1.0});
  BOOST_TEST(way(lanes, generic) == no + "the stepper has switch times");
  lanes.stepper().set_delay(2);
  BOOST_TEST(way(lanes, plain) == no + "the stepper has a delay");

  const auto [done, failed, stopped] = run(lanes, plain, {1, -1, 2}).second;
  BOOST_TEST((done == 3 && failed.size() == 1 && stopped.empty()));
}

BOOST_AUTO_TEST_CASE(outputs_stops_and_progress) {
  check_callbacks(stepper_on<gex::simd_lanes>());
  check_callbacks(
      gex::generalized_extrapolation<gex::gragg_midpoint<coor>, mpe<12>, gex::simd_lanes>());
  check_callbacks(gragg<coor, mpe<12>>());
}

BOOST_AUTO_TEST_CASE(orbits_backwards) {
  std::vector<orbit> states(9);
  for (std::size_t i = 0; i < states.size(); ++i)
    states[i] = problems::kepler<>{0.1 * double(i)}.start();
  const auto stepper =
      odeint::make_controlled(1e-12, 1e-12, verlet<variable_mpe<>, gex::simd_lanes>());
  BOOST_TEST(
      gex::integrate_ensemble(stepper, problems::kepler<>(), states, 0, -5, -1).failed.empty());
  for (std::size_t i = 0; i < states.size(); ++i)
    BOOST_TEST(problems::kepler<>{0.1 * double(i)}.error(states[i], -5) < 1e-9);
}

BOOST_AUTO_TEST_CASE(lanes_take_no_wild_step_and_refuse_bad_sizes) {
  const auto decaying = [](auto k) {
    return [k](const auto& x, auto& dxdt, auto) { dxdt[0] = -k * x[0]; };
  };
  const auto integrate = [&](std::vector<vec>& states, const vec& rates, double tolerance,
                             double dt) {
    const auto stepper = odeint::make_controlled(
        tolerance, tolerance, gex::explicit_extrapolation<vec, gex::simd_lanes>());
    return gex::integrate_ensemble(stepper, decaying, states, 0, 1, dt, gex::each_with(rates)).done;
  };
  vec rates(5000);
  for (std::size_t i = 0; i < rates.size(); ++i) rates[i] = double(i) / 50;
  for (const double tolerance : {1e-3, 1e-4, 1e-6, 1e-9}) {
    std::vector<vec> states(rates.size(), {1});
    integrate(states, rates, tolerance, 1);
    double worst = 0;
    for (std::size_t i = 0; i < rates.size(); ++i)
      worst = std::max(worst, std::abs(states[i][0] - std::exp(-rates[i])));
    BOOST_TEST(worst < 10 * tolerance);
  }
  std::vector<vec> states{{1}, {1, 2}};
  BOOST_CHECK_EXCEPTION(integrate(states, {1, 2}, 1e-6, 1), std::invalid_argument,
                        says("member 1 differs in size"));
  states[1] = {1};
  BOOST_CHECK_EXCEPTION(integrate(states, {1}, 1e-6, 1), std::invalid_argument,
                        says("1 parameters for 2"));
  BOOST_CHECK_EXCEPTION(integrate(states, {1, 2}, 1e-6, -1), std::invalid_argument,
                        says("dt must lead"));
  BOOST_TEST(states[0][0] == 1);
}
