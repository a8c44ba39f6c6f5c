// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_PERFORMANCE_HARNESS_PEERS_HPP
#define GEX_PERFORMANCE_HARNESS_PEERS_HPP

#include "harness/contenders.hpp"
#include "harness/splittings.hpp"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_odeiv2.h>

#include <memory>

// The peers that the benchmark adds to those of contenders.hpp.

namespace harness {

/// GSL's rk8pd, on a state of `double`s or of complex numbers.
template <class Problem>
contender gsl_rk8pd(const Problem& problem, bool adaptive) {
  using number = typename Problem::state::value_type;
  const auto rhs = [](double t, const double* x, double* dxdt, void* data) {
    const auto& p = *static_cast<const Problem* const*>(data)[0];
    problems::window<number> out{reinterpret_cast<number*>(dxdt), p.size()};
    p.system()(problems::window<const number>{reinterpret_cast<const number*>(x), p.size()}, out,
               t);
    return int{GSL_SUCCESS};
  };
  return {adaptive ? "controlled" : "fixed", "GSL rk8pd", [&problem, adaptive, rhs](int level) {
            auto x = problem.start();
            const Problem* data = &problem;
            const gsl_odeiv2_system system{rhs, nullptr, x.size() * sizeof(x[0]) / sizeof(double),
                                           static_cast<void*>(&data)};
            const double tolerance = tolerance_at(level);
            if (adaptive && tolerance < 1e-17) return HUGE_VAL;
            const std::unique_ptr<gsl_odeiv2_driver, void (*)(gsl_odeiv2_driver*)> driver(
                gsl_odeiv2_driver_alloc_y_new(&system, gsl_odeiv2_step_rk8pd, problem.t_end / 1000,
                                              tolerance, tolerance),
                gsl_odeiv2_driver_free);
            auto* y = reinterpret_cast<double*>(x.data());
            if (double t = 0; adaptive) {
              if (gsl_odeiv2_driver_apply(driver.get(), &t, problem.t_end, y) != GSL_SUCCESS)
                return HUGE_VAL;
            } else {
              auto error = x;
              const int n = steps_at(level);
              for (int i = 0; i < n; ++i)
                gsl_odeiv2_step_apply(driver->s, i * problem.t_end / n, problem.t_end / n, y,
                                      reinterpret_cast<double*>(error.data()), nullptr, nullptr,
                                      &system);
            }
            return problem.error(x);
          }};
}

/// In place, Odeint's extrapolation_stepper overwrites its input while it still needs it.
template <class Stepper>
struct out_of_place : Stepper {
  using stepper_category = odeint::stepper_tag;

  template <class System, class State, class Time>
  void do_step(System system, State& x, Time t, Time dt) {
    next = x;
    Stepper::do_step(system, std::as_const(next), t, x, dt);
  }
  typename Stepper::state_type next{};
};

template <unsigned short... Orders, class Problem>
std::vector<contender> odeint_extrapolation(const Problem& problem) {
  using state = typename Problem::state;
  return {fixed(
      "order " + std::to_string(Orders), "extrapolation_stepper", problem,
      out_of_place<odeint::extrapolation_stepper<Orders, state, typename Problem::real>>())...};
}

/// The peers that take any x' = f(x).
template <class Problem>
std::vector<contender> first_order_peers(const Problem& problem) {
  return together(odeint_peers(problem), odeint_extrapolation<8, 12, 16>(problem),
                  std::vector{gsl_rk8pd(problem, true), gsl_rk8pd(problem, false)});
}

/// The peers that need q'' = force(q).
template <class Problem>
std::vector<contender> symplectic_peers(const Problem& problem) {
  using coor = typename Problem::coor;
  using real = typename Problem::real;
  std::vector all{on_pair("fixed", "sb3a_mclachlan", problem,
                          odeint::symplectic_rkn_sb3a_mclachlan<coor, coor, real>())};
  for (const auto& method : splittings<real>()) all.push_back(in_place(method, problem));
  return all;
}

template <class Problem>
std::vector<contender> all_peers(const Problem& problem) {
  return together(first_order_peers(problem), symplectic_peers(problem));
}

} // namespace harness

#endif
