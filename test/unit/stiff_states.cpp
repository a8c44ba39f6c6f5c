// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// stiff_extrapolation and automatic_extrapolation on each kind of state and number.

#include "support/quad.hpp"
#include "support/stiff.hpp"
#include "support/ublas.hpp"

#include <boost/multiprecision/eigen.hpp>

using namespace stiff;

namespace {

/// x = (exp(-t), exp(-2t)) is the solution, and the second equation is stiff.
constexpr auto kaps = [](const auto& x, auto& dxdt, const auto& /*t*/) {
  using number = std::decay_t<decltype(x[0])>;
  dxdt[0] = x[1] - x[0] - x[0] * x[0];
  dxdt[1] = number(100000) * (x[0] * x[0] - x[1]) - number(2) * x[1];
};

template <class State, class System>
void check(State x, const System& system, double tolerance) {
  using std::abs, std::exp;
  x[0] = x[1] = 1;
  const auto error = [&](auto type, double within) {
    const State y = solved<decltype(type)>(system, x, 1, within);
    return double(abs(y[1] - exp(typename decltype(type)::value_type(-2))));
  };
  BOOST_TEST(error(gex::stiff_extrapolation<State>(), tolerance) < 10 * tolerance);
  tolerance = std::max(tolerance, 1e-14); // More digits take long.
  BOOST_TEST(error(gex::automatic_extrapolation<State>(), tolerance) < 10 * tolerance);
}

} // namespace

BOOST_AUTO_TEST_CASE(containers_and_number_types) {
  check(std::array<float, 2>(), kaps, 1e-4);
  check(Eigen::VectorXd(2), kaps, 1e-10);
  check(std::vector<quad>(2), kaps, 1e-22);
#ifdef GEX_TEST_UBLAS
  using rosenbrock = odeint::rosenbrock4<double>;
  const auto its_jacobian = [](const rosenbrock::state_type& x, rosenbrock::matrix_type& j,
                               const double& /*t*/, rosenbrock::state_type& dfdt) {
    j(0, 0) = -1 - 2 * x[0], j(0, 1) = 1, j(1, 0) = 2e5 * x[0], j(1, 1) = -100002;
    dfdt[0] = dfdt[1] = 0;
  };
  check(rosenbrock::state_type(2), std::make_pair(kaps, its_jacobian), 1e-10);
#endif
}

BOOST_AUTO_TEST_CASE(complex_systems_need_not_be_holomorphic) {
  using number = std::complex<double>;
  using state = std::vector<number>;
  const number i(0, 1), lambda(-1e6, 3e6);
  const auto circle = [&](const state& z, state& dzdt, double) {
    dzdt[0] = (1e6 * (1 - std::norm(z[0])) + i) * z[0];
  };
  BOOST_TEST(std::abs(solved<gex::stiff_extrapolation<state>>(circle, state{1}, 1, 1e-7)[0] -
                      std::exp(i)) < 1e-5); // The stiff direction turns, which takes many steps.

  auto c = odeint::make_controlled(1e-8, 1e-8, gex::stiff_extrapolation<state>());
  const auto f = [&](const state& z, state& dzdt, double t) {
    dzdt[0] = lambda * (z[0] - std::exp(i * t)) + i * z[0];
  };
  const auto j = [&](const state&, Eigen::MatrixXcd& m, double) { m(0, 0) = lambda + i; };
  state z{1};
  odeint::integrate_adaptive(std::ref(c), std::make_pair(f, j), z, 0.0, 1.0, 0.1);
  BOOST_TEST((std::abs(z[0] - std::exp(i)) < 1e-7 && c.statistics().accepted < 50));
}
