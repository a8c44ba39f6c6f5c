// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_PERFORMANCE_HARNESS_EXECUTORS_HPP
#define GEX_PERFORMANCE_HARNESS_EXECUTORS_HPP

#include "harness/contenders.hpp"

#include <gex/external/simd.hpp>
#include <gex/external/tbb.hpp>

namespace harness {

template <class Problem>
std::vector<contender> gex_on_threads(const Problem& problem, const std::vector<unsigned>& orders) {
  return together(gex_mpe<gex::sequential>("sequential", problem, orders),
                  gex_mpe<gex::tbb_tasks>("tbb_tasks", problem, orders));
}

template <class Problem>
std::vector<contender> gex_everywhere(const Problem& problem, const std::vector<unsigned>& orders) {
  return together(gex_on_threads(problem, orders),
                  gex_mpe<gex::simd_lanes>("simd_lanes", problem, orders));
}

} // namespace harness

#endif
