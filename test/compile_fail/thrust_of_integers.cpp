// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Expect: must hold float, double

#include <gex/external/thrust.hpp>

gex::state_algebra<thrust::device_vector<int>> hook;
