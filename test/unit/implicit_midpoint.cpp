// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#include "support/checks.hpp"
#include "support/threads.hpp"
#include "support/ublas.hpp"

#include <gex/external/eigen.hpp>

namespace {

using vec = std::vector<double>;
template <class State, class Method = mpe<6>, class Executor = gex::sequential>
using stepper = gex::generalized_extrapolation<gex::implicit_midpoint<State>, Method, Executor>;

/// Stiff for a large `rate`, with the solution (cos t, sin t) at any rate.
struct attracted {
  double rate;

  template <class X>
  void operator()(const X& x, X& dxdt, double t) const {
    dxdt[0] = -x[1] - rate * (x[0] - std::cos(t)) * (1 + x[1] * x[1]);
    dxdt[1] = x[0];
  }

  template <class X, class Matrix>
  void jacobian(const X& x, Matrix& j, double t) const {
    j(0, 0) = -rate * (1 + x[1] * x[1]);
    j(0, 1) = -1 - 2 * rate * (x[0] - std::cos(t)) * x[1];
    j(1, 0) = 1;
  }

  auto with_jacobian() const {
    return std::pair(*this,
                     [*this](const vec& x, Eigen::MatrixXd& j, double t) { jacobian(x, j, t); });
  }
};

template <class X>
double error_at(const X& x, double t) {
  return std::hypot(x[0] - std::cos(t), x[1] - std::sin(t));
}

/// |R(z)|: the growth in one step of x' = z x.
template <class Method>
double growth(std::complex<double> z) {
  using complex = std::complex<double>;
  complex x = 1;
  stepper<complex, gex::method_table>(Method::table())
      .do_step(std::pair([z](complex y, complex& dydt, double) { dydt = z * y; },
                         [z](complex, Eigen::MatrixXcd& j, double) { j(0, 0) = z; }),
               x, 0.0, 1.0);
  return std::abs(x);
}

/// Pins a row of the manual's table of stability.
template <class Method>
void check_stability(double real_limit, double at_infinity, double on_imaginary_axis) {
  double limit = 0.1;
  while (limit < 1e4 && growth<Method>(-limit) <= 1) limit *= 1.01;
  double worst = 0;
  for (int i = 0; i < 700; ++i)
    worst = std::max(worst, growth<Method>({0, 0.1 * std::pow(1.02, i)}));
  const auto close = boost::test_tools::tolerance(0.03);
  BOOST_TEST(limit == real_limit, close);
  BOOST_TEST(growth<Method>(-1e7) == at_infinity, close);
  BOOST_TEST(worst == on_imaginary_axis, close);
}

} // namespace

BOOST_AUTO_TEST_CASE(newton_keeps_the_order_and_the_bits_on_threads) {
  const auto system = attracted{1}.with_jacobian();
  const auto run = [&](auto s, int n) { return integrated(s, system, vec{1, 0}, 0, 3, n); };
  BOOST_TEST(is_order(
      measured_order([&](int n) { return error_at(run(stepper<vec>(), n), 3); }, 3, 1e-13), 6));
  BOOST_TEST(run(stepper<vec>(), 9) == run(stepper<vec, mpe<6>, forced_threads>(), 9));
}

#ifdef GEX_TEST_UBLAS
BOOST_AUTO_TEST_CASE(the_system_of_rosenbrock4_works_unchanged) {
  using vector = boost::numeric::ublas::vector<double>;
  using matrix = boost::numeric::ublas::matrix<double>;
  const attracted f{100};
  const auto system =
      std::make_pair(f, [f](const vector& x, matrix& j, const double& t, vector& dfdt) {
        f.jacobian(x, j, t);
        j(1, 1) = 0;
        dfdt[0] = -f.rate * std::sin(t) * (1 + x[1] * x[1]);
        dfdt[1] = 0;
      });
  vector x(2, 0.0);
  x[0] = 1;
  BOOST_TEST(error_at(integrated(odeint::rosenbrock4<double>(), system, x, 0, 1, 100), 1) < 1e-2);
  BOOST_TEST(error_at(integrated(stepper<vector>(), system, x, 0, 1, 100), 1) < 1e-7);
}
#endif

BOOST_AUTO_TEST_CASE(the_iteration_reaches_rounding_so_the_base_is_symmetric) {
  const gex::implicit_midpoint<vec> base;
  BOOST_TEST(bool(gex::check_base(base, attracted{1}, vec{2, 1}, 0, 0.3)));
  BOOST_TEST(bool(gex::check_base(base, attracted{1}.with_jacobian(), vec{2, 1}, 0, 0.3)));
}

