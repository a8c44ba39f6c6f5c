// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Expect: forward-only; use gex::methods::mpe

#include <gex/gex.hpp>

using vec = std::vector<double>;

int main() {
  vec x(1);
  gex::generalized_extrapolation<gex::strang_splitting<vec>, gex::methods::order8_k4>().do_step(
      gex::flows(gex::forward_only([](vec&, double, double) {})), x, 0.0, 0.1);
}
