// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#include "random/drive.hpp"

#include <gex/external/eigen.hpp>

#include <boost/numeric/odeint/stepper/generation.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_dopri5.hpp>

namespace random_problems {

void dopri5(const problem& p, driver how, const observer& observe) {
  drive(odeint::runge_kutta_dopri5<state>(), p.f, p.start, p, how, observe);
}

void explicit_steps(const problem& p, driver how, const observer& observe) {
  drive(gex::explicit_extrapolation<state>(), p.f, p.start, p, how, observe);
}

void automatic_steps(const problem& p, driver how, const observer& observe) {
  drive(gex::automatic_extrapolation<state>(), p.f, p.start, p, how, observe);
}

void stiff_steps(const problem& p, driver how, const observer& observe) {
  drive(gex::stiff_extrapolation<state>(), p.f, p.start, p, how, observe);
}

} // namespace random_problems
