// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Ten Kepler orbits at order 16, from a Verlet step of order 2.

#include <gex/external/tbb.hpp>

#include <cmath>
#include <iostream>
#include <vector>

namespace odeint = boost::numeric::odeint;

int main() {
  //[kepler
  using vec = std::vector<double>;
  using base = gex::position_verlet<vec>; // a symmetric stepper of order 2, or your own
  using method = gex::methods::mpe<16>;   // eight compositions of it give order 16
  gex::generalized_extrapolation<base, method, gex::tbb_tasks> stepper;

  const auto gravity = [](const vec& q, vec& a) {
    const double r3 = std::pow(std::hypot(q[0], q[1]), 3);
    a[0] = -q[0] / r3, a[1] = -q[1] / r3;
  };
  std::pair<vec, vec> x{{0.75, 0}, {0, std::sqrt(5.0 / 3)}};                     // q and p
  odeint::integrate_n_steps(stepper, gravity, x, 0.0, std::acos(-1.0) / 8, 160); // ten orbits
  //]

  const double error = std::hypot(x.first[0] - 0.75, x.first[1]);
  std::cout << "error " << error << '\n';
  return error < 1e-10 ? 0 : 1;
}
