// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Expect: needs transform, reduce and same_size

#include <gex/gex.hpp>

struct buffer {};

template <>
struct gex::state_algebra<buffer> {
  static void transform(const linear_map<buffer, double>&);
};

gex::gragg_midpoint<buffer> base;
