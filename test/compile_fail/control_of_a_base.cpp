// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Expect: step control needs a generalized_extrapolation

#include <gex/gex.hpp>

gex::controlled<gex::gragg_midpoint<double>> stepper;
