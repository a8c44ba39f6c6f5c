// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// The LU that all compositions of a stiff step share.

#include "support/stiff.hpp"

#include <random>

using namespace stiff;

namespace {

using solver_type = gex::detail::pack_solver<double>;
constexpr std::size_t width = gex::detail::packs<double>::width;

struct random_numbers {
  double operator()() { return double(engine()) / 2147483648.0 - 1; }
  std::mt19937 engine{1};
};

/// The largest residual of (I - hJ) d = b in any lane, against the size of its terms.
double residual(const Eigen::MatrixXd& j, const solver_type::lanes& h, bool is_sparse) {
  const auto n = std::size_t(j.rows());
  gex::detail::pencil<double> p;
  p.reset(n, false, {});
  p.set_dense(j.data());
  gex::detail::usual_pivots<double> pivots;
  if (is_sparse) pivots.find_order = gex::detail::for_sparse<gex::detail::by_minimum_degree<>>;
  pivots.make_full = gex::detail::eigen_lu<double>::make;
  pivots.update(p, h[0]);
  solver_type solver;
  solver.factor(p, pivots, h, width);
  const Eigen::MatrixXd b = Eigen::MatrixXd::NullaryExpr(
      width, j.rows(), [](long a, long c) { return std::sin(double(1 + a + 3 * c)); });
  Eigen::MatrixXd d = b, spare = b;
  solver.solve(b.data(), d.data(), (1U << width) - 1, spare.data());
  double worst = d.allFinite() ? 0 : HUGE_VAL;
  for (long lane = 0; lane < long(width); ++lane) {
    const Eigen::MatrixXd a = Eigen::MatrixXd::Identity(j.rows(), j.rows()) - h[lane] * j;
    worst = std::max(worst, (a * d.row(lane).transpose() - b.row(lane).transpose()).norm() /
                                (a.norm() * d.row(lane).norm()));
  }
  return worst;
}

solver_type::lanes substeps() {
  solver_type::lanes h{};
  for (std::size_t lane = 0; lane < width; ++lane) h[lane] = std::ldexp(1, -int(lane));
  return h;
}

} // namespace

BOOST_AUTO_TEST_CASE(a_small_or_zero_pivot_in_one_lane_does_no_harm) {
  random_numbers random;
  const auto h = substeps();
  for (int trial = 0; trial < 600; ++trial) {
    const long n = 2 + trial % 9;
    Eigen::MatrixXd j = 4 * Eigen::MatrixXd::NullaryExpr(n, n, std::ref(random));
    for (long i = 0; i <= trial % 2; ++i)
      j(i, i) =
          (1 + (trial % 5 == 0 ? 0 : std::pow(10, -(trial % 17)))) / h[(trial / 7 + i) % width];
    BOOST_TEST(residual(j, h, false) < 1e-11, trial);
  }
  Eigen::MatrixXd singular = Eigen::MatrixXd::Ones(3, 3);
  singular.col(1) << 0, 1 / h.back(), 0;
  BOOST_CHECK_EXCEPTION(residual(singular, h, false), gex::step_error, says("singular"));
}

BOOST_AUTO_TEST_CASE(bands_sparse_and_full_matrices_of_any_size) {
  random_numbers random;
  for (const long n : {1, 7, 65, 130})
    for (const double density : {0.0, 0.03, 1.0})
      for (const bool is_sparse : {false, true}) {
        const Eigen::MatrixXd j = Eigen::MatrixXd::NullaryExpr(n, n, [&](long row, long column) {
          return (row - column <= 2 && column - row <= 1) || std::abs(random()) < density
                     ? 10 * random()
                     : 0;
        });
        BOOST_TEST(residual(j, substeps(), is_sparse) < 1e-11, n << ' ' << density);
      }
}

BOOST_AUTO_TEST_CASE(pivots_for_a_long_substep_serve_no_short_one_that_they_spoil) {
  random_numbers random;
  for (int trial = 0; trial < 200; ++trial) {
    Eigen::MatrixXd j = Eigen::MatrixXd::NullaryExpr(90, 90, [&](long row, long column) {
      return row - column <= 2 && column - row <= 1 ? 10 * random() : 0;
    });
    solver_type::lanes h{};
    for (std::size_t lane = 0; lane < width; ++lane) h[lane] = lane == 0 ? 1 : 0.02 / double(lane);
    j.row(0).head(2) << 1 + 1e-9, 5; // The first pivot on the diagonal will not do.
    BOOST_TEST(residual(j, h, true) < 1e-11, trial);
  }
}

BOOST_AUTO_TEST_CASE(narrow_bands_of_any_length) {
  random_numbers random;
  for (long reach = 1; reach <= 5; ++reach)
    for (long n = 2; n <= 40; ++n)
      for (const double diagonal : {-40.0, -2.0, 0.0}) { // The smaller ones need other pivots.
        const Eigen::MatrixXd j = Eigen::MatrixXd::NullaryExpr(n, n, [&](long row, long column) {
          return std::abs(row - column) > reach ? 0 : 4 * random() + (row == column ? diagonal : 0);
        });
        BOOST_TEST(residual(j, substeps(), true) < 1e-11, reach << ' ' << n << ' ' << diagonal);
      }
}

BOOST_AUTO_TEST_CASE(a_large_full_system_reaches_its_exact_solution) {
  // All components relax to their mean, which decays slowly.
  for (const std::size_t n : {20, 120}) {
    const function f = [](const vec& x, vec& dxdt, double) {
      const double mean = std::accumulate(x.begin(), x.end(), 0.0) / double(x.size());
      for (std::size_t i = 0; i < x.size(); ++i) dxdt[i] = 1e5 * (mean - x[i]) - mean;
    };
    vec x(n);
    std::iota(x.begin(), x.end(), 1.0);
    for (const double e : solved(f, x, 1, 1e-5))
      BOOST_TEST(std::abs(e / (double(n + 1) / 2) - std::exp(-1.0)) < 1e-5);
  }
}
