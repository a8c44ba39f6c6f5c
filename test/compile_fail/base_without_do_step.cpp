// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Expect: the base needs do_step

#include <gex/gex.hpp>

using vec = std::vector<double>;

int main() {
  struct base {
    using state_type = vec;
  };
  vec x(1);
  gex::generalized_extrapolation<base, gex::methods::mpe<4>>().do_step([] {}, x, 0.0, 0.1);
}
