// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Expect: more digits than this method's table

#include <gex/analysis.hpp>
#include <gex/gex.hpp>

using vec = std::vector<double>;

int main() {
  using real = gex::method_analysis::real;
  gex::generalized_extrapolation<gex::position_verlet<real, real, real>, gex::methods::order8_k4>
      stepper;
}
