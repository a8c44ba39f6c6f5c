// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Eigen's AutoDiffScalar, and Boost.Math's numbers of higher order.

#include "support/dual_cases.hpp"
#include "support/fvar_kit.hpp"

#include <gex/external/boost_autodiff.hpp>
#include <gex/external/eigen_autodiff.hpp>

namespace {

template <class Derivatives>
struct eigen_kit {
  using number = Eigen::AutoDiffScalar<Derivatives>;
  static number variable(double x, int i) { return {x, 2, i}; }
  static double value(const number& x) { return x.value(); }
  static double slope(const number& x, int i) {
    return i < x.derivatives().size() ? x.derivatives()[i] : 0;
  }
  static number cos(const number& x) { return Eigen::cos(x); }
};

using boost_kit = duals::fvar_kit<3>;
using eigen_cases = duals::cases<eigen_kit<Eigen::Vector2d>>;
using boost_cases = duals::cases<boost_kit>;
using all_cases = mp_list<eigen_cases, duals::cases<eigen_kit<Eigen::VectorXd>>, boost_cases>;

} // namespace

BOOST_AUTO_TEST_CASE_TEMPLATE(step_control_sees_derivatives, Cases, all_cases) {
  Cases::step_control_sees_derivatives();
}

BOOST_AUTO_TEST_CASE(switches_ends_and_events_move_with_their_times) {
  eigen_cases::times_move();
  boost_cases::times_move();
}

// x' = (t > lag) t^2 - x, where x(2) = 2 - (lag^2 - 2 lag + 2) exp(lag - 2).
BOOST_AUTO_TEST_CASE(so_do_their_higher_derivatives) {
  using number = boost_kit::number;
  using state = boost_cases::state;
  const number lag = boost_kit::variable(0.5, 0),
               exact = 2 - (lag * lag - 2 * lag + 2) * exp(lag - 2);
  const boost_cases::function f = [&](const state& y, state& dydt, const number& t) {
    dydt[0] = (t > lag ? t * t : number(0)) - y[0];
  };
  state by_switch{0}, by_event{0};
  auto dense = odeint::make_dense_output(number(1e-10), number(1e-10), boost_cases::stepper());
  dense.set_switch_times({lag});
  odeint::integrate_adaptive(dense, f, by_switch, 0.0, 2.0, 0.1);
  boost_cases::with_event(f, by_event, 2,
                          {[&](const state& /*y*/, const number& t) { return t * t - lag * lag; },
                           gex::crossing::rising, gex::on_event::record,
                           [](state& /*y*/, const number& /*t*/) {}});
  for (const state& x : {by_switch, by_event})
    for (int order = 0; order <= 3; ++order)
      BOOST_TEST(std::abs(x[0].derivative(order, 0) - exact.derivative(order, 0)) < 1e-7);
}
