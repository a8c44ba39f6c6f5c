// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Built with -O3 -ffast-math, which lets the compiler assume that all numbers are finite.

#include "support/checks.hpp"
#include "support/quad.hpp"

#include <gex/external/eigen.hpp>
#include <gex/external/simd.hpp>

#include <cstdlib>

namespace {

using vec = std::vector<double>;
using function = std::function<void(const vec&, vec&, double)>;
using stiff = gex::stiff_extrapolation<vec>;
using one = std::array<double, 1>;

/// The compiler may drop code in which it sees such a number.
const double not_a_number = std::strtod("nan", nullptr), infinity = std::strtod("inf", nullptr);

template <class State>
State crept(const State& x) {
  gex::generalized_extrapolation<gex::gragg_midpoint<State>, mpe<2>, gex::sequential,
                                 gex::compensated_sum>
      s;
  // Each increment alone is lost in rounding.
  const auto creep = [](const State&, State& dxdt, double) { dxdt = {1e-17}; };
  return integrated(s, creep, x, 0, 10000, 10000);
}

/// x' = -sqrt(x), whose long steps leave the domain.
constexpr auto drain = [](const auto& x, auto& dxdt, auto /*t*/) {
  using std::sqrt;
  for (std::size_t i = 0; i < x.size(); ++i) dxdt[i] = -sqrt(x[i]);
};

double drained(double x, double t) {
  return (std::sqrt(x) - t / 2) * (std::sqrt(x) - t / 2);
}

/// As text, which no flag can make a NaN pass for.
std::string solved(const function& f, double start, double end, double dt) {
  vec x{start};
  odeint::integrate_adaptive(odeint::make_controlled(1e-9, 1e-9, stiff()), f, x, 0.0, end, dt);
  return std::to_string(x[0]);
}

template <class Executor = gex::sequential, class State>
void check_caught(State x) {
  using real = typename State::value_type;
  gex::generalized_extrapolation<gex::gragg_midpoint<State, real>, mpe<4>, Executor> s;
  x.back() = -1;
  BOOST_CHECK_THROW(s.do_step(drain, x, real(0), real(1)), gex::non_finite_result);
}

} // namespace

BOOST_AUTO_TEST_CASE(the_carry_survives) {
  BOOST_TEST(std::abs(crept(1.0) - (1 + 1e-13)) < 3e-16);
  BOOST_TEST(std::abs(crept(vec{1.0})[0] - (1 + 1e-13)) < 3e-16);
}

BOOST_AUTO_TEST_CASE(non_finite_results_are_still_caught) {
  for (const std::size_t size : {1, 37}) check_caught(vec(size, 4));
  check_caught(std::array<float, 2>{4, 4});
  check_caught(std::array<long double, 1>{});
  check_caught(std::array<quad, 1>{});
  check_caught<gex::simd_lanes>(one{});
}

BOOST_AUTO_TEST_CASE(so_is_bad_input) {
  const auto refused = [](const auto& call) { BOOST_CHECK_THROW(call(), std::invalid_argument); };
  vec x{1};
  const function f = drain;
  using dense_type =
      gex::dense_output<gex::generalized_extrapolation<gex::gragg_midpoint<vec>, mpe<4>>>;
  refused([] { dense_type(not_a_number, 1e-6); });
  refused([] { dense_type(1e-6, 1e-6, not_a_number); });
  dense_type dense;
  dense.initialize(x, 0, 0.1);
  dense.do_step(f);
  refused([&] { dense.do_step(f, not_a_number); });
  for (const double bad : {not_a_number, infinity}) {
    refused([&] { dense.calc_state(bad, x); });
    refused([&] { stiff().do_step(f, x, 0.0, bad); });
    refused([&] { gex::with_mass_matrix(Eigen::MatrixXd::Constant(1, 1, bad), f); });
  }
  refused([&] { gex::check_jacobian(std::make_pair(f, gex::banded(0, 0)), vec{-1}, 0); });
}

BOOST_AUTO_TEST_CASE(an_ensemble_on_lanes_retries_and_lists_its_failures) {
  const auto stepper =
      odeint::make_controlled(1e-9, 1e-9, gex::explicit_extrapolation<one, gex::simd_lanes>());
  std::vector<one> states;
  states.reserve(20);
  for (int i = 0; i < 20; ++i) states.push_back({i == 7 ? -1 : 0.26 + 0.01 * i});
  const auto starts = states;
  const auto report = gex::integrate_ensemble(stepper, drain, states, 0, 1, 1);
  BOOST_TEST((report.failed.size() == 1 && report.failed[0].index == 7));
  for (std::size_t i = 0; i < states.size(); ++i) {
    BOOST_TEST(std::to_string(states[i][0]).find('n') == std::string::npos); // No nan or inf.
    BOOST_TEST(std::abs(states[i][0] - (i == 7 ? -1 : drained(starts[i][0], 1))) < 1e-8);
  }
}

BOOST_AUTO_TEST_CASE(stiff_steps_keep_to_the_domain) {
  int calls = 0;
  const function edge = [&calls](const vec& x, vec& dxdt, double) {
    ++calls, dxdt[0] = std::sqrt(1 - x[0]) - x[0];
  };
  for (const double dt : {1e-6, 1.0, 40.0}) {
    calls = 0;
    BOOST_TEST(solved(edge, 1, 40, dt) == "0.618034");
    BOOST_TEST(calls < 5000);
    BOOST_TEST(solved(drain, 0.26, 1, dt) == std::to_string(drained(0.26, 1)));
  }
}

BOOST_AUTO_TEST_CASE(refined_solves_keep_the_mass_of_a_fast_equilibrium) {
  for (const double fast : {1e5, 1e7, 1e9}) {
    const function f = [fast](const vec& x, vec& dxdt, double) {
      const volatile double r = fast * x[0] - 0.3 * fast * x[1]; // Else the drain is lost in it.
      dxdt = {-r, r - 1e-8 * x[1], 1e-8 * x[1]};
    };
    vec x{1, 0, 0};
    auto c = odeint::make_controlled(1e-10, 1e-8, stiff());
    odeint::integrate_adaptive(std::ref(c), f, x, 0.0, 1e8, 1e-6);
    BOOST_TEST(std::abs(x[0] + x[1] + x[2] - 1) < 1e-7);
    BOOST_TEST(c.statistics().evaluations < 30000U);
  }
}
