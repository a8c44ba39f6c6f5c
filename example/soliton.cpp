// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// A moving soliton of the nonlinear Schrödinger equation, i u_t + u_xx / 2 + |u|^2 u = 0, by the
// split-step Fourier method on Eigen vectors, with threads.

#include <gex/external/eigen.hpp>
#include <gex/external/tbb.hpp>

#include <unsupported/Eigen/FFT>

#include <complex>
#include <iostream>

using wave = Eigen::VectorXcd;

int main() {
  constexpr int n = 512;
  constexpr std::complex<double> i(0, 1);
  const double length = 64, pi = std::acos(-1.0);
  Eigen::ArrayXd x(n), k(n);
  for (int j = 0; j < n; ++j) {
    x[j] = length * (double(j) / n - 0.5);
    k[j] = 2 * pi / length * (2 * j < n ? j : j - n);
  }
  const auto exact = [&](double t) -> wave { return (i * x).exp() / (x - t).cosh(); };

  //[soliton
  const auto nonlinear = [&](wave& u, double /*t*/, double h) {
    u.array() *= (i * h * u.array().abs2()).exp();
  };
  const auto dispersion = [&](wave& u, double /*t*/, double h) {
    thread_local Eigen::FFT<double> fft; // Flows run on several threads at once.
    thread_local wave spectrum;
    fft.fwd(spectrum, u);
    spectrum.array() *= (-0.5 * i * h * k.square()).exp();
    fft.inv(u, spectrum);
  };
  gex::generalized_extrapolation<gex::strang_splitting<wave>, gex::methods::mpe<8>, gex::tbb_tasks>
      stepper;

  wave u = exact(0);
  boost::numeric::odeint::integrate_n_steps(
      stepper, gex::flows(gex::exact_flow(nonlinear), dispersion), u, 0.0, 0.025, 80);
  //]

  const double error = (u - exact(2)).cwiseAbs().maxCoeff();
  std::cout << "error " << error << '\n';
  return error < 1e-9 ? 0 : 1;
}
