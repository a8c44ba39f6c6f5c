// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#include "harness/vector_math.hpp"
#include "vector_math/entries.hpp"

vector_math::entries vector_math::with_the_header() {
  return entries_of<harness::with_vector_math>("+");
}
