// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_PERFORMANCE_HARNESS_STIFF_SOLVER_HPP
#define GEX_PERFORMANCE_HARNESS_STIFF_SOLVER_HPP

#include "harness/ordinary.hpp"
#include "problems/stiff_model.hpp"

namespace harness {

using problems::stiff_model;

/// The first step of the solvers that cannot choose one.
inline constexpr double first_stiff_step = 1e-6;

/// A whole run, from making the solver to recording the state at each of `times`, which start at 0.
/// `tolerance` is the relative one. A solver that gives up throws.
using stiff_method = void(const stiff_model& model, double tolerance,
                          const std::vector<double>& times, recorder record);

struct stiff_solver {
  std::string name;
  stiff_method* solve;
};

} // namespace harness

#endif
