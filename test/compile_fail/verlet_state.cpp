// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Expect: the state is a pair

#include <gex/gex.hpp>

using vec = std::vector<double>;

int main() {
  vec x(2);
  gex::generalized_extrapolation<gex::position_verlet<vec>, gex::methods::mpe<4>>().do_step(
      [](const vec&, vec&) {}, x, 0.0, 0.1);
}
