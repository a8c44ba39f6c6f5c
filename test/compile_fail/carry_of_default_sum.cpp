// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Expect: only compensated_sum has a carry

#include <gex/gex.hpp>

using vec = std::vector<double>;

int main() {
  gex::generalized_extrapolation<gex::gragg_midpoint<vec>, gex::methods::mpe<4>>().carry(vec(1));
}
