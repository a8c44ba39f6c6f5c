// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Expect: events need dense output

#include <gex/gex.hpp>

void run(double& x) {
  gex::generalized_extrapolation<gex::gragg_midpoint<double>, gex::methods::mpe<4>> stepper;
  gex::integrate_with_events(stepper, [](double y, double& d, double) { d = y; }, x, 0, 1, 0.1, {});
}
