// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#include "benchmark/stiff_arrays.hpp"

#include <gex/external/eigen.hpp>
#include <gex/external/simd.hpp>

namespace {

template <class Problem, class Executor>
harness::solver named_solver(const char* name) {
  namespace odeint = boost::numeric::odeint;
  return cases::array_solver<Problem>(name, [](double absolute, double relative) {
    auto x = Problem::start;
    odeint::integrate_adaptive(
        odeint::make_controlled(absolute, relative,
                                gex::stiff_extrapolation<decltype(x), Executor>()),
        std::make_pair(Problem(), problems::jacobian_of<Problem>()), x, 0.0, Problem::t_end,
        harness::first_stiff_step);
    return x;
  });
}

} // namespace

std::map<std::string, std::vector<harness::solver>> cases::stiff_array_entries() {
  std::map<std::string, std::vector<harness::solver>> all;
  for_stiff_problems([&](auto problem) {
    using type = decltype(problem);
    all[type::name] = {named_solver<type, gex::sequential>("sequential"),
                       named_solver<type, gex::simd_lanes>("simd_lanes")};
  });
  return all;
}
