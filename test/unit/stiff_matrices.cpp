// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// The types of matrix that a Jacobian or a mass matrix may have.

#include "support/stiff.hpp"
#include "support/ublas.hpp"

using namespace stiff;

namespace {

using Eigen::Dynamic, Eigen::Index, Eigen::RowMajor;
using sparse = Eigen::SparseMatrix<double>;

/// A chain of decays, each of which also feeds on the one before. J is not symmetric.
double rate(Index i) {
  return i == 0 ? 1 : 1e4;
}

const function chain = [](const vec& x, vec& dxdt, double) {
  for (std::size_t i = 0; i < x.size(); ++i)
    dxdt[i] = -rate(Index(i)) * x[i] + (i > 0 ? 9999 * x[i - 1] : 0);
};

/// Row by row.
template <class Put>
void for_entries(const vec& x, const Put& put) {
  for (Index i = 0; i < Index(x.size()); ++i) {
    if (i > 0) put(i, i - 1, 9999.0);
    put(i, i, -rate(i));
  }
}

/// Each call must give exactly J. This takes far less time to compile than a run does.
template <class Jacobian>
void check_entries(Jacobian jacobian, std::size_t size = 3) {
  const vec x(size, 1);
  Eigen::MatrixXd expected = Eigen::MatrixXd::Zero(Index(size), Index(size));
  for_entries(x, [&](Index i, Index j, double e) { expected(i, j) = e; });
  gex::detail::jacobian_call<vec, double, double> call;
  for (int repeat = 0; repeat < 3; ++repeat) {
    Eigen::MatrixXd rest = expected;
    gex::detail::for_each_entry(call(jacobian, x, 0.0, Index(size)),
                                [&](Index i, Index j, double e) { rest(i, j) -= e; });
    BOOST_TEST(rest.isZero(0));
  }
}

/// From ones, all components are exp(-t). A wrong Jacobian would take thousands of steps.
template <class System>
void check_run(const System& system, std::size_t size) {
  auto c = odeint::make_controlled(1e-8, 1e-8, stepper());
  vec x(size, 1);
  odeint::integrate_adaptive(std::ref(c), system, x, 0.0, 1.0, 0.1);
  BOOST_TEST(std::abs(x.back() - std::exp(-1.0)) < 1e-7);
  BOOST_TEST(c.statistics().accepted < 30U);
}

template <class Matrix>
void by_index(const vec& x, Matrix& m, double /*t*/) {
  for_entries(x, [&](Index i, Index j, double e) { m(i, j) += e; });
}

template <class Matrix>
void by_insert(const vec& x, Matrix& m, double /*t*/) {
  for_entries(x, [&](Index i, Index j, double e) { m.insert(i, j) = e; });
}

void in_order(const vec& x, sparse& m, double /*t*/) {
  const auto n = Index(x.size());
  m.reserve(2 * n - 1);
  for (Index j = 0; j < n; ++j) {
    m.startVec(j);
    m.insertBack(j, j) = -rate(j);
    if (j + 1 < n) m.insertBack(j + 1, j) = 9999;
  }
  m.finalize();
}

} // namespace

BOOST_AUTO_TEST_CASE(dense_jacobians) {
  check_entries(by_index<Eigen::Matrix<double, Dynamic, Dynamic, RowMajor>>);
  check_entries(by_index<Eigen::Matrix<double, 3, 3, RowMajor | Eigen::DontAlign>>);
  check_entries(by_index<Eigen::Matrix<double, Dynamic, Dynamic, 0, 8, 8>>);
  check_entries(by_index<Eigen::ArrayXXd>);
  check_entries([](const vec& x, Eigen::Ref<Eigen::MatrixXd> m, double t) { by_index(x, m, t); });
  check_entries(
      [](const auto& x, Eigen::Matrix3d& m, auto t, auto& /*dfdt*/) { by_index(x, m, t); });

  const auto fixed = std::make_pair(chain, by_index<Eigen::Matrix3d>);
  check_run(fixed, 3);
  for (const std::size_t size : {2, 4})
    BOOST_CHECK_EXCEPTION(check_run(fixed, size), std::invalid_argument, says("3 by 3"));
}

