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

  // The problem as x' = f(x), with x = (q, v).
  std::size_t size() const { return 2 * q.size(); }
  state start() const { return problems::joined(q, v); }
  auto system() const { return problems::first_order{std::cref(force)}; }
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
            auto x = problem.start();
            const int n = steps_at(level);
            odeint::integrate_n_steps(stepper, problem.system(), x, real(0),
                                      real(problem.t_end / n), n);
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
            auto x = problem.start();
            // Near rounding, a stepper may crawl for ever.
            const auto give_up = [steps = 0](const auto&, const auto&) mutable {
              if (++steps > 200000) throw std::runtime_error("too many steps");
            };
            odeint::integrate_adaptive(make(tolerance), problem.system(), x, real(0), problem.t_end,
                                       real(problem.t_end / 1000), give_up);
            return problem.error(x);
          }};
}

/// Odeint's algebra, with a norm that also takes float128.
template <class State, class Real>
struct algebra_with_norm : odeint::algebra_dispatcher<State>::algebra_type {
  static Real norm_inf(const State& x) {
    Real norm = 0;
    for (const auto& e : x) norm = std::max(norm, gex::detail::magnitude<Real>(e));
    return norm;
  }
};

template <class Problem>
std::vector<contender> odeint_peers(const Problem& problem) {
  using state = typename Problem::state;
  using real = typename Problem::real;
  using algebra = algebra_with_norm<state, real>;
  using rk78 = odeint::runge_kutta_fehlberg78<state, real, state, real, algebra>;
  using bulirsch_stoer = odeint::bulirsch_stoer<state, real, state, real, algebra>;
  return {controlled("controlled", "bulirsch_stoer", problem,
                     [](real tol) { return bulirsch_stoer(tol, tol); }),
          controlled("controlled", "fehlberg78", problem,
                     [](real tol) { return odeint::make_controlled(tol, tol, rk78()); }),
          fixed("fixed", "fehlberg78", problem, rk78())};
}

inline std::string mpe_name(unsigned order) {
  return "mpe<" + std::to_string(order) + ">";
}

inline gex::method_table mpe_table(unsigned order) {
  return gex::detail::mpe_table<gex::methods::harmonic>(order, 2);
}

/// gex on position_verlet, with each of the given orders of mpe.
template <class Executor, class Problem>
std::vector<contender> gex_mpe(const std::string& label, const Problem& problem,
                               const std::vector<unsigned>& orders) {
  using coor = typename Problem::coor;
  using base = gex::position_verlet<coor, coor, typename Problem::real>;
  using stepper = gex::generalized_extrapolation<base, gex::method_table, Executor>;
  std::vector<contender> all;
  all.reserve(orders.size() + 1);
  for (const unsigned order : orders)
    all.push_back(on_pair(mpe_name(order), "gex " + label, problem, stepper(mpe_table(order))));
  if (std::is_same_v<typename Problem::real, double> && orders.back() >= 16)
    all.push_back(on_pair("mpe16_quiet", "gex " + label, problem,
                          stepper(gex::methods::mpe16_quiet::table())));
  return all;
}

template <class... Lists>
std::vector<contender> together(const Lists&... lists) {
  std::vector<contender> all;
  (all.insert(all.end(), lists.begin(), lists.end()), ...);
  return all;
}

} // namespace harness

#endif
