// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Expect: needs an even order

#include <gex/gex.hpp>

using vec = std::vector<double>;

int main() {
  gex::generalized_extrapolation<gex::position_verlet<vec>, gex::methods::mpe<5>> stepper;
}
