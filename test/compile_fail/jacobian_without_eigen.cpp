// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Expect: with a Jacobian needs

#include <gex/gex.hpp>

using vec = std::vector<double>;

int main() {
  vec x(1);
  gex::generalized_extrapolation<gex::implicit_midpoint<vec>, gex::methods::mpe<4>>().do_step(
      std::make_pair([](const vec&, vec&, double) {}, [] {}), x, 0.0, 0.1);
}
