// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Expect: pass the table to the constructor

#include <gex/gex.hpp>

using vec = std::vector<double>;

int main() {
  gex::generalized_extrapolation<gex::position_verlet<vec>, gex::method_table> stepper;
}
