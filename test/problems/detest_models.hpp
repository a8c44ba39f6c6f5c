// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_TEST_PROBLEMS_DETEST_MODELS_HPP
#define GEX_TEST_PROBLEMS_DETEST_MODELS_HPP

#include "detest.hpp"
#include "stiff_make_model.hpp"

namespace problems {

/// The non-stiff problems of DETEST, in the form that stiff solvers take. They list no `end`.
inline std::vector<stiff_model> non_stiff_models() {
  struct numbers {
    double operator[](std::size_t i) const { return read[i]; }
    double& operator[](std::size_t i) { return written[i]; }
    double& back() { return (*this)[count - 1]; }
    std::size_t size() const { return count; }

    const double* read;
    double* written;
    std::size_t count;
  };
  std::vector<stiff_model> all;
  for (const auto& problem : detest_problems<double, numbers>()) {
    all.push_back(make_stiff_model(
        problem.name, detest_problem<>::t_end, 1, problem.start,
        [f = problem.f, n = problem.start.size()](const double* x, double* dxdt, double t) {
          numbers out{dxdt, dxdt, n};
          f({x, nullptr, n}, out, t);
        }));
    all.back().is_tuned_on = all.size() % 2 == 1;
  }
  return all;
}

} // namespace problems

#endif
