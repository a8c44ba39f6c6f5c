// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Expect: must all have the type of the state

#include "../support/sealed.hpp"

struct rate : sealed {};

int main() {
  sealed x;
  gex::gragg_midpoint<sealed, double, rate>().do_step([](const sealed&, rate&, double) {}, x, 0.0,
                                                      0.1);
}
