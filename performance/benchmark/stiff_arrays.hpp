// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_PERFORMANCE_BENCHMARK_STIFF_ARRAYS_HPP
#define GEX_PERFORMANCE_BENCHMARK_STIFF_ARRAYS_HPP

#include "harness/stiff_solver.hpp"
#include "problems/stiff.hpp"

// The case `stiff_arrays` has a file for gex, and one for the peers and the tables.

namespace cases {

template <class Visit>
void for_stiff_problems(Visit visit) {
  using namespace problems;
  visit(rober()), visit(orego()), visit(vdpol()), visit(hires()), visit(pollu());
}

/// `run(absolute, relative)` returns the state at the end, of which the error is recorded.
template <class Problem, class Run>
harness::solver array_solver(std::string name, Run run) {
  return {std::move(name),
          [run](double tolerance, const auto& /*times*/, harness::recorder record) {
            record(std::array{problems::stiff_error<Problem>(
                       run(tolerance * Problem::scale, tolerance), Problem::end)},
                   0);
          }};
}

/// By the name of the problem.
std::map<std::string, std::vector<harness::solver>> stiff_array_entries();

} // namespace cases

#endif