BOOST_AUTO_TEST_CASE(generic_jacobians_for_eigen_and_for_rosenbrock4) {
  check_entries([](const auto& /*x*/, auto& m, auto /*t*/) {
    m = -1e4 * std::decay_t<decltype(m)>::Identity(m.rows(), m.cols());
    m.diagonal(-1) << 9999, 9999;
    m(0, 0) = -1;
    const Eigen::MatrixXd copy = m;
    m = Eigen::Map<const std::decay_t<decltype(m)>>(copy.data(), 3, 3);
  });
  check_entries([](const auto& x, auto& m, auto t, auto& dfdt) {
    m.resize(x.size(), x.size(), false);
    m.clear();
    for (std::size_t i = 0; i < m.size1(); ++i) dfdt[i] = 0;
    BOOST_TEST((m.size1() == 3 && m.size2() == 3));
    by_index(x, m, t);
  });
#ifdef GEX_TEST_UBLAS
  namespace ublas = boost::numeric::ublas;
  check_entries([](const auto& x, auto& m, auto /*t*/) {
    ublas::matrix<double> own = ublas::zero_matrix<double>(3, 3);
    for_entries(x, [&](std::size_t i, std::size_t j, double e) { own(i, j) = e; });
    m = own;
  });
  check_entries(by_index<ublas::matrix<double, ublas::column_major>>);
#endif
}

BOOST_AUTO_TEST_CASE(sparse_jacobians_filled_in_any_way) {
  for (const std::size_t size : {3, 200}) {
    check_entries(in_order, size);
    check_entries(
        [](const vec& x, sparse& m, double t) {
          BOOST_TEST(m.data().allocatedSize() == 0);
          in_order(x, m, t);
          m.insert(0, 2) = 0;
        },
        size);
    check_entries(by_insert<sparse>, size);
    check_entries(by_insert<Eigen::SparseMatrix<double, RowMajor>>, size);
    check_entries(by_insert<Eigen::SparseMatrix<double, RowMajor, long>>, size);
    check_entries(
        [](const vec& x, sparse& m, double) {
          std::vector<Eigen::Triplet<double, Index>> all;
          for_entries(x, [&](Index i, Index j, double e) { all.emplace_back(i, j, e); });
          m.setFromTriplets(all.begin(), all.end());
        },
        size);
    check_run(std::make_pair(chain, in_order), size);
  }
}

BOOST_AUTO_TEST_CASE(mass_matrices_as_views) {
  const Eigen::MatrixXd stored{{2, 7}, {1, 3}};
  const Eigen::SparseMatrix<double, RowMajor, long> few = stored.sparseView();
  const auto check = [](const auto& view, const Eigen::Matrix2d& m) {
    const function f = [&m](const vec& x, vec& dxdt, double) { // So that x' = -x.
      Eigen::Vector2d::Map(dxdt.data()) = -m * Eigen::Vector2d::Map(x.data());
    };
    const vec x = solved(gex::with_mass_matrix(view, f), vec{1, 2}, 1, 1e-8);
    BOOST_TEST(std::hypot(x[0] - std::exp(-1.0), x[1] - 2 * std::exp(-1.0)) < 1e-7);
  };
  check(stored.selfadjointView<Eigen::Lower>(), Eigen::Matrix2d{{2, 1}, {1, 3}});
  check(few.selfadjointView<Eigen::Lower>(), Eigen::Matrix2d{{2, 1}, {1, 3}});
  check(stored.triangularView<Eigen::UnitUpper>(), Eigen::Matrix2d{{1, 7}, {0, 1}});
  check(few.triangularView<Eigen::Upper>(), Eigen::Matrix2d{{2, 7}, {0, 3}});
}
