// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Expect: specialize std::numeric_limits

#include <gex/gex.hpp>

struct dual {
  dual(double number = 0);
};

gex::controlled<gex::generalized_extrapolation<gex::gragg_midpoint<std::vector<dual>, dual>,
                                               gex::methods::mpe<8>>>
    stepper;
