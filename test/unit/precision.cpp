// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#include "problems/kepler.hpp"
#include "support/checks.hpp"
#include "support/methods.hpp"
#include "support/quad.hpp"

#include <boost/multiprecision/cpp_bin_float.hpp>

namespace {

using fifty = boost::multiprecision::cpp_bin_float_50;
using reals = mp_list<float, double, long double, quad, fifty>;

/// The error of Kepler after `n` steps of `dt`, in units of the type's epsilon.
template <class Real>
double error_in_ulps(const gex::method_table& table, const Real& dt, int n) {
  using coor = std::array<Real, 2>;
  const problems::kepler<Real> kepler;
  gex::generalized_extrapolation<gex::position_verlet<coor, coor, Real>, gex::method_table> s(
      table);
  auto x = kepler.start();
  odeint::integrate_n_steps(s, kepler, x, Real(0), dt, n);
  return static_cast<double>(kepler.error(x, dt * Real(n)) / std::numeric_limits<Real>::epsilon());
}

} // namespace

BOOST_AUTO_TEST_CASE_TEMPLATE(mpe_reaches_the_precision_of_the_type, Real, reals) {
  constexpr unsigned order = std::numeric_limits<Real>::digits10 / 4 * 2 + 4;
  BOOST_TEST(error_in_ulps(mpe<order>::table(), Real(1) / 64, 16) < 1 << (order / 2));
}

// The step is so short that the truncation error is rounding, but long enough that coefficients of
// 16 digits would show in the longer types.
BOOST_AUTO_TEST_CASE_TEMPLATE(so_does_every_published_method, Real, reals) {
  boost::mp11::mp_for_each<method_lists::published>([](auto method) {
    const auto epsilon = static_cast<double>(std::numeric_limits<Real>::epsilon());
    const auto dt = static_cast<Real>(std::pow(epsilon, 1.0 / (decltype(method)::order + 1)) / 2);
    BOOST_TEST(error_in_ulps(decltype(method)::table(), dt, 4) < 20);
  });
}

BOOST_AUTO_TEST_CASE(weights_of_a_very_high_order_do_not_overflow) {
  // With k = 50, the last weight is 2 k^(2k) / (2k)!.
  const auto table = mpe<100>::table();
  fifty expected = 2;
  for (int n = 1; n <= 100; ++n) expected *= fifty(50) / n;
  BOOST_TEST(double(abs(table.weight<fifty>(49) / expected - 1)) < 1e-48);
}
