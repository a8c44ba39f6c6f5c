// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// unit/simd_lanes.cpp runs the same cases on the baseline instruction set.

#include "support/lane_cases.hpp"
