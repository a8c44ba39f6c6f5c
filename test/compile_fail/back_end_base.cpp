// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Expect: must read the numbers of a state

#include "../support/sealed.hpp"

int main() {
  sealed x;
  gex::implicit_midpoint<sealed>().do_step([](const sealed&, sealed&, double) {}, x, 0.0, 0.1);
}
