// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Fisher's equation, u_t = u_xx + u (1 - u), on a ring. Every splitting above order 2 with real
// coefficients has a negative substep, in which diffusion blows up. mpe has none.

#include <gex/external/eigen.hpp>

#include <unsupported/Eigen/FFT>

#include <iostream>
#include <vector>

namespace odeint = boost::numeric::odeint;
using field = std::vector<double>;

constexpr std::size_t n = 128;
constexpr double dx = 0.125, pi = 3.141592653589793;

void reaction(field& u, double /*t*/, double h) {
  for (double& e : u) e /= e + (1 - e) * std::exp(-h);
}

/// Solves the three-point Laplacian exactly.
void diffusion(field& u, double /*t*/, double h) {
  static Eigen::FFT<double> fft;
  std::vector<std::complex<double>> modes;
  fft.fwd(modes, u);
  for (std::size_t j = 0; j < n; ++j)
    modes[j] *= std::exp(-h * std::pow(2 * std::sin(pi * double(j) / n) / dx, 2));
  fft.inv(u, modes);
}

void both(const field& u, field& dudt, double /*t*/) {
  for (std::size_t j = 0; j < n; ++j)
    dudt[j] = (u[(j + 1) % n] - 2 * u[j] + u[(j + n - 1) % n]) / (dx * dx) + u[j] * (1 - u[j]);
}

int main() {
  field start(n);
  for (std::size_t j = 0; j < n; ++j) start[j] = 0.5 * std::pow(std::sin(pi * double(j) / n), 8);
  field reference = start;
  odeint::integrate_n_steps(odeint::runge_kutta_fehlberg78<field>(), both, reference, 0.0, 0.005,
                            800);
  const auto error_of = [&](const field& u) {
    double squares = 0;
    for (std::size_t j = 0; j < n; ++j) squares += std::pow(u[j] - reference[j], 2);
    return std::sqrt(squares / n);
  };

  field u = start;
  //[diffusion
  using base = gex::strang_splitting<field>;
  gex::generalized_extrapolation<base, gex::methods::mpe<8>> stepper;
  odeint::integrate_n_steps(stepper, gex::flows(reaction, gex::forward_only(diffusion)), u, 0.0,
                            0.25, 16);
  //]
  std::cout << "mpe<8>: error " << error_of(u) << '\n';

  // Yoshida's splitting of order 4. With gex::forward_only, it would be refused.
  const double a = 1 / (2 - std::cbrt(2.0));
  field v = start;
  bool blows_up = true;
  try {
    for (int step = 0; step < 16; ++step)
      for (const double part : {a, 1 - 2 * a, a})
        base().do_step(gex::flows(reaction, diffusion), v, 0.0, 0.25 * part);
    blows_up = error_of(v) > 1e-2;
    std::cout << "Yoshida: error " << error_of(v) << '\n';
  } catch (const gex::non_finite_result& e) {
    std::cout << "Yoshida: " << e.what() << '\n';
  }
  return error_of(u) < 1e-8 && blows_up ? 0 : 1;
}
