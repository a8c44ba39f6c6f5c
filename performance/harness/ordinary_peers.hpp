// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_PERFORMANCE_HARNESS_ORDINARY_PEERS_HPP
#define GEX_PERFORMANCE_HARNESS_ORDINARY_PEERS_HPP

#include "harness/dop853.hpp"
#include "harness/ordinary.hpp"

#include <boost/numeric/odeint.hpp>

namespace harness {

namespace odeint = boost::numeric::odeint;

template <class Problem>
BOOST_NOINLINE void solve_by_dop853(const Problem& problem, double tolerance,
                                    const std::vector<double>& times, recorder record) {
  dop853<Problem>(problem, problem.start()).integrate(times, tolerance, first_step(times), record);
}

template <class Problem>
solver dop853_solver(Problem problem) {
  return {"DOP853", [problem](double tolerance, const auto& times, recorder record) {
            solve_by_dop853(problem, tolerance, times, record);
          }};
}

/// The true states at `times`, to about 1e-14, from the problem in `long double`.
template <class Problem>
trajectory wide_states(const Problem& wide, const std::vector<double>& times) {
  static_assert(std::numeric_limits<long double>::digits10 >= 18,
                "the reference needs a long double that is wider than double");
  trajectory states(times.size() * wide.start().size());
  solve_by_dop853(wide, 1e-18, times, recorder{states.data()});
  return states;
}

template <template <class> class Problem>
trajectory exact_states(Problem<double> /*problem*/, const std::vector<double>& times) {
  return wide_states(Problem<long double>(), times);
}

/// `make(tolerance)` gives a stepper with dense output.
template <class Problem, class Make>
solver interpolating(std::string name, Problem problem, Make make) {
  return {std::move(name), [problem, make](double tolerance, const auto& times, recorder record) {
            auto stepper = make(tolerance);
            auto x = problem.start();
            odeint::integrate_times(std::ref(stepper), problem, x, times.begin(), times.end(),
                                    first_step(times), record);
          }};
}

/// `make(tolerance)` gives a controlled stepper, which has to land on each output. With
/// `integrate_times` it goes on with its last step. Otherwise it tries to cover each interval at
/// once, as under `integrate_const`. Either may be the faster.
template <class Problem, class Make>
solver landing(std::string name, Problem problem, Make make, bool by_times) {
  return {std::move(name),
          [problem, make, by_times](double tolerance, const auto& times, recorder record) {
            auto stepper = make(tolerance);
            auto x = problem.start();
            if (by_times) {
              odeint::integrate_times(std::ref(stepper), problem, x, times.begin(), times.end(),
                                      first_step(times), record);
              return;
            }
            record(x, 0.0);
            for (std::size_t i = 1; i < times.size(); ++i) {
              const double dt = times.size() == 2 ? first_step(times) : 1.01 * times[1];
              odeint::integrate_adaptive(std::ref(stepper), problem, x, times[i - 1], times[i], dt);
              record(x, times[i]);
            }
          }};
}

template <class State>
auto dense_dopri5(double tolerance) {
  return odeint::make_dense_output(tolerance, tolerance, odeint::runge_kutta_dopri5<State>());
}

/// What a user of Odeint has for a non-stiff problem.
template <class Problem>
std::vector<solver> odeint_solvers(Problem problem) {
  using state = typename Problem::state;
  const auto fehlberg = [](double tol) {
    return odeint::make_controlled(tol, tol, odeint::runge_kutta_fehlberg78<state>());
  };
  const auto bulirsch_stoer = [](double tol) { return odeint::bulirsch_stoer<state>(tol, tol); };
  std::vector all{interpolating("dopri5", problem, dense_dopri5<state>)};
  for (const bool choice : {false, true}) {
    all.push_back(landing("fehlberg78", problem, fehlberg, choice));
    all.push_back(landing("bulirsch_stoer", problem, bulirsch_stoer, choice));
    all.push_back(interpolating(
        "bulirsch_stoer_dense_out", problem, [control_interpolation = choice](double tol) {
          return odeint::bulirsch_stoer_dense_out<state>(tol, tol, 1, 1, 0, control_interpolation);
        }));
  }
  return all;
}

} // namespace harness

#endif
