// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// The ground state of a condensate, by steps in imaginary time:
//
//     u_t = u_xx / 2 - V u - g u^3 / N,   N = integral of u^2
//
// With the division by N, each flow commutes with scaling, so that the norm may fall in a step and
// be put back after it. In the well V = -(1 + g / 2) sech^2 x, the ground state is sech x / sqrt 2.

#include <gex/external/eigen_states.hpp>
#include <gex/gex.hpp>

#include <unsupported/Eigen/FFT>

#include <cmath>
#include <iostream>

int main() {
  using wave = Eigen::VectorXd;
  constexpr int n = 256;
  constexpr double g = 2, length = 48, dx = length / n;
  Eigen::ArrayXd x(n), k(n);
  for (int j = 0; j < n; ++j) {
    x[j] = dx * j - length / 2;
    k[j] = 2 * std::acos(-1.0) / length * (2 * j < n ? j : j - n);
  }
  const Eigen::ArrayXd potential = -(1 + g / 2) / x.cosh().square();

  Eigen::FFT<double> fft;
  Eigen::VectorXcd spectrum;
  const auto kinetic = [&](wave& u, double /*t*/, double h) {
    fft.fwd(spectrum, u);
    spectrum.array() *= (-h / 2 * k.square()).exp();
    fft.inv(u, spectrum);
  };
  const auto well = [&](wave& u, double /*t*/, double h) { u.array() *= (-h * potential).exp(); };

  //[condensate
  // u^2 becomes u^2 / (1 + 2 g s u^2), where ds/dt = 1 / N. Newton's method finds s for t = h.
  const auto repulsion = [&](wave& u, double /*t*/, double h) {
    const Eigen::ArrayXd density = u.array().square();
    double s = 0;
    for (int round = 0; round < 6; ++round) {
      const Eigen::ArrayXd loss = 2 * g * s * density;
      s += (h / dx - loss.log1p().sum() / (2 * g)) / (density / (1 + loss)).sum();
    }
    u.array() /= (1 + 2 * g * s * density).sqrt();
  };
  gex::generalized_extrapolation<gex::strang_splitting<wave>, gex::methods::mpe<8>> stepper;
  const auto normalize = [&](wave& u, double /*t*/) { u /= std::sqrt(dx) * u.norm(); };
  stepper.set_projection(normalize);

  const auto relaxed = [&](auto third, double dt) {
    wave u = (-x.square()).exp();
    boost::numeric::odeint::integrate_const(
        stepper, gex::flows(gex::forward_only(kinetic), well, third), u, 0.0, 40.0, dt);
    return u;
  };
  //]

  using flow = std::function<void(wave&, double, double)>;
  const flow ignoring = [](wave& u, double /*t*/, double h) {
    u.array() /= (1 + 2 * g * h * u.array().square()).sqrt();
  };
  const flow normalizing = [&](wave& u, double t, double h) {
    normalize(u, t), ignoring(u, t, h), normalize(u, t);
  };
  const auto error = [&](const flow& third, double dt) {
    return (relaxed(third, dt).array() - std::sqrt(0.5) / x.cosh()).abs().maxCoeff();
  };
  double last = 1;
  for (const double dt : {0.5, 0.25, 0.125}) {
    last = error(repulsion, dt);
    std::cout << "dt " << dt << ": error " << last << "; normalizing in the flow "
              << error(normalizing, dt) << ", ignoring the norm " << error(ignoring, dt) << '\n';
  }
  return last < 1e-8 ? 0 : 1;
}
