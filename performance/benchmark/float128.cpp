// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)
#include "support/quad.hpp"

#include "benchmark/cases.hpp"
#include "harness/executors.hpp"
#include "harness/peers.hpp"
#include "harness/problems.hpp"
#include "harness/report.hpp"

using namespace harness;

void cases::quadruple() {
  const auto problem = kepler_orbits(quad(0.25));
  race({"float128", "Kepler in float128, e = 0.25, 10 orbits", 1e-24, 0.1, 1},
       together(odeint_peers(problem), odeint_extrapolation<16, 24>(problem),
                std::vector{in_place(splittings<decltype(problem)::real>()[0], problem)},
                gex_on_threads(problem, {16, 22, 24, 30, 32})));
}
