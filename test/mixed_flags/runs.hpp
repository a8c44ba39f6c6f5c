// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_TEST_MIXED_FLAGS_RUNS_HPP
#define GEX_TEST_MIXED_FLAGS_RUNS_HPP

// Each source that includes this compiles the same steppers on the same types, with its own flags.

#include <gex/external/eigen.hpp>

#include <cmath>
#include <functional>
#include <vector>

namespace mixed_flags {

namespace odeint = boost::numeric::odeint;
using vec = std::vector<double>;

/// The heat equation on a torus of `side` by `side` cells.
struct heat {
  template <class F>
  void for_neighbours(std::size_t i, const F& f) const {
    const std::size_t row = i / side, column = i % side;
    for (const std::size_t shift : {std::size_t{1}, side - 1}) {
      f((row + shift) % side * side + column);
      f(row * side + (column + shift) % side);
    }
  }

  template <class State>
  void operator()(const State& x, State& dxdt, double /*t*/) const {
    double total = 0;
    for (const double u : x) total += u;
    for (std::size_t i = 0; i < x.size(); ++i) {
      dxdt[i] = -4 * x[i] - drain * total; // The last term fills the Jacobian.
      for_neighbours(i, [&](std::size_t j) { dxdt[i] += x[j]; });
    }
  }

  std::size_t side;
  double drain = 0;
};

/// Whether a wave on that torus decays as it must.
template <class Stepper, class System, class State>
bool decays(Stepper stepper, const System& system, State x) {
  const auto side = static_cast<std::size_t>(std::lround(std::sqrt(x.size())));
  const double angle = 2 * std::acos(-1.0) / static_cast<double>(side);
  const auto exact = [&](std::size_t i, double t) {
    return std::cos(angle * static_cast<double>(i % side)) *
           std::exp((2 * std::cos(angle) - 2) * t);
  };
  for (std::size_t i = 0; i < x.size(); ++i) x[i] = exact(i, 0);
  int right = 0;
  odeint::integrate_const(stepper, system, x, 0.0, 64.0, 0.25, [&](const State& y, double t) {
    for (std::size_t i = 0; i < y.size(); ++i) right += std::abs(y[i] - exact(i, t)) < 1e-6 ? 1 : 0;
  });
  return right == 257 * static_cast<int>(x.size());
}

/// With a full and a sparse Jacobian, which gex would hand to Eigen.
static bool stiff_steps_work() { // NOLINT(misc-definitions-in-headers): one for each source.
  const gex::dense_output<gex::stiff_extrapolation<vec>> stepper(1e-8, 1e-8);
  const heat grid{12};
  std::vector<std::pair<std::size_t, std::size_t>> entries;
  for (std::size_t i = 0; i < 144; ++i) {
    entries.emplace_back(i, i);
    grid.for_neighbours(i, [&](std::size_t j) { entries.emplace_back(i, j); });
  }
  return decays(stepper, heat{10, 0.5}, vec(100)) &&
         decays(stepper, std::make_pair(grid, gex::sparsity(144, entries)), vec(144));
}

} // namespace mixed_flags

#endif
