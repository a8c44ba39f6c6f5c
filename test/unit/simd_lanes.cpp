// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Built without -march=native; tuned/native_lanes.cpp runs the same cases with it.

#include "support/lane_cases.hpp"
