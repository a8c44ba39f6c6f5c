// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Expect: must return a number that changes sign

#include <gex/gex.hpp>

int main() {
  const gex::event<double> landing([](double x, double) { return x < 0; });
}
