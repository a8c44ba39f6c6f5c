// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// A moving soliton of i u_t = -u_xx / 2 - |u|^2 u, on FFTW.

#include "benchmark/cases.hpp"
#include "harness/peers.hpp"
#include "harness/report.hpp"

#include <gex/external/tbb.hpp>

#include <fftw3.h>

#include <complex>
#include <unordered_map>

namespace {

using namespace harness;
using complex = std::complex<double>;
using wave = std::vector<complex>;

constexpr std::size_t points = 512;
constexpr double box = 64;

complex times(complex a, complex b) { // operator* checks for NaN, and does not vectorize.
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

double kinetic_energy(std::size_t mode) {
  const double k = 2 * M_PI / box * double(std::min(mode, points - mode));
  return k * k / 2;
}

/// u = F^-1 (factors F u)
void filter(complex* u, const wave& factors) {
  static const auto plans = [] {
    wave buffer(points);
    auto* data = reinterpret_cast<fftw_complex*>(buffer.data());
    return std::array{fftw_plan_dft_1d(points, data, data, FFTW_FORWARD, FFTW_MEASURE),
                      fftw_plan_dft_1d(points, data, data, FFTW_BACKWARD, FFTW_MEASURE)};
  }();
  auto* data = reinterpret_cast<fftw_complex*>(u);
  fftw_execute_dft(plans[0], data, data);
  for (std::size_t i = 0; i < points; ++i) u[i] = times(u[i], factors[i]);
  fftw_execute_dft(plans[1], data, data);
}

void disperse(wave& u, double /*t*/, double h) {
  thread_local std::unordered_map<double, wave> known;
  if (known.size() > 64) known.clear();
  wave& factors = known[h];
  for (std::size_t i = factors.size(); i < points; ++i)
    factors.push_back(std::polar(1.0 / points, -h * kinetic_energy(i)));
  filter(u.data(), factors);
}

void focus(wave& u, double /*t*/, double h) {
  for (complex& z : u) z = times(z, std::polar(1.0, h * std::norm(z)));
}

struct soliton {
  using state = wave;
  using real = double;
  double t_end = 8;

  static wave exact(double t) {
    wave u;
    for (std::size_t i = 0; i < points; ++i) {
      const double x = box * (double(i) / points - 0.5);
      u.push_back(std::polar(1 / std::cosh(x + 2 - t / 2), x / 2 + 3 * t / 8));
    }
    return u;
  }
  static std::size_t size() { return points; }
  static wave start() { return exact(0); }

  double error(const wave& u) const {
    static const wave end = exact(t_end);
    double sum = 0;
    for (std::size_t i = 0; i < points; ++i) sum += std::norm(u[i] - end[i]);
    return std::sqrt(sum * box / points);
  }

  static auto system() {
    static const wave factors = [] {
      wave f;
      for (std::size_t i = 0; i < points; ++i) f.emplace_back(0, -kinetic_energy(i) / points);
      return f;
    }();
    return [](const auto& u, auto& dudt, double /*t*/) {
      std::copy_n(&u[0], points, &dudt[0]);
      filter(&dudt[0], factors);
      for (std::size_t i = 0; i < points; ++i)
        dudt[i] += std::norm(u[i]) * complex(-u[i].imag(), u[i].real());
    };
  }
};

/// The potential is the kick. For Kahan and Li either order serves, and this one saves a transform.
std::vector<contender> split_peers(const soliton& problem) {
  std::vector<contender> all;
  for (auto peer : splittings<double>()) {
    if (all.empty()) std::swap(peer.kicks, peer.drifts);
    all.push_back({"fixed", peer.name, [&problem, peer](int level) {
                     wave u = soliton::start();
                     const int n = steps_at(level);
                     const auto drift = [&](double h) { h != 0 ? disperse(u, 0, h) : void(); };
                     peer.run(n, problem.t_end / n, drift,
                              [&](double kick, double h) { focus(u, 0, kick), drift(h); });
                     return problem.error(u);
                   }});
  }
  return all;
}

template <class Executor>
std::vector<contender> split_mpe(const std::string& family, const soliton& problem) {
  using stepper =
      gex::generalized_extrapolation<gex::strang_splitting<wave>, gex::method_table, Executor>;
  std::vector<contender> all;
  for (const unsigned order : {6, 8, 10, 12, 14})
    all.push_back({mpe_name(order), family, [&problem, s = stepper(mpe_table(order))](int level) {
                     wave u = soliton::start();
                     const int n = steps_at(level);
                     odeint::integrate_n_steps(s, gex::flows(gex::exact_flow(focus), disperse), u,
                                               0.0, problem.t_end / n, n);
                     return problem.error(u);
                   }});
  return all;
}

} // namespace

void cases::schrodinger() {
  const soliton problem;
  race({"schrodinger", "A Schrodinger soliton on 512 points", 1e-10, 0.1, 0.5},
       together(first_order_peers(problem), split_peers(problem),
                split_mpe<gex::sequential>("gex sequential", problem),
                split_mpe<gex::tbb_tasks>("gex tbb_tasks", problem)));
}
