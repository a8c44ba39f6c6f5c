// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Expect: Boost.Compute and ViennaCL need a gex::state_algebra of your own

#include <gex/gex.hpp>

/// What marks boost::compute::vector, which needs OpenCL's headers.
struct device_vector {
  struct buffer {
    int get_context() const;
  };
  buffer get_buffer() const;
};

int main() {
  gex::gragg_midpoint<device_vector> base;
}
