// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Expect: must change x in place

#include <gex/gex.hpp>

void set(gex::explicit_extrapolation<std::vector<double>>& stepper) {
  stepper.set_projection([](std::vector<double> x, double /*t*/) { x[0] = 1; });
}
