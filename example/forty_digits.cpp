// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// One Kepler orbit to 40 digits.

#include <gex/gex.hpp>

#include <boost/math/constants/constants.hpp>
#include <boost/multiprecision/cpp_bin_float.hpp>

#include <array>
#include <iomanip>
#include <iostream>

int main() {
  //[digits
  using real = boost::multiprecision::cpp_bin_float_50;
  using coor = std::array<real, 2>;
  const auto gravity = [](const coor& q, coor& a) {
    const real r2 = q[0] * q[0] + q[1] * q[1], r3 = r2 * sqrt(r2);
    a = {-q[0] / r3, -q[1] / r3};
  };
  gex::generalized_extrapolation<gex::position_verlet<coor, coor, real>, gex::methods::mpe<40>>
      stepper;

  std::pair<coor, coor> x({0.75, 0}, {0, sqrt(real(5) / 3)});
  const real dt = boost::math::constants::two_pi<real>() / 40;
  boost::numeric::odeint::integrate_n_steps(stepper, gravity, x, real(0), dt, 40);
  //]

  const real error = hypot(x.first[0] - 0.75, x.first[1]);
  std::cout << std::setprecision(45) << "q[0]  " << x.first[0] << std::setprecision(3) << "\nerror "
            << error << '\n';
  return error < 1e-40 ? 0 : 1;
}
