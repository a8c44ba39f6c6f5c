// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// A Kepler orbit that is held at its energy. Without that the period drifts, and the error grows as
// the square of the time. With it the error grows as the time.

#include <gex/gex.hpp>

#include <array>
#include <cmath>
#include <iostream>

int main() {
  namespace odeint = boost::numeric::odeint;
  using coor = std::array<double, 2>;
  using orbit = std::pair<coor, coor>;
  const std::function<void(const coor&, coor&)> gravity = [](const coor& q, coor& a) {
    const double r2 = q[0] * q[0] + q[1] * q[1], r3 = r2 * std::sqrt(r2);
    a = {-q[0] / r3, -q[1] / r3};
  };
  const double period = 2 * std::acos(-1.0), energy = -0.5;

  //[energy
  // One step of Newton's method along the gradient of the energy. What it leaves is the square of
  // the error of a step.
  const auto hold_energy = [&](orbit& x, double /*t*/) {
    auto& [q, p] = x;
    const double r = std::hypot(q[0], q[1]), p2 = p[0] * p[0] + p[1] * p[1];
    const double share = (p2 / 2 - 1 / r - energy) / (p2 + 1 / (r * r * r * r));
    for (int i = 0; i < 2; ++i) q[i] -= share * q[i] / (r * r * r), p[i] -= share * p[i];
  };
  auto free = odeint::make_controlled(1e-8, 1e-8, gex::verlet_extrapolation<coor>()), held = free;
  held.set_projection(hold_energy);
  //]

  const auto error = [&](const auto& stepper, double orbits) {
    orbit x{{0.5, 0}, {0, std::sqrt(3.0)}};
    odeint::integrate_adaptive(stepper, gravity, x, 0.0, orbits * period, 0.1);
    return std::hypot(x.first[0] - 0.5, x.first[1]);
  };
  double gain = 0;
  for (const double orbits : {10, 100, 1000}) {
    const double without = error(free, orbits), with = error(held, orbits);
    std::cout << orbits << " orbits: error " << without << " free, " << with << " held\n";
    gain = without / with;
  }
  return gain > 100 ? 0 : 1;
}
