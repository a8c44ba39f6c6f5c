// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Expect: cannot find the numbers

#include <gex/gex.hpp>

using vec = std::vector<double>;

int main() {
  struct label {
    std::string text;
  };
  using state = std::vector<label>;
  state x(1);
  gex::generalized_extrapolation<gex::gragg_midpoint<state>, gex::methods::mpe<4>>().do_step(
      [](const state&, state&, double) {}, x, 0.0, 0.1);
}
