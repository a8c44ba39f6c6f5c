// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Expect: needs a base of higher order

#include <gex/gex.hpp>

using vec = std::vector<double>;

int main() {
  gex::generalized_extrapolation<gex::position_verlet<vec>,
                                 gex::methods::mpe<8, gex::methods::harmonic, 4>>
      stepper;
}
