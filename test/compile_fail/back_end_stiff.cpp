// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Expect: take no state of a back end

#include <gex/external/eigen.hpp>

#include "../support/sealed.hpp"

gex::stiff_extrapolation<sealed> stepper;
