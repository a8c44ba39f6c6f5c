// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Expect: the time of an event has derivatives

#include <gex/external/ceres.hpp>

using jet = ceres::Jet<double, 1>;

gex::event<jet> event([](const jet& x, double /*t*/) { return x; });
