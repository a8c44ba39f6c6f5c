// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#include "random/drive.hpp"

#include <gex/external/eigen.hpp>

#include <boost/numeric/odeint/stepper/generation.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_dopri5.hpp>

namespace random_problems {

namespace {

auto with_mass(const problem& p) {
  Eigen::VectorXd diagonal = Eigen::VectorXd::Ones(Eigen::Index(p.start.size()));
  diagonal.tail(Eigen::Index(p.algebraic)).setZero();
  return gex::with_mass_matrix(diagonal.asDiagonal(), p.f);
}

} // namespace

void dopri5(const problem& p, driver how, const observer& observe) {
  drive(odeint::runge_kutta_dopri5<state>(), p.f, p.start, p, how, observe);
}

void explicit_steps(const problem& p, driver how, const observer& observe) {
  drive(gex::explicit_extrapolation<state>(), p.f, p.start, p, how, observe);
}

void automatic_steps(const problem& p, driver how, const observer& observe) {
  if (p.algebraic > 0) return stiff_steps(p, how, observe); // Its steps would be the same.
  drive(gex::automatic_extrapolation<state>(), p.f, p.start, p, how, observe);
}

void stiff_steps(const problem& p, driver how, const observer& observe) {
  if (p.algebraic > 0)
    drive(gex::stiff_extrapolation<state>(), with_mass(p), p.start, p, how, observe);
  else
    drive(gex::stiff_extrapolation<state>(), p.f, p.start, p, how, observe);
}

void forgetful_steps(const problem& p, driver how, const observer& observe) {
  const auto unused = odeint::make_controlled(p.scale * p.tolerance, p.tolerance,
                                              gex::stiff_extrapolation<state>());
  state x = p.start;
  double t = 0, dt = p.first_step;
  for (const double end : how == driver::steps ? std::vector{0.0, p.end} : output_times(p)) {
    while (end - t > 1e-15 * end) {
      auto stepper = unused;
      dt = std::min(dt, end - t);
      const auto result = p.algebraic > 0 ? stepper.try_step(with_mass(p), x, t, dt)
                                          : stepper.try_step(p.f, x, t, dt);
      if (result == odeint::success && how == driver::steps) observe(x, t);
    }
    observe(x, t);
  }
}

} // namespace random_problems
