// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#include "support/state_cases.hpp"

#include <gex/external/eigen.hpp>

namespace {

template <class State>
void check(const State& start) {
  check_value_state<gex::gragg_midpoint<State>>(
      start, as_a_whole, [](State & x) -> auto& { return x(x.rows() - 1, x.cols() - 1); });
}

} // namespace

BOOST_AUTO_TEST_CASE(vectors_arrays_and_matrices) {
  check(Eigen::Vector3d(1, 2, 3));
  check<Eigen::ArrayXd>(Eigen::ArrayXd::Constant(5, 2));
  check<Eigen::MatrixXcd>(Eigen::MatrixXcd::Constant(3, 2, {1, 2}));
}

BOOST_AUTO_TEST_CASE(blocks_and_maps_as_views) {
  check_state<gex::gragg_midpoint<Eigen::VectorXd>>([](auto& stepper, int n) {
    Eigen::VectorXd all = Eigen::VectorXd::Ones(4);
    odeint::integrate_n_steps(std::ref(stepper), as_a_whole, all.head(2), 0.0, 1.5 / n, n);
    integrated(stepper, as_a_whole, Eigen::Map<Eigen::VectorXd>(all.data(), 2), 1.5, 3, n);
    BOOST_TEST(all[2] == 1);
    return all[1];
  });
}

BOOST_AUTO_TEST_CASE(a_change_of_shape_is_followed) {
  gex::generalized_extrapolation<gex::gragg_midpoint<Eigen::MatrixXcd>, mpe<6>> s;
  for (const int rows : {2, 3}) {
    Eigen::MatrixXcd x = Eigen::MatrixXcd::Ones(rows, 6 / rows);
    s.do_step(
        [&](const auto& y, auto& dxdt, double) {
          BOOST_TEST(y.rows() == rows);
          dxdt = y;
        },
        x, 0.0, 0.01);
    BOOST_TEST(std::abs(x(1, 1) - std::exp(0.01)) < 1e-14);
  }
}
