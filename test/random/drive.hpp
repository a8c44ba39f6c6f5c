// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_TEST_RANDOM_DRIVE_HPP
#define GEX_TEST_RANDOM_DRIVE_HPP

#include "random/solvers.hpp"

#include <gex/gex.hpp>

#include <boost/numeric/odeint/integrate/integrate_adaptive.hpp>
#include <boost/numeric/odeint/integrate/integrate_times.hpp>

namespace random_problems {

namespace odeint = boost::numeric::odeint;

/// What a user's program would do.
template <class Stepper, class System, class State, class Observer>
void drive(const Stepper& stepper, const System& system, State x, const problem& p, driver how,
           const Observer& observe) {
  const auto controlled = odeint::make_controlled(p.scale * p.tolerance, p.tolerance, stepper);
  const std::vector<double> times = output_times(p);
  if (how == driver::steps)
    odeint::integrate_adaptive(controlled, system, x, 0.0, p.end, p.first_step, observe);
  else if (how == driver::outputs)
    odeint::integrate_times(controlled, system, x, times, p.first_step, observe);
  else
    odeint::integrate_times(odeint::make_dense_output(p.scale * p.tolerance, p.tolerance, stepper),
                            system, x, times, p.first_step, observe);
}

} // namespace random_problems

#endif
