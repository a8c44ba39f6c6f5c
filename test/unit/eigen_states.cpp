// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#include "support/state_cases.hpp"
#include "support/state_control.hpp"

#include <gex/external/eigen.hpp>

namespace {

using vec = std::vector<double>;
using by_rows = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

constexpr auto decay = [](const auto& x, auto& dxdt, double /*t*/) { dxdt = -x; };

/// 1 2 3 over 4 5 6.
Eigen::MatrixXd counting() {
  return (Eigen::MatrixXd(2, 3) << 1, 2, 3, 4, 5, 6).finished();
}

template <class State>
void check(const State& start) {
  check_value_state<gex::gragg_midpoint<State>>(
      start, as_a_whole, [](State & x) -> auto& { return x(x.rows() - 1, x.cols() - 1); });
}

} // namespace

BOOST_AUTO_TEST_CASE(vectors_arrays_and_matrices) {
  check(Eigen::Vector3d(1, 2, 3));
  check(Eigen::Matrix<double, 2, 1, Eigen::DontAlign>(1, 2));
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

BOOST_AUTO_TEST_CASE(views_with_strides_as_state_output_and_error) {
  gex::generalized_extrapolation<gex::gragg_midpoint<Eigen::Vector3d>, mpe<6>> s;
  Eigen::MatrixXd m = counting(), error = counting();
  s.do_step(as_a_whole, m.row(0), 0.0, m.row(1), 0.01, error.row(1));
  BOOST_TEST((m.row(1) - m.row(0) * std::exp(-0.01 - std::sin(0.01))).norm() < 1e-13);
  BOOST_TEST(error.row(1).norm() < 1e-9);
  BOOST_TEST((error.row(0) == counting().row(0)));
  BOOST_CHECK_THROW(s.do_step(as_a_whole, m.col(0), 0.0, 0.01), std::invalid_argument);
}

BOOST_AUTO_TEST_CASE(a_derivative_in_another_storage_order) {
  Eigen::MatrixXd x = counting();
  gex::gragg_midpoint<Eigen::MatrixXd, double, by_rows>().do_step(
      [](const Eigen::MatrixXd&, by_rows& dxdt, double) { dxdt = counting(); }, x, 0.0, 1.0);
  BOOST_TEST((x == 2 * counting()));
}

BOOST_AUTO_TEST_CASE(views_and_expressions_as_tolerances) {
  const Eigen::MatrixXd m = counting();
  using every_other = Eigen::Map<const Eigen::VectorXd, 0, Eigen::InnerStride<2>>;
  BOOST_TEST(gex::tolerance(m.row(0)).values() == (vec{1, 2, 3}));
  BOOST_TEST(gex::tolerance(every_other(m.data() + 1, 3)).values() == (vec{4, 5, 6}));
  BOOST_TEST(gex::tolerance(Eigen::Ref<const Eigen::MatrixXd>(m.topRows(1))).values() ==
             (vec{1, 2, 3}));
  BOOST_TEST(gex::tolerance(2 * m.col(1)).values() == (vec{4, 10}));
}

BOOST_AUTO_TEST_CASE(a_matrix_of_tolerances_matches_by_row_and_column) {
  by_rows atol = by_rows::Constant(2, 3, 1e3);
  atol(0, 1) = 1e-11;
  Eigen::MatrixXd x = Eigen::MatrixXd::Zero(2, 3);
  x(0, 1) = 1;
  odeint::integrate_adaptive(gex::controlled<gragg_stepper<Eigen::MatrixXd>>(atol, 0.0), decay, x,
                             0.0, 4.0, 4.0);
  BOOST_TEST(std::abs(x(0, 1) - std::exp(-4.0)) < 1e-10);
}

BOOST_AUTO_TEST_CASE(control_and_events) {
  check_control({counting(), Eigen::MatrixXd(counting().transpose())}, decay,
                [](const Eigen::MatrixXd& x) { return x(1, 0); });
}

BOOST_AUTO_TEST_CASE(masses_of_a_matrix) {
  using bodies = Eigen::Matrix3Xd;
  const bodies p = counting().transpose();
  bodies q = bodies::Zero(3, 2), momenta = p;
  gex::position_verlet<bodies>().do_step(gex::with_masses(vec{2, 4}, [](const bodies&, bodies&) {}),
                                         q, momenta, 0.0, 1.0);
  BOOST_TEST((q.col(0) == p.col(0) / 2 && q.col(1) == p.col(1) / 4));

  const auto velocity = [](const auto& masses, auto momentum) {
    auto v = momentum;
    gex::with_masses(masses, 0).first(momentum, v);
    return v;
  };
  BOOST_TEST((velocity(2.0, p) == p / 2));
  BOOST_TEST(velocity(by_rows(p), p).isOnes());
  BOOST_TEST(velocity(vec{1, 2, 3, 4, 5, 6}, p).isOnes());
  BOOST_TEST(velocity(p.row(1), p).row(1).isOnes());
  BOOST_TEST(velocity(p.row(1), Eigen::Vector2d(2, 5)).isOnes());
  BOOST_TEST(velocity(vec{2, 5}, Eigen::MatrixX3d(counting())).col(1).isOnes());
  BOOST_CHECK_EXCEPTION(velocity(vec{1, 2, 3}, p), std::invalid_argument, says("one mass"));
  BOOST_CHECK_EXCEPTION(velocity(counting(), p), std::invalid_argument, says("one mass"));
}
