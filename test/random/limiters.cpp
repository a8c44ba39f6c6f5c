// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#include "random/problem.hpp"

#include <algorithm>

namespace random_problems {
namespace {

problem overflow(dice& any) {
  const double q = any.between(0.3, 3), k = any.scale(10, 3e4);
  return {
      [=](const state& x, state& d, double) { d[0] = q - k * std::max(0.0, x[0] - 1); },
      {0},
      5,
      [=](double t) { return state{q * t < 1 ? q * t : 1 - q / k * std::expm1(k / q - k * t)}; }};
}

problem end_stop(dice& any) {
  const double gap = any.between(0.05, 0.95), k = any.scale(10, 3e4);
  return {[=](const state& x, state& d, double t) {
            d[0] = std::cos(t) - k * std::max(0.0, x[0] - gap);
          },
          {0},
          4};
}

problem friction(dice& any) {
  const double w = any.between(0.3, 2), mu = any.between(0.05, 0.9), eps = any.scale(1e-4, 1e-2);
  return {[=](const state& x, state& d, double t) {
            d[0] = x[1];
            d[1] = std::sin(w * t) - x[0] - mu * std::tanh(x[1] / eps);
          },
          {0, 0},
          20};
}

/// Michaelis-Menten uptake that outruns its supply.
problem depletion(dice& any) {
  const double k = any.scale(1e-4, 0.1), supply = any.between(0, 0.5);
  return {[=](const state& x, state& d, double) {
            const double y = std::max(0.0, x[0]);
            d[0] = supply - y / (k + y);
          },
          {1},
          3};
}

/// Stiffness that is switched on, around a solution that does not show it.
problem onset(dice& any) {
  const double rate = any.scale(30, 3000), width = any.scale(0.003, 0.1);
  return {[=](const state& x, state& d, double t) {
            d[0] = -rate * (x[0] - std::cos(t)) / (1 + std::exp((1 - t) / width)) - std::sin(t);
          },
          {1},
          2,
          [](double t) { return state{std::cos(t)}; }};
}

problem relay(dice& any) {
  const double gain = any.between(1.1, 3), eps = any.scale(1e-4, 0.1);
  return {[=](const state& x, state& d, double t) {
            d[0] = std::sin(t) - gain * std::tanh(x[0] / eps);
          },
          {any.between(0.2, 2)},
          3};
}

} // namespace

std::vector<family> limiter_families() {
  return {{"overflow", overflow},   {"end stop", end_stop}, {"friction", friction},
          {"depletion", depletion}, {"onset", onset},       {"relay", relay}};
}

} // namespace random_problems
