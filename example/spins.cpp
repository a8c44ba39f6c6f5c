// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// A ring of classical spins, S_i' = S_i x (S_i-1 + S_i+1), by a splitting into even and odd sites.
// Each flow is a rotation and keeps |S_i| = 1. The weighted sum does not, so it is projected.

#include <gex/external/eigen_states.hpp>
#include <gex/gex.hpp>

#include <Eigen/Geometry>

#include <cmath>
#include <iostream>

int main() {
  using ring = Eigen::Matrix3Xd;
  constexpr int n = 16;
  const double k = std::acos(-1.0) / 4, tilt = 0.6;
  const auto spin_wave = [&](double t) { // An exact solution.
    ring s(3, n);
    for (int i = 0; i < n; ++i) {
      const double phase = k * i - 2 * std::cos(tilt) * (1 - std::cos(k)) * t;
      s.col(i) << std::sin(tilt) * std::cos(phase), std::sin(tilt) * std::sin(phase),
          std::cos(tilt);
    }
    return s;
  };

  //[spins
  const auto turn = [](int parity) {
    return [parity](ring& s, double /*t*/, double h) {
      for (int i = parity; i < n; i += 2) {
        const Eigen::Vector3d field = s.col((i + n - 1) % n) + s.col((i + 1) % n);
        s.col(i) = Eigen::AngleAxisd(-h * field.norm(), field.normalized()) * s.col(i);
      }
    };
  };
  gex::generalized_extrapolation<gex::strang_splitting<ring>, gex::methods::mpe<8>> stepper;
  stepper.set_projection([](ring& s, double /*t*/) { s.colwise().normalize(); });

  ring s = spin_wave(0);
  boost::numeric::odeint::integrate_n_steps(stepper, gex::flows(gex::exact_flow(turn(0)), turn(1)),
                                            s, 0.0, 0.25, 40);
  //]

  const double error = (s - spin_wave(10)).cwiseAbs().maxCoeff(),
               defect = (s.colwise().norm().array() - 1).abs().maxCoeff();
  std::cout << "error " << error << ", lengths off by " << defect << '\n';
  return error < 1e-7 && defect < 5e-16 ? 0 : 1;
}
