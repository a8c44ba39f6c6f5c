// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Expect: stiff steps take real and complex

#include <gex/external/ceres.hpp>
#include <gex/external/eigen.hpp>

using jet = ceres::Jet<double, 1>;

gex::stiff_extrapolation<std::vector<jet>> stepper;