BOOST_AUTO_TEST_CASE(no_convergence_is_a_failed_step) {
  stepper<vec, mpe<2>> s;
  vec x{1, 0};
  BOOST_CHECK_EXCEPTION(s.do_step(attracted{1e6}, x, 0.0, 0.1), gex::no_convergence,
                        says("Jacobian"));
  // z = (1 + z)^2 has no real root.
  const auto square = std::pair(
      [](const vec& y, vec& f, double) {
        f = {y[0] * y[0], 0};
      },
      [](const vec& y, Eigen::MatrixXd& j, double) { j(0, 0) = 2 * y[0]; });
  BOOST_CHECK_EXCEPTION(s.do_step(square, x, 0.0, 2.0), gex::no_convergence, says("t = 0"));
  BOOST_TEST(x == vec({1, 0}));
  BOOST_TEST(error_at(integrated(s, attracted{1e6}.with_jacobian(), x, 0, 1, 100), 1) < 1e-4);
}

BOOST_AUTO_TEST_CASE(zero_and_sliver_steps_and_states_at_rest) {
  stepper<vec> s;
  for (const double dt : {0.0, 1e-16, -1e-16, 1e-300, 5e-324}) {
    vec x{1, 0};
    s.do_step(attracted{1}, x, 0.0, dt);
    s.do_step(attracted{1}.with_jacobian(), x, dt, dt);
    BOOST_TEST(error_at(x, 2 * dt) <= 1e-12 * std::abs(dt) + 1e-320);
  }
  const auto relax = [](double x, double& dxdt, double) { dxdt = 1 - std::exp(x); };
  BOOST_TEST(integrated(stepper<double>(), relax, 0.0, 0, 1, 2) == 0);
  BOOST_TEST(std::abs(integrated(stepper<double>(), relax, 1.0, 0, 60, 200)) < 1e-14);
}

BOOST_AUTO_TEST_CASE(a_small_component_converges_beside_a_large_one) {
  const auto system = [](const vec& x, vec& dxdt, double) { dxdt = {0, -x[1]}; };
  const vec x = integrated(stepper<vec, mpe<2>>(), system, vec{1e20, 1e-20}, 0, 1, 1);
  BOOST_TEST(x[1] == 1e-20 / 3, boost::test_tools::tolerance(1e-15));
}

// The expected values come from the rational function sum of b prod (2 + a z) / (2 - a z).
BOOST_AUTO_TEST_CASE(extrapolation_loses_a_stability) {
  check_stability<mpe<4>>(26, 1.67, 1.67);
  check_stability<mpe<6>>(23.8, 3.13, 3.13);
  check_stability<mpe<8>>(24.8, 6.21, 6.21);
  check_stability<mpe<12>>(29.1, 26.4, 26.4);
  check_stability<order4_k2>(1.01e+04, 1, 1.36);
  check_stability<order4_k3_ps7>(9.53, 1, 1.32);
  check_stability<order6_k5_ps9>(3.56, 1, 4.37);
  check_stability<order8_k4>(6.53, 1, 10.2);
}

BOOST_AUTO_TEST_CASE(a_small_component_that_diverges_is_not_taken_for_noise) {
  for (const double rate : {21, 50})
    for (vec x : {vec{1, 1e-15}, vec{2.5e19, 1e4}, vec{0, 1e-20}}) {
      const auto system = [=](const vec& y, vec& dydt, double) { dydt = {0, -rate * y[1]}; };
      BOOST_CHECK_THROW((stepper<vec, mpe<2>>().do_step(system, x, 0.0, 0.1)), gex::no_convergence);
    }
}

BOOST_AUTO_TEST_CASE(a_component_that_holds_only_noise_converges) {
  for (const double rate : {0, 1, 5}) {
    const auto system = [=](const vec& x, vec& dxdt, double) {
      dxdt = {x[1], -std::sin(x[0]), (x[0] + x[1]) * 3 - 3 * x[0] - 3 * x[1] - rate * x[2]};
    };
    const vec x = integrated(stepper<vec, mpe<2>>(), system, vec{1, 0, 0}, 0, 300, 1000);
    BOOST_TEST(std::abs(x[2]) < 1e-13);
  }
}
