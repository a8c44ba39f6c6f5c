// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_TEST_PROBLEMS_STIFF_DIFFUSION_HPP
#define GEX_TEST_PROBLEMS_STIFF_DIFFUSION_HPP

#include "stiff.hpp"
#include "stiff_make_model.hpp"

#include <cmath>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

// Reaction and diffusion on grids. Each point holds its two species in turn. The models come
// without `end`, which depends on the grid.

namespace problems {

/// The medical Akzo Nobel problem of the Test Set for IVP Solvers, which has 200 points: antibodies
/// enter a tissue and bind to it. Their supply lasts up to and including t = 5.
inline stiff_model medakzo_model(std::size_t points) {
  const double n = static_cast<double>(points);
  std::vector<double> start(2 * points), diffusion(points), drift(points);
  for (std::size_t i = 0; i < points; ++i) {
    const double z = static_cast<double>(i + 1) / n - 1;
    diffusion[i] = z * z * z * z * n * n / 16;
    drift[i] = z * z * z * n / 16;
    start[2 * i + 1] = 1;
  }
  const auto system = [points, diffusion, drift](const double* x, double* f, double t) {
    double left = t <= 5 ? 2 : 0;
    for (std::size_t i = 0; i < points; ++i) {
      const double u = x[2 * i], right = i + 1 < points ? x[2 * i + 2] : u,
                   binding = 100 * u * x[2 * i + 1];
      f[2 * i] = diffusion[i] * ((left - u) + (right - u)) + drift[i] * (right - left) - binding;
      f[2 * i + 1] = -binding;
      left = u;
    }
  };
  auto model =
      make_stiff_model("MEDAKZO " + std::to_string(2 * points), 20, 1e-3, std::move(start), system);
  model.band = 2;
  model.switches = {5};
  return model;
}

inline stiff_model brusselator_model(std::size_t points) {
  const diffusing_brusselator problem{points};
  auto model = make_stiff_model(
      "BRUSS " + std::to_string(2 * points), diffusing_brusselator::t_end, 1, problem.start(),
      [problem](const double* x, double* f, double t) { problem(x, f, t); });
  model.band = 2;
  return model;
}

/// The Brusselator on the unit square, in `side` rows of `side` cells:
///
///     u' = 1 + u^2 v - 4.4 u + 0.1 (u_xx + u_yy),   u(0) = 22 y (1 - y)^1.5,
///     v' = 3.4 u - u^2 v + 0.1 (v_xx + v_yy),       v(0) = 27 x (1 - x)^1.5.
///
/// The reactions are those of SciML's DiffEqProblemLibrary, without its source, and the diffusion
/// and start those of PIROCK's driver. Both are periodic. Here nothing crosses the boundary, which
/// keeps the Jacobian a band.
inline stiff_model planar_brusselator_model(std::size_t side) {
  const std::size_t row = 2 * side, size = row * side;
  const double n = static_cast<double>(side), diffusion = 0.1 * n * n;
  const auto system = [row, size, diffusion](const double* x, double* f, double /*t*/) {
    for (std::size_t first = 0; first < size; first += row) {
      // A cell at the boundary is its own neighbour.
      const double* here = x + first;
      const double* below = first > 0 ? here - row : here;
      const double* above = first + row < size ? here + row : here;
      for (std::size_t i = 0; i < row; i += 2) {
        const std::size_t left = i > 0 ? i - 2 : i, right = i + 2 < row ? i + 2 : i;
        const auto inflow = [&](std::size_t s) {
          return diffusion *
                 (here[left + s] + here[right + s] + below[i + s] + above[i + s] - 4 * here[i + s]);
        };
        const double u = here[i], reaction = u * u * here[i + 1];
        f[first + i] = 1 + reaction - 4.4 * u + inflow(0);
        f[first + i + 1] = 3.4 * u - reaction + inflow(1);
      }
    }
  };
  auto model = make_stiff_model("BRUSS-2D " + std::to_string(size), 1.5, 1,
                                std::vector<double>(size), system);
  model.band = row;
  const auto hump = [n](std::size_t cell) {
    const double z = (static_cast<double>(cell) + 0.5) / n;
    return z * (1 - z) * std::sqrt(1 - z);
  };
  for (std::size_t i = 0; i < size; ++i) {
    const std::size_t cell = i % row / 2, u = i - i % 2;
    model.start[i] = i == u ? 22 * hump(i / row) : 27 * hump(cell);
    if (i >= row) model.pattern.emplace_back(i, i - row);
    if (cell > 0) model.pattern.emplace_back(i, i - 2);
    model.pattern.emplace_back(i, u);
    model.pattern.emplace_back(i, u + 1);
    if (cell + 1 < side) model.pattern.emplace_back(i, i + 2);
    if (i + row < size) model.pattern.emplace_back(i, i + row);
  }
  return model;
}

} // namespace problems

#endif
