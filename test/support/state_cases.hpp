// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_TEST_SUPPORT_STATE_CASES_HPP
#define GEX_TEST_SUPPORT_STATE_CASES_HPP

#include "support/checks.hpp"
#include "support/threads.hpp"

/// x' = -x (1 + cos t) from x = 1 is used for every kind of state.
inline double decay_rate(double t) {
  return -1 - std::cos(t);
}

/// Measures the order on `sequential`, and compares `tbb_tasks` with it. `solve(stepper, n)` takes
/// n steps to t = 3 and returns some component of the state, scaled to start from 1.
template <class Base, class Solve>
void check_state(Solve solve) {
  gex::generalized_extrapolation<Base, mpe<6>> plain;
  gex::generalized_extrapolation<Base, mpe<6>, forced_threads> threaded;
  const auto order = [&](auto& stepper) {
    return measured_order(
        [&](int n) { return std::abs(solve(stepper, n) - std::exp(-3 - std::sin(3.0))); }, 6,
        1e-13);
  };
  BOOST_TEST(is_order(order(plain), 6));
  BOOST_TEST(is_order(order(threaded), 6));
}

/// The same for a state that is passed as it is, with a check that a NaN anywhere is caught.
template <class Base, class State, class System, class Last>
void check_value_state(const State& start, System system, Last last) {
  check_state<Base>([&](auto& stepper, int n) {
    State x = integrated(stepper, system, start, 0, 3, n);
    State from = start;
    return std::real(last(x) / last(from));
  });
  State x = start;
  last(x) = std::nan("");
  BOOST_CHECK_THROW((gex::generalized_extrapolation<Base, mpe<6>>().do_step(system, x, 0.0, 0.1)),
                    gex::step_error);
}

inline constexpr auto by_elements = [](const auto& x, auto& dxdt, double t) {
  std::transform(x.begin(), x.end(), dxdt.begin(),
                 [t](const auto& e) { return decay_rate(t) * e; });
};
inline constexpr auto as_a_whole = [](const auto& x, auto& dxdt, double t) {
  dxdt = decay_rate(t) * x;
};
inline constexpr auto itself = [](auto& x) -> auto& {
  return x;
};
inline constexpr auto last_element = [](auto& x) -> auto& {
  return *std::prev(x.end());
};

#endif
