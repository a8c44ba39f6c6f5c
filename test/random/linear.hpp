// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_TEST_RANDOM_LINEAR_HPP
#define GEX_TEST_RANDOM_LINEAR_HPP

#include "random/mirror.hpp"

#include <algorithm>
#include <complex>

// Linear problems with exact solutions, which several families draw from.
namespace random_problems {

/// x' = a (sin w s - x) for a `span` of s, which counts from the end of the `rest`.
inline problem driven_after_a_rest(double a, double w, double rest, double span) {
  return {[=](const state& x, state& d, double t) {
            d[0] = a * (std::sin(w * std::max(0.0, t - rest)) - x[0]);
          },
          {0},
          rest + span,
          [=](double t) {
            const double s = std::max(0.0, t - rest);
            return state{a * (a * std::sin(w * s) - w * std::cos(w * s) + w * std::exp(-a * s)) /
                         (a * a + w * w)};
          }};
}

/// A pair of eigenvalues for each of the `rates`.
inline problem mixed_modes(dice& any, const std::vector<std::complex<double>>& rates, double end) {
  const mirror mix(any, 2 * rates.size());
  const auto times = [=](state& x, const auto& factor) {
    mix(x);
    for (std::size_t i = 0; i < rates.size(); ++i) {
      const std::complex<double> z = factor(rates[i]) * std::complex(x[2 * i], x[2 * i + 1]);
      x[2 * i] = z.real(), x[2 * i + 1] = z.imag();
    }
    mix(x);
  };
  const state start = any_state(any, 2 * rates.size(), -1, 1);
  return {[=](const state& x, state& d, double) { times(d = x, [](auto rate) { return rate; }); },
          start, end,
          [=](double t) {
            state x = start;
            times(x, [t](auto rate) { return std::exp(rate * t); });
            return x;
          }};
}

} // namespace random_problems

#endif
