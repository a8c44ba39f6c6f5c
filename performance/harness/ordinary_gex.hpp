// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_PERFORMANCE_HARNESS_ORDINARY_GEX_HPP
#define GEX_PERFORMANCE_HARNESS_ORDINARY_GEX_HPP

#include "harness/ordinary.hpp"

#include <gex/gex.hpp>

namespace harness {

namespace odeint = boost::numeric::odeint;

template <class Stepper, class Problem>
void solve_to_the_end(const Stepper& stepper, const Problem& problem, double tolerance,
                      const std::vector<double>& times, recorder record) {
  auto x = problem.start();
  record(x, 0.0);
  odeint::integrate_adaptive(odeint::make_controlled(tolerance, tolerance, stepper), problem, x,
                             0.0, times.back(), first_step(times));
  record(x, times.back());
}

/// gex's one setting: step control for the end alone, and otherwise dense output.
template <class Executor, class Problem>
solver gex_solver(std::string name, Problem problem) {
  return {std::move(name), [problem](double tolerance, const auto& times, recorder record) {
            const gex::explicit_extrapolation<typename Problem::state, Executor> stepper;
            if (times.size() == 2)
              return solve_to_the_end(stepper, problem, tolerance, times, record);
            auto x = problem.start();
            odeint::integrate_times(odeint::make_dense_output(tolerance, tolerance, stepper),
                                    problem, x, times.begin(), times.end(), first_step(times),
                                    record);
          }};
}

/// Each even order of `mpe` from 4 to 16, for the end alone.
template <class Executor, class Problem>
std::vector<solver> fixed_order_solvers(const std::string& name, Problem problem) {
  using stepper = gex::generalized_extrapolation<gex::gragg_midpoint<typename Problem::state>,
                                                 gex::method_table, Executor>;
  std::vector<solver> all;
  for (unsigned order = 4; order <= 16; order += 2) {
    const stepper fixed(gex::detail::mpe_table<gex::methods::harmonic>(order, 2));
    all.push_back({name, [fixed, problem](double tolerance, const auto& times, recorder record) {
                     solve_to_the_end(fixed, problem, tolerance, times, record);
                   }});
  }
  return all;
}

} // namespace harness

#endif
