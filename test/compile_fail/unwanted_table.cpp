// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Expect: use gex::method_table as Method

#include <gex/gex.hpp>

using vec = std::vector<double>;

int main() {
  gex::generalized_extrapolation<gex::position_verlet<vec>, gex::methods::mpe<4>> stepper(
      gex::methods::mpe<4>::table());
}
