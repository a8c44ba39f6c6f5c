// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_TEST_PROBLEMS_LOTKA_VOLTERRA_HPP
#define GEX_TEST_PROBLEMS_LOTKA_VOLTERRA_HPP

#include <gex/base/flows.hpp>

#include <array>
#include <cmath>
#include <numeric>

/// u' = u (v - 2), v' = v (1 - u) from u = v = 1.
namespace problems::lotka_volterra {

/// The solution at t = 30, from an independent long double computation.
inline constexpr std::array<double, 2> at_30{0.4225733947654499, 2.7097394351106043};

/// The solution a time `t` after `x`, by Taylor series of degree 24.
inline std::array<long double, 2> exact(long double t, std::array<long double, 2> x = {1, 1}) {
  constexpr std::size_t degree = 24;
  const int steps = 1 + static_cast<int>(32 * std::abs(t));
  const long double h = t / steps;
  for (int step = 0; step < steps; ++step) {
    std::array<long double, degree + 1> u{x[0]}, v{x[1]};
    for (std::size_t n = 0; n < degree; ++n) {
      long double uv = 0;
      for (std::size_t j = 0; j <= n; ++j) uv += u[j] * v[n - j];
      u[n + 1] = h * (uv - 2 * u[n]) / (n + 1);
      v[n + 1] = h * (v[n] - uv) / (n + 1);
    }
    x = {std::accumulate(u.rbegin(), u.rend(), 0.0L), std::accumulate(v.rbegin(), v.rend(), 0.0L)};
  }
  return x;
}

inline constexpr auto rhs = [](const auto& x, auto& dxdt, auto /*t*/) {
  dxdt[0] = x[0] * (x[1] - 2.0);
  dxdt[1] = x[1] * (1.0 - x[0]);
};

inline constexpr auto prey = [](auto& x, auto /*t*/, auto h) {
  using std::exp;
  x[0] *= exp(h * (x[1] - 2.0));
};

inline constexpr auto predator = [](auto& x, auto /*t*/, auto h) {
  using std::exp;
  x[1] *= exp(h * (1.0 - x[0]));
};

/// The paper's A-B-A splitting.
inline auto flows() {
  return gex::flows(prey, predator);
}

template <class X, class Y>
double relative_error(const X& x, const Y& exact) {
  return static_cast<double>(std::hypot(x[0] - exact[0], x[1] - exact[1]) / std::hypot(x[0], x[1]));
}

/// The relative error of the invariant ln u - u + 2 ln v - v = -2.
template <class X>
double invariant_error(const X& x) {
  return static_cast<double>(std::abs(std::log(x[0]) - x[0] + 2 * std::log(x[1]) - x[1] + 2) / 2);
}

} // namespace problems::lotka_volterra

#endif
