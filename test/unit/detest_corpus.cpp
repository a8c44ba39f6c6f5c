// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Errors and evaluations of explicit_extrapolation over the non-stiff problems of DETEST.

#include "problems/detest.hpp"
#include "support/control.hpp"

namespace {

using vec = std::vector<double>;
using problem = problems::detest_problem<>;
using stepper = gex::explicit_extrapolation<vec>;

struct outcome {
  std::vector<vec> states;
  double evaluations = 0;
};

/// With an `inert` value, the state has one more component, which keeps that.
template <class Run, class Real>
outcome integrate(Run run, const problems::detest_problem<Real>& p, int outputs, Real inert = 0) {
  using state = std::vector<Real>;
  outcome result;
  state x = p.start, own = x, slope = x, times;
  const std::function<void(const state&, state&, Real)> f = [&](const state& y, state& d, Real t) {
    std::copy_n(y.begin(), own.size(), own.begin());
    p.f(own, slope, t);
    std::copy(slope.begin(), slope.end(), d.begin());
    ++result.evaluations;
  };
  if (inert != 0) x.push_back(inert);
  for (int i = 0; i <= outputs; ++i) times.push_back(Real(p.t_end) * i / outputs);
  const std::function<void(const state&, Real)> keep = [&](const state& y, Real) {
    result.states.emplace_back(y.begin(), y.end());
  };
  odeint::integrate_times(std::ref(run), f, x, times, Real(0.02), keep);
  return result;
}

outcome controlled(const problem& p, double tolerance, int outputs, double inert = 0) {
  return integrate(odeint::make_controlled(tolerance, tolerance, stepper()), p, outputs, inert);
}

/// By Odeint, in `long double`.
outcome reference(std::size_t index, int outputs) {
  using wide = long double;
  using fehlberg = odeint::runge_kutta_fehlberg78<std::vector<wide>, wide>;
  return integrate(odeint::make_controlled(1e-16L, 1e-16L, fehlberg()),
                   problems::detest_problems<wide>()[index], outputs);
}

/// The largest over all outputs.
double error(const outcome& run, const outcome& exact) {
  double worst = 0;
  for (std::size_t n = 0; n < exact.states.size(); ++n)
    for (std::size_t i = 0; i < exact.states[n].size(); ++i)
      worst = std::max(worst, std::abs(run.states[n][i] - exact.states[n][i]) /
                                  (1 + std::abs(exact.states[n][i])));
  return worst;
}

/// In tolerances. Along an orbit an error in the energy grows into one of the phase.
double allowed_error(const problem& p) {
  return p.name[0] == 'D' ? 500 : 60;
}

} // namespace

BOOST_AUTO_TEST_CASE(the_problems_are_the_published_ones) {
  // Closed forms, and for C5 the value of Enright and Pryce, ACM TOMS 13 (1987), 1-27.
  const auto first_at_end = [](std::size_t index) { return reference(index, 1).states[1][0]; };
  BOOST_TEST(problems::detest_problems().size() == 25U);
  BOOST_TEST(std::abs(first_at_end(1) - 1 / std::sqrt(21.0)) < 1e-13);
  BOOST_TEST(std::abs(first_at_end(2) - std::exp(std::sin(20.0))) < 1e-13);
  BOOST_TEST(std::abs(first_at_end(3) - 20 / (1 + 19 * std::exp(-5.0))) < 1e-13);
  BOOST_TEST(std::abs(first_at_end(14) + 4.792730224323733) < 1e-12);
  BOOST_TEST(std::abs(first_at_end(20) - std::sqrt(2 / (21 * control::pi)) * std::sin(21.0)) <
             1e-13);
}

BOOST_AUTO_TEST_CASE(errors_follow_the_tolerance_and_no_small_change_doubles_the_cost) {
  const auto all = problems::detest_problems();
  for (std::size_t i = 0; i < all.size(); ++i) {
    const outcome exact = reference(i, 1);
    double last = HUGE_VAL;
    for (int halves = 6; halves <= 24; ++halves) {
      const double tolerance = std::pow(10, -halves / 2.0);
      const outcome plain = controlled(all[i], tolerance, 1),
                    beside = controlled(all[i], tolerance, 1, 3000);
      BOOST_TEST_CONTEXT(all[i].name << " at " << tolerance) {
        for (const outcome* run : {&plain, &beside})
          BOOST_TEST(error(*run, exact) / tolerance < allowed_error(all[i]));
        BOOST_TEST(plain.evaluations / last < 2);
        BOOST_TEST(beside.evaluations / plain.evaluations < 2);
      }
      last = plain.evaluations;
    }
  }
}

BOOST_AUTO_TEST_CASE(dense_output_follows_the_tolerance_at_a_bounded_cost) {
  const auto all = problems::detest_problems();
  for (std::size_t i = 0; i < all.size(); ++i)
    for (const int outputs : {10, 200}) {
      const outcome exact = reference(i, outputs);
      for (const double tolerance : {1e-3, 1e-5, 1e-8, 1e-10}) {
        const outcome stopping = controlled(all[i], tolerance, outputs);
        const outcome dense =
            integrate(odeint::make_dense_output(tolerance, tolerance, stepper()), all[i], outputs);
        BOOST_TEST_CONTEXT(all[i].name << " at " << tolerance << " with " << outputs) {
          // Where errors grow along the solution, they do so for any stepper.
          BOOST_TEST(error(dense, exact) <
                     allowed_error(all[i]) * tolerance + 10 * error(stopping, exact));
          BOOST_TEST(dense.evaluations / stopping.evaluations < 2.2);
        }
      }
    }
}
