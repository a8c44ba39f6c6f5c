// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_TEST_PROBLEMS_TRANSCENDENTAL_HPP
#define GEX_TEST_PROBLEMS_TRANSCENDENTAL_HPP

#include "problems/ordinary.hpp"

// Problems whose time goes to the math library, in the form of those in ordinary.hpp. The starts
// and the intervals are ours.

namespace problems {

/// Morris and Lecar, Biophys. J. 35 (1981), with the Hopf parameters of Ermentrout and Terman,
/// Mathematical Foundations of Neuroscience (2010), table 3.1. It spikes.
template <class Real = double>
struct morris_lecar {
  using state = std::array<Real, 2>;
  static constexpr const char* name = "morris_lecar";
  static constexpr double t_end = 300;
  static state start() { return {-20, 0.125}; }

  void operator()(const state& x, state& dxdt, Real /*t*/) const {
    const Real v = x[0], w = x[1];
    const Real calcium = (1 + std::tanh((v + 1.2) / 18)) / 2;
    const Real potassium = (1 + std::tanh((v - 2) / 30)) / 2;
    dxdt[0] = (100 - 2 * (v + 60) - 4.4 * calcium * (v - 120) - 8 * w * (v + 84)) / 20;
    dxdt[1] = 0.04 * (potassium - w) * std::cosh((v - 2) / 60);
  }
};

/// Two equal rods with equal masses at their ends, in angles and their rates. Chaotic.
template <class Real = double>
struct double_pendulum {
  using state = std::array<Real, 4>;
  static constexpr const char* name = "double_pendulum";
  static constexpr double t_end = 10;
  static state start() { return {2, 1, 0, 0}; }

  void operator()(const state& x, state& dxdt, Real /*t*/) const {
    const Real s = std::sin(x[0] - x[1]), c = std::cos(x[0] - x[1]);
    const Real upper = -x[3] * x[3] * s - 2 * std::sin(x[0]);
    const Real lower = x[2] * x[2] * s - std::sin(x[1]);
    dxdt[0] = x[2];
    dxdt[1] = x[3];
    dxdt[2] = (upper - c * lower) / (2 - c * c);
    dxdt[3] = (2 * lower - c * upper) / (2 - c * c);
  }
};

/// Elowitz and Leibler, Nature 403 (2000): three mRNAs, then their proteins. The Hill coefficient
/// is no integer, so that only `pow` can raise to it.
template <class Real = double>
struct repressilator {
  using state = std::array<Real, 6>;
  static constexpr const char* name = "repressilator";
  static constexpr double t_end = 40;
  static state start() { return {0, 0, 0, 2, 1, 3}; }

  void operator()(const state& x, state& dxdt, Real /*t*/) const {
    for (std::size_t i = 0; i < 3; ++i) {
      dxdt[i] = 216 / (1 + std::pow(x[3 + (i + 2) % 3], hill)) + 0.216 - x[i];
      dxdt[3 + i] = 0.2 * (x[i] - x[3 + i]);
    }
  }

  double hill = 2.1;
};

/// Hodgkin and Huxley, J. Physiol. 117 (1952), with the rest at -65 mV and a current of 10.
template <class Real = double>
struct hodgkin_huxley {
  using state = std::array<Real, 4>;
  static constexpr const char* name = "hodgkin_huxley";
  static constexpr double t_end = 30;
  static state start() { return {-65, 0.05, 0.6, 0.32}; }

  void operator()(const state& x, state& dxdt, Real /*t*/) const {
    const auto [v, m, h, n] = x;
    dxdt[0] = 10 - 120 * std::pow(m, 3) * h * (v - 50) - 36 * std::pow(n, 4) * (v + 77) -
              0.3 * (v + 54.387);
    dxdt[1] =
        (1 - m) * -0.1 * (v + 40) / std::expm1(-(v + 40) / 10) - m * 4 * std::exp(-(v + 65) / 18);
    dxdt[2] = (1 - h) * 0.07 * std::exp(-(v + 65) / 20) - h / (1 + std::exp(-(v + 35) / 10));
    dxdt[3] = (1 - n) * -0.01 * (v + 55) / std::expm1(-(v + 55) / 10) -
              n * 0.125 * std::exp(-(v + 65) / 80);
  }
};

/// FitzHugh, Biophys. J. 1 (1961). The base of the power changes its sign.
template <class Real = double>
struct fitzhugh_nagumo {
  using state = std::array<Real, 2>;
  static constexpr const char* name = "fitzhugh_nagumo";
  static constexpr double t_end = 100;
  static state start() { return {-1, 1}; }

