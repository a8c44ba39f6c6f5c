// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Expect: needs at least one flow

#include <gex/gex.hpp>

using vec = std::vector<double>;

int main() {
  gex::flows();
}
