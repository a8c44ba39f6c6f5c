// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Expect: a switch time with derivatives

#include <gex/external/ceres.hpp>

using jet = ceres::Jet<double, 1>;
using stepper = gex::generalized_extrapolation<gex::gragg_midpoint<jet>, gex::methods::mpe<4>>;

void set(gex::controlled<stepper>& controlled) {
  controlled.set_switch_times(std::vector{jet(0.5, 0)});
}