  void operator()(const state& x, state& dxdt, Real /*t*/) const {
    dxdt[0] = x[0] - std::pow(x[0], 3) / 3 - x[1] + 0.5;
    dxdt[1] = 0.08 * (x[0] + 0.7 - 0.8 * x[1]);
  }
};

/// x'' = -x^n, with an exponent that the compiler does not know.
template <class Real = double>
struct anharmonic {
  using state = std::array<Real, 2>;
  static constexpr const char* name = "anharmonic";
  static constexpr double t_end = 20;
  static state start() { return {1, 0}; }

  void operator()(const state& x, state& dxdt, Real /*t*/) const {
    dxdt[0] = x[1];
    dxdt[1] = -std::pow(x[0], n);
  }

  int n = 5;
};

/// Toda, J. Phys. Soc. Japan 22 (1967): a ring of four particles, then their momenta.
template <class Real = double>
struct toda {
  using state = std::array<Real, 8>;
  static constexpr const char* name = "toda";
  static constexpr double t_end = 20;
  static state start() { return {0, 0, 0, 0, 1, -1, 0.5, -0.5}; }

  void operator()(const state& x, state& dxdt, Real /*t*/) const {
    std::array<Real, 4> spring;
    for (std::size_t i = 0; i < 4; ++i) spring[i] = std::exp(x[i] - x[(i + 1) % 4]);
    for (std::size_t i = 0; i < 4; ++i) {
      dxdt[i] = x[4 + i];
      dxdt[4 + i] = spring[(i + 3) % 4] - spring[i];
    }
  }
};

/// A ring of 24 phase oscillators, each drawn to its two neighbours.
template <class Real = double>
struct phase_ring {
  static constexpr std::size_t size = 24;
  using state = std::array<Real, size>;
  static constexpr const char* name = "phase_ring";
  static constexpr double t_end = 10;
  static state start() {
    state x;
    for (std::size_t i = 0; i < size; ++i) x[i] = static_cast<Real>(i * i % 7);
    return x;
  }

  void operator()(const state& x, state& dxdt, Real /*t*/) const {
    for (std::size_t i = 0; i < size; ++i)
      dxdt[i] = static_cast<Real>(i) / 8 + std::sin(x[(i + 1) % size] - x[i]) +
                std::sin(x[(i + size - 1) % size] - x[i]);
  }
};

/// A projectile in an exponential atmosphere, whose thrust turns with its path and ends at t = 5.
template <class Real = double>
struct rocket {
  using state = std::array<Real, 4>;
  static constexpr const char* name = "rocket";
  static constexpr double t_end = 10;
  static state start() { return {0, 0, 10, 60}; }

  void operator()(const state& x, state& dxdt, Real t) const {
    const Real drag = 0.001 * std::exp(-x[1] / 8000) * std::hypot(x[2], x[3]);
    const Real heading = std::atan2(x[3], x[2]);
    const Real thrust = t < 5 ? 20 * std::pow(1 - t / 5, 8) : 0;
    dxdt[0] = x[2];
    dxdt[1] = x[3];
    dxdt[2] = thrust * std::cos(heading) - drag * x[2];
    dxdt[3] = thrust * std::sin(heading) - drag * x[3] - 9.81;
  }
};

template <class Real = double>
using transcendental_problems =
    std::tuple<duffing<Real>, driven_pendulum<Real>, kuramoto<Real>, morris_lecar<Real>,
               double_pendulum<Real>, repressilator<Real>, hodgkin_huxley<Real>,
               fitzhugh_nagumo<Real>, anharmonic<Real>, toda<Real>, phase_ring<Real>, rocket<Real>>;

} // namespace problems

#endif
