// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Expect: the state is const

#include <gex/gex.hpp>

using vec = std::vector<double>;

int main() {
  const vec x(1);
  gex::generalized_extrapolation<gex::gragg_midpoint<vec>, gex::methods::mpe<4>>().do_step(
      [](const vec&, vec&, double) {}, x, 0.0, 0.1);
}
