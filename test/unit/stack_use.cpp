// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// No state of fixed size may lie on the stack, which in a worker thread is small.

#include "support/checks.hpp"

#include <gex/external/simd.hpp>

#include <pthread.h>

namespace {

using state = std::array<double, 32768>;

constexpr auto decay = [](const auto& x, auto& dxdt, auto /*t*/) {
  for (std::size_t i = 0; i < x.size(); ++i) dxdt[i] = -x[i];
};

/// Runs `work` on a stack that is filled with a mark, and returns how many bytes of it were used.
std::size_t stack_of(std::function<void()> work) {
  constexpr char mark = 0x5A;
  std::vector<char> stack(100 * sizeof(state), mark);
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstack(&attributes, stack.data(), stack.size());
  const auto call = [](void* f) -> void* {
    (*static_cast<std::function<void()>*>(f))();
    return nullptr;
  };
  pthread_t thread{};
  BOOST_TEST_REQUIRE(pthread_create(&thread, &attributes, call, &work) == 0);
  pthread_join(thread, nullptr);
  pthread_attr_destroy(&attributes);
  const auto deepest = std::find_if(stack.begin(), stack.end(), [](char e) { return e != mark; });
  return static_cast<std::size_t>(stack.end() - deepest);
}

struct members {
  members() {
    for (state& x : states) x.fill(1);
  }

  std::vector<state> states = std::vector<state>(3);
};

} // namespace

BOOST_FIXTURE_TEST_CASE(an_ensemble_on_lanes, members) {
  using stepper =
      gex::generalized_extrapolation<gex::gragg_midpoint<state>, mpe<6>, gex::simd_lanes>;
  gex::ensemble_report report;
  BOOST_TEST(stack_of([&] {
               report = gex::integrate_ensemble(odeint::make_controlled(1e-6, 1e-6, stepper()),
                                                decay, states, 0, 0.2, 0.2);
               stepper().do_step(decay, states[0], 0.2, 0.1);
             }) < sizeof(state));
  BOOST_TEST((report.failed.empty() && std::abs(states[2].back() - std::exp(-0.2)) < 1e-6));
  BOOST_TEST(std::abs(states[0].back() - std::exp(-0.3)) < 1e-6);
}

BOOST_FIXTURE_TEST_CASE(dense_output_with_a_carry_and_events, members) {
  using stepper = gex::generalized_extrapolation<gex::gragg_midpoint<state>, mpe<6>,
                                                 gex::sequential, gex::compensated_sum>;
  double time = 0;
  BOOST_TEST(stack_of([&] {
               const auto g = [](const state& x, double /*t*/) { return x[0] - 0.9; };
               time = gex::integrate_with_events(odeint::make_dense_output(1e-6, 1e-6, stepper()),
                                                 decay, states[0], 0.0, 0.2, 0.2,
                                                 {{g, gex::crossing::either, gex::on_event::stop}})
                          .time;
             }) < sizeof(state));
  BOOST_TEST(std::abs(time + std::log(0.9)) < 1e-6);
}
