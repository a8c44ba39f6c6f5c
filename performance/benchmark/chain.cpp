// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#include "harness/chain.hpp"
#include "../../example/tiles.hpp"
#include "benchmark/cases.hpp"
#include "harness/executors.hpp"
#include "harness/peers.hpp"
#include "harness/report.hpp"

using namespace harness;

namespace {

template <class Problem>
std::vector<contender> gex_on_tiles(const Problem& problem) {
  using stepper =
      gex::generalized_extrapolation<gex::position_verlet<std::vector<double>>, gex::method_table>;
  std::vector<contender> all;
  for (const unsigned order : {12, 14})
    for (const std::size_t cells : {256, 512, 2048})
      all.push_back({format("%s, %zu cells", mpe_name(order).c_str(), cells), "gex on tiles",
                     [&problem, cells, order](int level) {
                       tiled<stepper> by_tiles{cells, 8, stepper(mpe_table(order))};
                       std::pair x(problem.q, problem.v);
                       for (int i = 0, n = steps_at(level); i < n; ++i)
                         by_tiles.do_step(problem.force, x, 0.0, problem.t_end / n);
                       return problem.error(x.first);
                     }});
  return all;
}

} // namespace

void cases::chain() {
  const auto problem = harness::chain(1U << 18U, 3);
  race({"chain", "A chain of 262,144 oscillators", 1e-10, 0.15, 1.2},
       together(all_peers(problem), gex_everywhere(problem, {8, 12, 14}), gex_on_tiles(problem)));
}
