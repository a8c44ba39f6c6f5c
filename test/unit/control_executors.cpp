// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#include "support/control.hpp"
#include "support/threads.hpp"

#include <gex/external/simd.hpp>

#include <atomic>

using namespace control;

namespace {

/// A run with dense output and an event. Checks its accuracy and its count of evaluations.
template <class Stepper>
auto checked_run(const Stepper& stepper) {
  const problems::kepler<> kepler{0.9};
  std::atomic<std::uint64_t> calls{0};
  const auto force = [&](const auto& q, auto& a) { kepler(q, a), ++calls; };
  auto dense = odeint::make_dense_output(1e-12, 1e-12, stepper);
  orbit x = kepler.start();
  const auto log = gex::integrate_with_events(
      std::ref(dense), force, x, 0, 7, 1, {{[](const orbit& y, double) { return y.first[1]; }}});
  BOOST_TEST(kepler.error(x, 7) < 1e-9);
  BOOST_TEST(std::abs(log.events.at(1).time - 2 * pi) < 1e-9);
  BOOST_TEST(dense.statistics().evaluations == calls.load());
  BOOST_TEST(dense.statistics().accepted == log.steps);
  BOOST_TEST(dense.statistics().rejected > 0U);
  return std::tuple(x, log.events[1].time, log.steps);
}

} // namespace

BOOST_AUTO_TEST_CASE(threads_give_the_same_bits_and_exact_counts) {
  const auto expected = checked_run(verlet<mpe<12>>());
  for (const int threads : {2, 8})
    with_threads(threads,
                 [&] { BOOST_TEST((checked_run(verlet<mpe<12>, forced_threads>()) == expected)); });
}

BOOST_AUTO_TEST_CASE(more_workers_make_higher_orders_cheap) {
  const auto steps = [](int threads) {
    std::uint64_t count = 0;
    with_threads(threads, [&] {
      const problems::kepler<> kepler{0.3};
      orbit x = kepler.start();
      count = odeint::integrate_adaptive(
          odeint::make_controlled(1e-6, 1e-6, verlet<variable_mpe<>, forced_threads>()), kepler, x,
          0.0, 100.0, 0.1);
    });
    return double(count);
  };
  BOOST_TEST(steps(8) < 0.95 * steps(1));
}

BOOST_AUTO_TEST_CASE(lanes) {
  checked_run(verlet<variable_mpe<>, gex::simd_lanes>());
}
