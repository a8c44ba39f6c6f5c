// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Expect: no error estimate of its own

#include <gex/gex.hpp>

using vec = std::vector<double>;

int main() {
  vec x(1), error;
  gex::gragg_midpoint<vec>().do_step([](const vec&, vec&, double) {}, x, 0.0, 0.1, error);
}
