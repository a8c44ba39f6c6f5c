// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// automatic_extrapolation on other executors, and in ensembles.

#include "support/stiff.hpp"
#include "support/threads.hpp"

#include <gex/external/simd.hpp>

#include <atomic>

using namespace stiff;

namespace {

using point = std::array<double, 1>;

/// `follower`, as a generic system whose body would not compile for packs.
struct follower_for_numbers {
  template <class State, class Time>
  void operator()(const State& x, State& dxdt, Time t) const {
    dxdt[0] = lambda * (x[0] - std::cos(t)) - std::sin(t);
  }
  double lambda;
};

} // namespace

BOOST_AUTO_TEST_CASE(threads_share_a_system_only_if_it_is_passed_by_reference) {
  std::atomic<std::uint64_t> calls{0};
  const function inner = fitful_follower(-1e6);
  const function f = [&](const vec& x, vec& dxdt, double t) { inner(x, dxdt, t), ++calls; };
  with_threads(3, [&] {
    auto c =
        odeint::make_controlled(1e-8, 1e-8, gex::automatic_extrapolation<vec, forced_threads>());
    vec x{1};
    odeint::integrate_adaptive(std::ref(c), std::make_pair(f, gex::banded(2, 2)), x, 0.0, 10.0,
                               0.01);
    BOOST_TEST(std::abs(x[0] - std::cos(10.0)) < 1e-7);
    BOOST_TEST((c.statistics().turns > 0U && c.statistics().evaluations == calls));
  });

  using threaded = gex::automatic_extrapolation<vec, forced_threads>;
  auto copied = std::make_pair(f, 0);
  auto shared = std::make_pair(std::cref(f), 0);
  auto whole = std::ref(copied);
  using gex::detail::explicit_system, gex::detail::is_wrapper;
  static_assert(std::is_same_v<decltype(explicit_system<threaded>(copied)), function&>);
  static_assert(is_wrapper<decltype(explicit_system<threaded>(shared))> &&
                is_wrapper<decltype(explicit_system<threaded>(whole))>);
}

BOOST_AUTO_TEST_CASE(a_sweep_in_lanes_hands_its_stiff_members_on) {
  const auto c =
      odeint::make_controlled(1e-8, 1e-8, gex::automatic_extrapolation<point, gex::simd_lanes>());
  BOOST_TEST((gex::check_lanes(c, follower_for_numbers{}).use == gex::lane_use::lane_by_lane));
  vec rates;
  for (double rate = 0.1; rate < 1e12; rate *= 2) rates.push_back(-rate);
  std::size_t steps = 0;
  const auto sweep = [&](const vec& lambdas) {
    std::vector<point> states(lambdas.size(), {1});
    const auto report = gex::integrate_ensemble(
        c, [](auto lambda) { return follower_for_numbers{lambda}; }, states, 0, 5, 0.01,
        gex::each_with(lambdas),
        gex::stop_when([&steps](std::size_t, const point&, double) { return ++steps > 20000; }));
    BOOST_TEST((report.failed.empty() && report.stopped.empty() && report.lanes));
    return states;
  };
  const auto all = sweep(rates);
  for (std::size_t i = 0; i < rates.size(); ++i) {
    BOOST_TEST(std::abs(all[i][0] - std::cos(5.0)) < 1e-7, rates[i]);
    steps = 0;
    BOOST_TEST(sweep({rates[i]})[0][0] == all[i][0], rates[i]);
  }
}

BOOST_AUTO_TEST_CASE(each_member_of_an_ensemble_turns_on_its_own) {
  const vec rates{-1e8, -1, -1e4, -0.1};
  std::vector<vec> states(rates.size(), {1});
  const auto report = gex::integrate_ensemble(odeint::make_controlled(1e-7, 1e-7, automatic()),
                                              follower, states, 0, 3, 0.01, gex::each_with(rates));
  BOOST_TEST(report.failed.empty());
  for (std::size_t i = 0; i < rates.size(); ++i) {
    BOOST_TEST(std::abs(states[i][0] - std::cos(3.0)) < 1e-6);
    BOOST_TEST(states[i] == solved<automatic>(follower(rates[i]), vec{1}, 3, 1e-7, 1, 0.01));
  }
}

BOOST_AUTO_TEST_CASE(odeints_controllers_can_be_named) {
  odeint::controlled_runge_kutta<automatic> c;
  vec x{1};
  odeint::integrate_adaptive(std::ref(c), follower(-1e8), x, 0.0, 3.0, 0.01);
  BOOST_TEST(std::abs(x[0] - std::cos(3.0)) < 1e-5);
  BOOST_TEST(c.statistics().evaluations < 1000U);
}
