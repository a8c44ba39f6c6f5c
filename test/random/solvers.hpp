// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_TEST_RANDOM_SOLVERS_HPP
#define GEX_TEST_RANDOM_SOLVERS_HPP

#include "random/problem.hpp"

#include <array>

// Steppers that are compiled once, and take any problem.

namespace random_problems {

enum class driver {
  steps,  ///< `make_controlled`, observed after each step.
  dense,  ///< `make_dense_output`, observed at equal distances.
  outputs ///< `make_controlled`, which ends a step at each of those times.
};
inline constexpr std::array drivers{driver::steps, driver::dense, driver::outputs};

inline std::vector<double> output_times(const problem& p) {
  std::vector<double> times(p.outputs + 1);
  for (std::size_t i = 0; i <= p.outputs; ++i) times[i] = p.end * (double(i) / double(p.outputs));
  return times;
}

using observer = std::function<void(const state&, double)>;
using solver = void(const problem&, driver, const observer&);

solver dopri5, explicit_steps, automatic_steps, stiff_steps;
/// The stiff type in a loop of `try_step`, with a new copy of an unused stepper and a new mass
/// matrix for each try. It has no dense output.
solver forgetful_steps;
/// Only the table has it, as it needs R's deSolve.
solver radau5;

/// `explicit_extrapolation` on other executors. The last two take up to two equations. An ensemble
/// has no dense output, and shows only the end of a run by `steps`.
solver on_threads, in_lanes, in_an_ensemble;

/// For a problem with a `force`. The splittings are named after their outer flow. The user's base
/// is Verlet with the velocity from the change of position.
solver verlet, kick_splitting, drift_splitting, users_base;

} // namespace random_problems

#endif
