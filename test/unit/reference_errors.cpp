// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Errors from an independent long double implementation of the authors' published coefficients.
// A correct implementation agrees within 2% or 1e-13, whichever is larger.

#include "problems/kepler.hpp"
#include "problems/lotka_volterra.hpp"
#include "support/checks.hpp"

namespace {

/// Kepler has e = 0.25 and drift-kick-drift Verlet; all but `energy` run from t = 0 to 30.
struct reference {
  double kepler_max;  ///< Largest error over 300 steps.
  double lv_end;      ///< Lotka-Volterra, at the end of 300 steps.
  double p1, p10, pn; ///< Kepler, at the end of 600 basic steps summed every 1, 10 and 600.
  double energy;      ///< Largest energy error of Kepler over 1e6 steps of 0.1.
};

void agrees(double measured, double expected, const char* column) {
  BOOST_TEST(std::abs(measured - expected) <= std::max(0.02 * expected, 1e-13),
             column << ": " << measured << ", expected " << expected);
}

void check_table(const gex::method_table& table, const reference& expected) {
  using coor = std::array<double, 2>;
  const problems::kepler<> kepler;
  const problems::kepler<long double> exact;
  gex::generalized_extrapolation<gex::position_verlet<coor>, gex::method_table> stepper(table);

  auto x = kepler.start();
  double worst = 0;
  odeint::integrate_n_steps(stepper, kepler, x, 0.0, 0.1, 300, [&](const auto& y, double t) {
    worst = std::max(worst, double(exact.error(y, t)));
  });
  agrees(worst, expected.kepler_max, "kepler_max");

  x = kepler.start();
  worst = 0;
  odeint::integrate_n_steps(stepper, kepler, x, 0.0, 0.1, 1000000, [&](const auto& y, double) {
    worst = std::max(worst, problems::kepler<>::energy_error(y));
  });
  agrees(worst, expected.energy, "energy");

  for (const auto& [p, error] :
       {std::pair(1, expected.p1), {10, expected.p10}, {600, expected.pn}}) {
    stepper.set_delay(p);
    x = integrated(stepper, kepler, kepler.start(), 0, 30, 600 / p);
    agrees(double(exact.error(x, 30)), error, "delayed sum");
  }

  namespace lv = problems::lotka_volterra;
  gex::generalized_extrapolation<gex::strang_splitting<coor>, gex::method_table> splitting(table);
  agrees(lv::relative_error(integrated(splitting, lv::flows(), coor{1, 1}, 0, 30, 300), lv::at_30),
         expected.lv_end, "lv_end");
}

template <class Method>
void check(const reference& expected) {
  BOOST_TEST_CONTEXT(boost::core::demangle(typeid(Method).name())) {
    check_table(Method::table(), expected);
  }
}

} // namespace

BOOST_AUTO_TEST_CASE(all_rows) {
  check<order4_k2>({4.014e-04, 2.394e-05, 2.048e-05, 6.872e-05, 1.511e-04, 2.132e-02});
  check<order4_k3>({1.826e-04, 1.020e-05, 5.972e-06, 6.083e-05, 1.666e-04, 2.634e-02});
  check<order4_k3_ps7>({1.318e-04, 1.735e-05, 8.145e-06, 8.282e-06, 5.751e-06, 2.129e-04});
  check<order6_k3>({4.924e-07, 3.283e-08, 5.401e-09, 3.165e-08, 3.797e-07, 4.338e-05});
  check<order6_k4>({2.203e-08, 3.577e-08, 1.623e-10, 7.321e-10, 4.931e-08, 2.572e-06});
  check<order6_k4_ps8>({1.531e-06, 3.046e-08, 2.264e-08, 1.124e-08, 3.044e-06, 1.386e-05});
  check<order6_k4_asymmetric>({2.867e-07, 5.011e-09, 2.048e-09, 2.698e-08, 3.885e-07, 4.081e-05});
  check<order6_k5>({1.994e-08, 3.619e-08, 1.550e-10, 1.402e-09, 9.481e-08, 2.550e-06});
  check<order6_k5_ps9>({1.387e-06, 4.055e-08, 2.226e-08, 2.214e-08, 1.976e-08, 9.282e-07});
  check<order8_k4>({5.379e-11, 1.111e-10, 1.648e-13, 6.084e-11, 1.282e-08, 1.606e-09});
  check<mpe<4>>({5.157e-04, 2.674e-05, 2.567e-05, 9.435e-05, 2.135e-04, 2.969e-02});
  check<mpe<6>>({5.880e-07, 3.263e-08, 6.774e-09, 3.454e-08, 3.535e-07, 4.613e-05});
  check<mpe<8>>({4.400e-10, 2.897e-11, 1.232e-12, 7.490e-12, 2.741e-10, 3.682e-08});
}
