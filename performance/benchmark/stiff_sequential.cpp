// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#include "benchmark/stiff.hpp"
#include "harness/stiff_gex.hpp"

harness::stiff_solver cases::stiff_sequential() {
  return {"`sequential`", harness::stiff_by_gex<gex::sequential>};
}

harness::stiff_solver cases::explicit_sequential() {
  return {"`sequential`",
          harness::model_by_gex<gex::explicit_extrapolation<std::vector<double>>, false>};
}

harness::stiff_solver cases::automatic_sequential() {
  return {"`sequential`",
          harness::model_by_gex<gex::automatic_extrapolation<std::vector<double>>, false>};
}
