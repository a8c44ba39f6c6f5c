// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Expect: check_lanes needs a generalized_extrapolation

#include <gex/external/simd.hpp>

int main() {
  (void)gex::check_lanes(boost::numeric::odeint::runge_kutta4<double>(), [] {});
}
