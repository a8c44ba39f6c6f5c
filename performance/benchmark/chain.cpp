// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#include "harness/chain.hpp"
#include "benchmark/cases.hpp"
#include "harness/executors.hpp"
#include "harness/peers.hpp"
#include "harness/report.hpp"

using namespace harness;

void cases::chain() {
  const auto problem = harness::chain(1U << 18U, 3);
  race({"chain", "A chain of 262,144 oscillators", 1e-10, 0.15, 1.2},
       together(all_peers(problem), gex_everywhere(problem, {8, 12, 14})));
}
