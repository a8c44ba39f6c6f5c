// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#include "benchmark/ordinary.hpp"
#include "harness/ordinary_gex.hpp"
#include "harness/ordinary_peers.hpp"
#include "harness/vector_math.hpp"

// The other problems call no math function, so the header changes nothing in them.
cases::ordinary_vector_entries cases::ordinary_vector_math() {
  ordinary_vector_entries all;
  const auto add = [&](auto plain) {
    const harness::with_vector_math<decltype(plain)> problem{plain};
    auto& solvers = all[plain.name] = harness::odeint_solvers(problem);
    solvers.push_back(harness::dop853_solver(problem));
    solvers.push_back(harness::gex_solver<gex::simd_lanes>("simd_lanes", problem));
  };
  add(problems::duffing<>()), add(problems::driven_pendulum<>()), add(problems::kuramoto<>());
  return all;
}
