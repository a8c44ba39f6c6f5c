// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Systems that call the math library, on lanes with <gex/external/vector_math.hpp>.

#include "problems/transcendental.hpp"
#include "support/control.hpp"
#include "support/vector_functions.hpp"

// The linker's --wrap sends the calls of these scalar functions here.
namespace {
volatile long scalar_calls = 0;
}

#define COUNT_CALLS(RESULT, NAME, PARAMETERS, ARGUMENTS)                                           \
  extern "C" RESULT __real_##NAME PARAMETERS;                                                      \
  extern "C" RESULT __wrap_##NAME PARAMETERS {                                                     \
    scalar_calls = scalar_calls + 1;                                                               \
    return __real_##NAME ARGUMENTS;                                                                \
  }

COUNT_CALLS(double, sin, (double x), (x))
COUNT_CALLS(float, sinf, (float x), (x))
COUNT_CALLS(double, tanh, (double x), (x))
COUNT_CALLS(double, pow, (double x, double y), (x, y))
COUNT_CALLS(void, sincos, (double x, double* s, double* c), (x, s, c))
COUNT_CALLS(void, sincosf, (float x, float* s, float* c), (x, s, c))

using namespace control;
using vector_functions::has;

namespace {

template <class State, class Real = typename State::value_type>
using on_lanes = gex::generalized_extrapolation<gex::gragg_midpoint<State, Real, State, Real>,
                                                mpe<8>, gex::simd_lanes>;

/// `calls` is how many of the counted functions an evaluation calls.
template <template <class> class Problem, class Real = double>
void check_problem(bool is_vectorized, long calls) {
  BOOST_TEST_INFO_SCOPE(Problem<Real>::name);
  const double end = Problem<Real>::t_end / 20;
  const int steps = 40;
  auto exact = Problem<long double>::start();
  odeint::integrate_n_steps(odeint::runge_kutta4<decltype(exact), long double>(),
                            Problem<long double>(), exact, 0.0L, end / 4000.0L, 4000);

  scalar_calls = 0;
  const auto x = integrated(on_lanes<typename Problem<Real>::state>(), Problem<Real>(),
                            Problem<Real>::start(), 0, end, steps);
  // Of the 21 evaluations of a step, up to 7 are made while only one or two lanes are busy.
  if (is_vectorized) BOOST_TEST(scalar_calls <= 7 * calls * steps);
  if (!has(222, 239)) BOOST_TEST(scalar_calls >= 21 * steps);
  for (std::size_t i = 0; i < x.size(); ++i)
    BOOST_TEST(std::abs(x[i] - exact[i]) < (std::is_same_v<Real, float> ? 1e-5 : 1e-9));
}

/// x0' = -w sin x0 has the solution tan(x0 / 2) = tan(1 / 2) exp(-wt). x1 leaves the domain of log
/// at t = 1 if w is negative.
constexpr auto overdamped = [](double w) {
  return [w](const coor& x, coor& dxdt, double t) {
    dxdt = {-w * std::sin(x[0]), std::log(w / std::abs(w) * t + 1)};
  };
};

} // namespace

BOOST_AUTO_TEST_CASE(lanes_call_the_vector_functions) {
  check_problem<problems::duffing>(has(222, 239), 1);
  check_problem<problems::driven_pendulum>(has(222, 239), 1);
  check_problem<problems::kuramoto>(has(222, 239), 8);
  check_problem<problems::morris_lecar>(has(235, 240), 2);
  check_problem<problems::double_pendulum>(has(222, 239), 3);
  check_problem<problems::double_pendulum, float>(has(222, 239), 3);
  check_problem<problems::repressilator>(has(222, 240), 3);
}

