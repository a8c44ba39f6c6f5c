// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Expect: for fixed steps take explicit_extrapolation or stiff_extrapolation

#include <gex/external/eigen.hpp>

int main() {
  double x = 1;
  boost::numeric::odeint::integrate_const(
      gex::automatic_extrapolation<double>(), [](double y, double& dydt, double) { dydt = -y; }, x,
      0.0, 1.0, 0.1);
}
