// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#include "support/checks.hpp"

namespace {

using vec = std::vector<double>;
using phase = std::pair<vec, vec>;

/// Calls of `count` in the second of two steps.
template <class Stepper, class State, class MakeSystem>
int calls_in_a_step(Stepper stepper, State x, MakeSystem make) {
  int calls = 0;
  const auto system = make([&calls](const auto&...) { ++calls; });
  stepper.do_step(system, x, 0.0, 0.1);
  calls = 0;
  stepper.do_step(system, x, 0.1, 0.1);
  return calls;
}

template <class Base, class Method = mpe<8>> // 4 compositions, 10 stages
using stepper = gex::generalized_extrapolation<Base, Method>;

constexpr auto alone = [](auto count) { return count; };
constexpr auto idle = [](const auto&...) {};

template <unsigned Order>
void compare_with_odeint() {
  const int ours = calls_in_a_step(stepper<gex::gragg_midpoint<vec>, mpe<Order>>(), vec{1}, alone);
  BOOST_TEST(ours == int(Order * Order / 4 + Order / 2 + 1));
  BOOST_TEST(ours <= calls_in_a_step(odeint::extrapolation_stepper<Order, vec>(), vec{1}, alone));
}

} // namespace

BOOST_AUTO_TEST_CASE(gragg_costs_no_more_than_odeints_extrapolation) {
  compare_with_odeint<4>();
  compare_with_odeint<12>();
}

BOOST_AUTO_TEST_CASE(the_start_is_shared_and_the_last_evaluation_reused) {
  const phase x{{1}, {1}};
  BOOST_TEST(calls_in_a_step(stepper<odeint::velocity_verlet<vec>>(), x, alone) == 1 + 10);
  const stepper<gex::position_verlet<vec>> verlet;
  BOOST_TEST(calls_in_a_step(verlet, x, [](auto g) { return std::pair(g, idle); }) == 1 + 10);
  BOOST_TEST(calls_in_a_step(verlet, x, [](auto f) { return std::pair(idle, f); }) == 10);

  stepper<gex::gragg_midpoint<vec>> delayed;
  delayed.set_delay(3);
  BOOST_TEST(calls_in_a_step(delayed, vec{1}, alone) == 1 + 2 * 30);
}

BOOST_AUTO_TEST_CASE(only_an_exact_outer_flow_merges_its_half_steps) {
  const stepper<gex::strang_splitting<vec>> s;
  BOOST_TEST(calls_in_a_step(s, vec{1}, [](auto a) { return gex::flows(a, idle); }) == 20);
  BOOST_TEST(calls_in_a_step(s, vec{1}, [](auto b) { return gex::flows(idle, b); }) == 10);
  BOOST_TEST(calls_in_a_step(
                 s, vec{1}, [](auto a) { return gex::flows(gex::exact_flow(a), idle); }) == 10 + 4);
}
