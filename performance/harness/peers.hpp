// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_PERFORMANCE_HARNESS_PEERS_HPP
#define GEX_PERFORMANCE_HARNESS_PEERS_HPP

#include "harness/contenders.hpp"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_odeiv2.h>

#include <memory>

// The peers that the benchmark adds to those of contenders.hpp.

namespace harness {

/// s17odr8a, of order 8: W. Kahan and R.-C. Li, Math. Comp. 66 (1997), 1089-1099.
template <class Real>
std::vector<Real> kahan_li_stages() {
  std::vector<gex::coefficient> stages{
      "0.13020248308889008087881763",  "0.56116298177510838456196441",
      "-0.38947496264484728640807860", "0.15884190655515560089621075",
      "-0.39590389413323757733623154", "0.18453964097831570709183254",
      "0.25837438768632204729397911",  "0.29501172360931029887096624",
      "-0.60550853383003451169892108"};
  for (std::size_t i = 8; i-- > 0;) stages.push_back(stages[i]);
  return gex::method_table(8, {{1, stages}}).stages<Real>(0); // It checks the order.
}

/// That composition of drift-kick-drift Verlet, as a plain loop with the drifts merged.
template <class Problem>
contender kahan_li(const Problem& problem) {
  using real = typename Problem::real;
  return {"fixed", "Kahan-Li 8", [&problem, stages = kahan_li_stages<real>()](int level) {
            auto q = problem.q, v = problem.v, a = problem.v;
            const int n = steps_at(level);
            const real h = problem.t_end / n;
            std::array<real, 17> kicks{}, drifts{};
            for (std::size_t j = 0; j < 17; ++j) {
              kicks[j] = h * stages[j];
              drifts[j] = h * (stages[j] + stages[(j + 1) % 17]) / 2;
            }
            for (std::size_t i = 0; i < q.size(); ++i) q[i] += kicks[0] / 2 * v[i];
            for (int step = 0; step < n; ++step)
              for (std::size_t j = 0; j < 17; ++j) {
                problem.force(q, a);
                const real kick = kicks[j], drift = drifts[j];
                for (std::size_t i = 0; i < q.size(); ++i) q[i] += drift * (v[i] += kick * a[i]);
              }
            for (std::size_t i = 0; i < q.size(); ++i) q[i] -= kicks[0] / 2 * v[i];
            return problem.error(q);
          }};
}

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
  return {on_pair("fixed", "sb3a_mclachlan", problem,
                  odeint::symplectic_rkn_sb3a_mclachlan<coor, coor, typename Problem::real>()),
          kahan_li(problem)};
}

template <class Problem>
std::vector<contender> all_peers(const Problem& problem) {
  return together(first_order_peers(problem), symplectic_peers(problem));
}

} // namespace harness

#endif
