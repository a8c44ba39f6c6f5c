// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Expect: with a scalar state

#include <gex/gex.hpp>

using vec = std::vector<double>;

int main() {
  double x = 1, y = 0, dt = 0.1;
  gex::generalized_extrapolation<gex::gragg_midpoint<double>, gex::methods::mpe<4>>().do_step(
      [](double, double&, double) {}, x, 0.0, y, dt);
}
