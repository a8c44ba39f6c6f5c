// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_PERFORMANCE_HARNESS_CONTENDERS_HPP
#define GEX_PERFORMANCE_HARNESS_CONTENDERS_HPP

#include "harness/race.hpp"
#include "problems/first_order.hpp"

#include <gex/gex.hpp>

// Contenders for q'' = force(q). All get the same force code.

namespace harness {

namespace odeint = boost::numeric::odeint;

template <class Coor, class Force, class Error>
struct second_order_problem {
  using coor = Coor;
  using real = typename Coor::value_type;
  using state = decltype(problems::joined(std::declval<Coor>(), std::declval<Coor>()));

  Force force;
  Coor q, v;
  real t_end;
  Error error; ///< Of the positions at `t_end`, which are the first entries of its argument.
};
template <class Coor, class Force, class Time, class Error>
second_order_problem(Force, Coor, Coor, Time, Error) -> second_order_problem<Coor, Force, Error>;

/// Fixed steps on the pair (q, v).
template <class Problem, class Stepper>
contender on_pair(std::string name, std::string family, const Problem& problem, Stepper stepper) {
  return {std::move(name), std::move(family), [&problem, stepper](int level) {
            using real = typename Problem::real;
            auto q = problem.q;
            auto v = problem.v;
            const int n = steps_at(level);
            odeint::integrate_n_steps(stepper, std::cref(problem.force),
                                      std::make_pair(std::ref(q), std::ref(v)), real(0),
                                      real(problem.t_end / n), n);
            return problem.error(q);
          }};
}

/// Fixed steps on the first-order system.
template <class Problem, class Stepper>
contender fixed(std::string name, std::string family, const Problem& problem, Stepper stepper) {
  return {std::move(name), std::move(family), [&problem, stepper](int level) {
            using real = typename Problem::real;
            auto x = problems::joined(problem.q, problem.v);
            const int n = steps_at(level);
            odeint::integrate_n_steps(stepper, problems::first_order{std::cref(problem.force)}, x,
                                      real(0), real(problem.t_end / n), n);
            return problem.error(x);
          }};
}

/// Controlled steps on the first-order system; `make(tolerance)` gives the stepper.
template <class Problem, class Make>
contender controlled(std::string name, std::string family, const Problem& problem, Make make) {
  return {std::move(name), std::move(family), [&problem, make](int level) {
            using real = typename Problem::real;
            const real tolerance = tolerance_at(level);
            if (tolerance < std::numeric_limits<real>::epsilon() / 8) return HUGE_VAL;
            auto x = problems::joined(problem.q, problem.v);
            odeint::integrate_adaptive(make(tolerance),
                                       problems::first_order{std::cref(problem.force)}, x, real(0),
                                       problem.t_end, real(problem.t_end / 1000));
            return problem.error(x);
          }};
}

template <class Problem>
std::vector<contender> odeint_peers(const Problem& problem) {
  using state = typename Problem::state;
  using real = typename Problem::real;
  using rk78 = odeint::runge_kutta_fehlberg78<state, real>;
  return {controlled("bulirsch_stoer", "bulirsch_stoer", problem,
                     [](real tol) { return odeint::bulirsch_stoer<state, real>(tol, tol); }),
          controlled("runge_kutta_fehlberg78, controlled", "fehlberg78 controlled", problem,
                     [](real tol) { return odeint::make_controlled(tol, tol, rk78()); }),
          fixed("runge_kutta_fehlberg78, fixed", "fehlberg78 fixed", problem, rk78())};
}

/// gex on position_verlet, with each of the given orders of mpe.
template <unsigned... Orders, class Problem, class Executor>
std::vector<contender> gex_mpe(const std::string& label, const Problem& problem,
                               Executor executor) {
  using coor = typename Problem::coor;
  using base = gex::position_verlet<coor, coor, typename Problem::real>;
  using stepper = gex::generalized_extrapolation<base, gex::method_table, Executor>;
  return {on_pair("gex mpe<" + std::to_string(Orders) + ">, " + label, "gex " + label, problem,
                  stepper(gex::methods::mpe<Orders>::table(), executor))...};
}

template <class... Lists>
std::vector<contender> all_of(const Lists&... lists) {
  std::vector<contender> all;
  (all.insert(all.end(), lists.begin(), lists.end()), ...);
  return all;
}

} // namespace harness

#endif
