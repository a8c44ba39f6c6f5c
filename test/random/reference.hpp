// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_TEST_RANDOM_REFERENCE_HPP
#define GEX_TEST_RANDOM_REFERENCE_HPP

#include "random/problem.hpp"

namespace random_problems {

/// The solution at any time of the run, from GSL's Prince-Dormand 8(9) at a tolerance of 1e-14.
/// If the problem `is_stiff`, it is from the method of Bader and Deuflhard.
std::function<state(double)> solved_by_gsl(const problem& p, bool is_stiff = false);

} // namespace random_problems

#endif
