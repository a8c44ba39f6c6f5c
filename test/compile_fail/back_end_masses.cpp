// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Expect: with_masses needs one number

#include "../support/sealed.hpp"

int main() {
  sealed v;
  gex::with_masses(std::vector<double>(), 0).first(sealed(), v);
}
