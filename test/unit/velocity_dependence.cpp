// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// velocity_verlet is symmetric only for a force that ignores the velocity.

#include "support/checks.hpp"

#include <gex/external/simd.hpp>

#include <random>

namespace {

using vec = std::vector<double>;
using phase = std::pair<vec, vec>;
using force = std::function<void(const vec&, const vec&, vec&, double)>;
template <class Executor = gex::sequential>
using stepper = gex::generalized_extrapolation<odeint::velocity_verlet<vec>, mpe<8>, Executor>;

const auto names_the_stepper = says("take gex::explicit_extrapolation");

/// q'' = -q + extra(q, v, t), in the first of two components.
template <class Extra>
force spring(Extra extra) {
  return [extra](const vec& q, const vec& v, vec& a, double t) mutable {
    a = {-q[0] + extra(q, v, t), -q[1]};
  };
}

/// Returns the evaluations.
std::uint64_t run(const force& f, phase& x, double tolerance = 1e-10) {
  auto c = odeint::make_controlled(tolerance, tolerance, stepper<>());
  odeint::integrate_adaptive(std::ref(c), std::cref(f), x, 0.0, 10.0, 0.1);
  return c.statistics().evaluations;
}

} // namespace

BOOST_AUTO_TEST_CASE(it_is_refused_before_the_first_step) {
  const std::vector<force> forces{
      spring([](auto&, auto& v, double) { return -0.2 * v[0]; }),
      spring([](auto&, auto& v, double) { return -1e-9 * v[0] * std::abs(v[0]); }),
      spring([](auto&, auto& v, double) { return v[0] > 0 ? -0.1 : 0.1; }),
      spring([](auto&, auto& v, double) { return -0.2 * std::min(v[0], 0.0); }),
      spring([](auto&, auto& v, double) { return v[1] - v[0]; }), // A dashpot between the two.
      spring([n = 0](auto&, auto& v, double) mutable { return 1e-14 * (++n % 3) - 0.2 * v[0]; })};
  for (const force& f : forces)
    for (const double q : {0.0, 1.0})
      for (const double v : {0.0, 1e-30, -1.0, 1.0}) {
        if (q == 0 && v == 1e-30 && &f == &forces.back()) continue; // Its noise is all that it has.
        const phase start{{q, q}, {v, v}};
        phase x = start;
        BOOST_CHECK_EXCEPTION(run(f, x), std::invalid_argument, names_the_stepper);
        stepper<> fixed;
        for (int again = 0; again < 2; ++again)
          BOOST_CHECK_THROW(fixed.do_step(f, x, 0.0, 0.1), std::invalid_argument);
        BOOST_TEST((x == start));
      }
}

BOOST_AUTO_TEST_CASE(friction_that_sets_in_later_is_found) {
  int calls = 0;
  const force contact =
      spring([&](auto& q, auto& v, double) { return ++calls, q[0] < 0 ? -v[0] : 0; });
  for (const double tolerance : {1e-4, 1e-7, 1e-10}) {
    phase x{{1, 1}, {0, 0}};
    calls = 0;
    BOOST_CHECK_EXCEPTION(run(contact, x, tolerance), std::invalid_argument, names_the_stepper);
    BOOST_TEST(calls < 1000);
  }
  BOOST_CHECK_THROW(integrated(stepper<>(), contact, phase{{1, 1}, {0, 0}}, 0, 10, 100),
                    std::invalid_argument);

  stepper<> reused;
  integrated(reused, spring([](auto&...) { return 0; }), phase{{1, 1}, {0, 0}}, 0, 1, 5);
  BOOST_CHECK_THROW(integrated(reused, contact, phase{{-1, 1}, {0, 0}}, 0, 0.1, 1),
                    std::invalid_argument);
}

BOOST_AUTO_TEST_CASE(noise_is_not_blamed_on_the_velocity) {
  std::mt19937 random(18);
  phase quiet{{1, 1}, {0, 0}};
  const std::uint64_t usual = run(spring([](auto&...) { return 0; }), quiet, 1e-8);
  const auto check = [&](const auto& noise) {
    phase x{{1, 1}, {0, 0}};
    BOOST_TEST(double(run(spring(noise), x, 1e-8)) < 1.2 * double(usual));
    BOOST_TEST(std::abs(x.first[0] - std::cos(10.0)) < 1e-7);
  };
  for (unsigned period = 2; period < 40; ++period) {
    check([period, n = 0U](auto&...) mutable { return ++n % period == 0 ? 1e-12 : 0; });
    check([period, n = 0U](auto&...) mutable { return ++n >= period ? 1e-12 : 0; });
    check([&](auto&...) { return 1e-12 / period * double(random() % period); });
  }
}

BOOST_AUTO_TEST_CASE(lanes_and_ensembles_refuse_it_too) {
  const auto contact = [](const auto& q, const auto& v, auto& a, auto /*t*/) {
    a[0] = -q[0] - gex::select(q[0] < 0.0, v[0], 0.0);
  };
  BOOST_CHECK_EXCEPTION(integrated(stepper<gex::simd_lanes>(), contact, phase{{-1}, {0}}, 0, 1, 1),
                        std::invalid_argument, names_the_stepper);
  std::vector<phase> states(20, {{1}, {0}});
  for (const std::size_t i : {0, 5, 18}) states[i].first[0] = -1;
  const auto report =
      gex::integrate_ensemble(stepper<gex::simd_lanes>(), contact, states, 0, 1, 0.25);
  BOOST_TEST(
      (report.failed.size() == 3 && report.failed[1].index == 5 && report.failed[1].time == 0));
  BOOST_TEST(std::abs(states[19].first[0] - std::cos(1.0)) < 1e-10);
}
