// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_PERFORMANCE_BENCHMARK_STIFF_HPP
#define GEX_PERFORMANCE_BENCHMARK_STIFF_HPP

#include "harness/stiff_solver.hpp"

// The cases over the stiff corpus have a file for each executor, and one without gex for the peers
// and the tables.

namespace cases {

harness::stiff_solver stiff_sequential();
harness::stiff_solver stiff_lanes();
harness::stiff_solver stiff_tasks();
harness::stiff_solver explicit_sequential();
harness::stiff_solver automatic_sequential();
harness::stiff_solver automatic_lanes();

} // namespace cases

#endif
