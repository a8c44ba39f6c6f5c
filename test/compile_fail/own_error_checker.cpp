// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Expect: write gex::controlled<Stepper>

#include <gex/gex.hpp>

struct checker {};

// It compiles, with a warning.
boost::numeric::odeint::controlled_runge_kutta<gex::explicit_extrapolation<double>, checker>
    stepper(checker{});
