// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Expect: variable_mpe<MaxOrder> needs an even order

#include <gex/gex.hpp>

gex::generalized_extrapolation<gex::position_verlet<double>, gex::methods::variable_mpe<7>> s;
