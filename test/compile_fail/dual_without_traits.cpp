// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Expect: specialize gex::dual_traits

#include <gex/external/eigen.hpp>

#include <ceres/jet.h>

gex::explicit_extrapolation<std::vector<ceres::Jet<double, 1>>> stepper;
