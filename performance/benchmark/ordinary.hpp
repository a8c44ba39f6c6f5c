// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_PERFORMANCE_BENCHMARK_ORDINARY_HPP
#define GEX_PERFORMANCE_BENCHMARK_ORDINARY_HPP

#include "harness/ordinary.hpp"
#include "problems/ordinary.hpp"

// The case `ordinary` has a file for each executor, and one without gex for the peers and the
// tables.

namespace cases {

/// gex with one executor on one problem.
struct ordinary_entry {
  harness::solver variable;
  std::vector<harness::solver> fixed; ///< Named "fixed " and the executor.
  std::function<void()> outputs;      ///< An `output_job` at a tolerance of 1e-10.
};

/// By the name of the problem.
using ordinary_entries = std::map<std::string, ordinary_entry>;

ordinary_entries ordinary_sequential();
ordinary_entries ordinary_lanes();

/// gex on lanes and all peers with <gex/external/vector_math.hpp>, on the problems where it
/// matters.
using ordinary_vector_entries = std::map<std::string, std::vector<harness::solver>>;

ordinary_vector_entries ordinary_vector_math();

/// Any of the problems, on a vector.
using any_system = std::function<void(const std::vector<double>&, std::vector<double>&, double)>;

/// How often gex on `sequential` calls the system.
long ordinary_evaluations(const any_system& system, const std::vector<double>& start,
                          double tolerance, const std::vector<double>& times);

template <class Visit>
void for_ordinary_problems(Visit visit) {
  std::apply([&](auto... problem) { (visit(problem), ...); }, problems::ordinary_problems<>());
}

} // namespace cases

#endif
