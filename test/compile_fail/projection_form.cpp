// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Expect: a projection is project

#include <gex/gex.hpp>

void set(gex::explicit_extrapolation<double>& stepper) {
  stepper.set_projection([](double& x) { x = 1; });
}
