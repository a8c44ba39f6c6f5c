// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#include "benchmark/stiff.hpp"
#include "harness/stiff_gex.hpp"

#include <gex/external/simd.hpp>

harness::stiff_solver cases::stiff_lanes() {
  return {"`simd_lanes`", harness::stiff_by_gex<gex::simd_lanes>};
}

harness::stiff_solver cases::automatic_lanes() {
  return {"`simd_lanes`",
          harness::model_by_gex<gex::automatic_extrapolation<std::vector<double>, gex::simd_lanes>,
                                false>};
}
