// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_PERFORMANCE_VECTOR_MATH_ENTRIES_HPP
#define GEX_PERFORMANCE_VECTOR_MATH_ENTRIES_HPP

#include "harness/ordinary_gex.hpp"
#include "problems/transcendental.hpp"

#include <gex/external/simd.hpp>

// One source is built with <gex/external/vector_math.hpp>, and one without.

namespace vector_math {

struct entries {
  /// `sequential` and `simd_lanes`, by the name of the problem.
  std::map<std::string, std::array<harness::solver, 2>> solvers;
  std::function<void()> ensemble; ///< Of pendulums, on lanes.
};

entries with_the_header();

/// `Wrap<Problem>` is the problem as this source is to run it.
template <template <class> class Wrap>
entries entries_of(const std::string& suffix) {
  entries all;
  const auto add = [&](auto plain) {
    const Wrap<decltype(plain)> problem{plain};
    all.solvers[plain.name] = {harness::gex_solver<gex::sequential>("sequential" + suffix, problem),
                               harness::gex_solver<gex::simd_lanes>("lanes" + suffix, problem)};
  };
  std::apply([&](auto... problem) { (add(problem), ...); }, problems::transcendental_problems<>());

  all.ensemble = [] {
    using pendulum = Wrap<problems::driven_pendulum<>>;
    std::vector<typename pendulum::state> states(200);
    for (std::size_t i = 0; i < states.size(); ++i) states[i] = {static_cast<double>(i) / 100, 0};
    const auto stepper = harness::odeint::make_controlled(
        1e-10, 1e-10, gex::explicit_extrapolation<typename pendulum::state, gex::simd_lanes>());
    if (!gex::integrate_ensemble(stepper, pendulum(), states, 0, pendulum::t_end, 0.1)
             .failed.empty())
      throw std::runtime_error("a pendulum has failed");
  };
  return all;
}

} // namespace vector_math

#endif
