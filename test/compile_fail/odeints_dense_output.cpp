// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Expect: use odeint::make_dense_output

#include <gex/gex.hpp>

namespace odeint = boost::numeric::odeint;
using stepper = gex::generalized_extrapolation<gex::gragg_midpoint<double>, gex::methods::mpe<8>>;
odeint::dense_output_runge_kutta<odeint::controlled_runge_kutta<stepper>> dense;
