// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_PERFORMANCE_HARNESS_PROBLEMS_HPP
#define GEX_PERFORMANCE_HARNESS_PROBLEMS_HPP

#include "harness/contenders.hpp"
#include "problems/kepler.hpp"
#include "problems/n_body.hpp"

namespace harness {

/// Ten orbits.
template <class Real>
auto kepler_orbits(Real eccentricity) {
  using std::acos;
  const problems::kepler<Real> force{eccentricity};
  const auto [q, v] = force.start();
  return second_order_problem{force, q, v, Real(20 * acos(Real(-1))), [end = q](const auto& x) {
                                return problems::max_difference(x, end);
                              }};
}

inline auto outer_solar_system() {
  using system = problems::outer_solar_system;
  return second_order_problem{
      system::force, system::q, system::v, system::t_end,
      [](const auto& q) { return problems::max_difference(q, system::q_end); }};
}

/// A problem whose reference solution comes from Odeint's Fehlberg stepper with `steps` steps.
template <class Force>
auto with_reference(const Force& force, const std::vector<double>& q, const std::vector<double>& v,
                    double t_end, int steps) {
  auto end = problems::joined(q, v);
  odeint::integrate_n_steps(odeint::runge_kutta_fehlberg78<std::vector<double>>(),
                            problems::first_order{std::cref(force)}, end, 0.0, t_end / steps,
                            steps);
  end.resize(q.size());
  return second_order_problem{force, q, v, t_end,
                              [end](const auto& x) { return problems::max_difference(x, end); }};
}

inline auto disc() {
  const problems::disc bodies(256);
  return with_reference(bodies.force, bodies.q, bodies.v, 20.0, 500);
}

inline auto cluster() {
  const problems::cluster bodies(256);
  return with_reference(bodies.force, bodies.q, bodies.v, 2.0, 300);
}

} // namespace harness

#endif
