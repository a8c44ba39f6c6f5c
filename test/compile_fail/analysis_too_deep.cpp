// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Expect: the analysis stops at order 16

#include <gex/analysis.hpp>
#include <gex/gex.hpp>

using vec = std::vector<double>;

int main() {
  gex::analyse<gex::methods::mpe<18>>();
}
