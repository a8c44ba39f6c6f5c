// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// unit/simd_lanes.cpp runs the same cases on the baseline instruction set.

#include "support/lane_cases.hpp"

#include "support/eigen_alignment.hpp"

BOOST_AUTO_TEST_CASE(an_eigen_vector_that_asks_for_no_alignment) {
  check_alignment<Eigen::Matrix<double, Eigen::Dynamic, 1, Eigen::DontAlign>>();
}
