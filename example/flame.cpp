// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// A ball of flame grows slowly, flares up at about t = 10,000, and is stiff from then on.

#include <gex/external/eigen.hpp>

#include <cmath>
#include <iostream>

namespace odeint = boost::numeric::odeint;

int main() {
  //[automatic
  const auto flame = [](double x, double& dxdt, double /*t*/) { dxdt = x * x * (1 - x); };
  auto stepper = odeint::make_controlled(1e-12, 1e-8, gex::automatic_extrapolation<double>());

  double x = 1e-4;
  odeint::integrate_adaptive(std::ref(stepper), flame, x, 0.0, 2e4, 1.0);
  const gex::step_statistics& counts = stepper.statistics();
  std::cout << counts.explicit_steps << " explicit and " << counts.stiff_steps << " stiff steps\n";
  //]
  return std::abs(x - 1) < 1e-8 && counts.turns == 1 && counts.accepted < 100 ? 0 : 1;
}
