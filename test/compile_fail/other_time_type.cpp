// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Expect: the times must be of the stepper's time_type

#include <gex/gex.hpp>

void run(double& x) {
  boost::numeric::odeint::integrate_adaptive(
      gex::controlled<gex::explicit_extrapolation<double>>(), [](double, double&, double) {}, x,
      0.0F, 1.0F, 0.1F);
}
