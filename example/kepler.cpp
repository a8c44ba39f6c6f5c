// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

//[kepler
#include <gex/external/tbb.hpp>

#include <cmath>
#include <iostream>
#include <vector>

int main() {
  using vec = std::vector<double>;
  auto gravity = [](const vec& q, vec& a) {
    const double r3 = std::pow(q[0] * q[0] + q[1] * q[1], 1.5);
    a[0] = -q[0] / r3;
    a[1] = -q[1] / r3;
  };
  gex::generalized_extrapolation<gex::position_verlet<vec>, gex::methods::mpe<16>, gex::tbb_tasks>
      stepper;

  vec q{0.75, 0}, p{0, std::sqrt(5.0 / 3)}; // ten orbits, of 16 steps each
  boost::numeric::odeint::integrate_n_steps(
      stepper, gravity, std::make_pair(std::ref(q), std::ref(p)), 0.0, std::acos(-1.0) / 8, 160);

  const double error = std::hypot(q[0] - 0.75, q[1]);
  std::cout << "error " << error << '\n';
  return error < 1e-10 ? 0 : 1;
}
//]