BOOST_AUTO_TEST_CASE(conditions_and_powers_of_negative_or_clamped_bases_stay_in_lanes) {
  const auto f = [](const coor& x, coor& dxdt, double t) {
    dxdt = {-std::pow(x[0], 3),
            (t > 0 ? std::pow(-t, 9) / (t * t) : 0) + std::pow(std::fmax(t + 1, 0.0), 2.5)};
  };
  scalar_calls = 0;
  const coor x = integrated(on_lanes<coor>(), f, coor{-1, 0}, 1, 2, 20);
  if (has(222, 240)) BOOST_TEST(scalar_calls <= 7 * 2 * 20);
  BOOST_TEST(std::abs(x[0] + 1 / std::sqrt(3.0)) < 1e-12);
  BOOST_TEST(std::abs(x[1] + 255.0 / 8 - (27 * std::sqrt(3.0) - 8 * std::sqrt(2.0)) / 3.5) < 1e-12);
}

// Each x' is 2 cos t - sin x + sin(2 sin t), so x is 2 sin t.
BOOST_AUTO_TEST_CASE(a_large_system_stays_in_lanes) {
  using state = std::array<double, 24>;
  const auto f = [](const state& x, state& dxdt, double t) __attribute__((always_inline)) {
    const double drive = 2 * std::cos(t) + std::sin(2 * std::sin(t));
#pragma GCC unroll 24
    for (std::size_t i = 0; i < 24; ++i) dxdt[i] = drive - std::sin(x[(i + 1) % 24]);
  };
  scalar_calls = 0;
  const state x = integrated(on_lanes<state>(), f, state{}, 0, 1, 20);
  if (has(222, 239)) BOOST_TEST(scalar_calls <= 7 * 26 * 20);
  for (const double e : x) BOOST_TEST(std::abs(e - 2 * std::sin(1.0)) < 1e-12);
}

BOOST_AUTO_TEST_CASE(odd_arguments_end_as_under_sequential) {
  const auto f = [](const coor& x, coor& dxdt, double t) {
    dxdt = {0, std::sin(x[0]) + std::exp(-x[0]) + std::pow(x[0] - t, -0.25)};
  };
  const auto outcome = [&](auto stepper, double start) {
    coor x{start, 0};
    try {
      stepper.do_step(f, x, 0.0, 1.0);
      return x[1];
    } catch (const gex::non_finite_result&) {
      BOOST_TEST(x[1] == 0);
      return -9.0;
    }
  };
  // From 0.9 down, only some lanes leave the domain.
  for (const double start :
       {1e3, 1e10, 1e22, 1e300, 2.0, 1.0, 0.9, 0.0, -1e3, HUGE_VAL, double(NAN)}) {
    const double expected = outcome(gragg<coor, mpe<8>>(), start);
    BOOST_TEST((expected == -9) == !(start > 1 && start < HUGE_VAL));
    BOOST_TEST(std::abs(outcome(on_lanes<coor>(), start) - expected) < 1e-13);
  }
}

BOOST_AUTO_TEST_CASE(ensembles_gain_and_their_members_stay_apart) {
  const auto stepper =
      odeint::make_controlled(1e-10, 1e-10, gex::explicit_extrapolation<coor, gex::simd_lanes>());
  const auto run = [&](const std::vector<double>& w) {
    std::vector<coor> states(w.size(), {1, 0});
    const auto report =
        gex::integrate_ensemble(stepper, overdamped, states, 0, 2, 0.1, gex::each_with(w));
    BOOST_TEST((report.lanes.use == gex::lane_use::lane_by_lane));
    return std::make_pair(states, report.failed);
  };
  std::vector<double> w(19);
  for (std::size_t i = 0; i < w.size(); ++i) w[i] = 0.1 + double(i) / 4;
  scalar_calls = 0;
  const auto good = run(w).first;
  if (has(222, 239)) BOOST_TEST(scalar_calls == 0);
  for (std::size_t i = 0; i < w.size(); ++i)
    BOOST_TEST(std::abs(std::tan(good[i][0] / 2) - std::tan(0.5) * std::exp(-2 * w[i])) < 1e-9);

  w.insert(w.begin(), -1);
  const auto [states, failed] = run(w);
  BOOST_REQUIRE(failed.size() == 1U);
  BOOST_TEST((failed[0].index == 0 && std::abs(failed[0].time - 1) < 1e-6));
  BOOST_TEST(std::equal(good.begin(), good.end(), states.begin() + 1));
}
