// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// A chain of Fermi, Pasta, Ulam and Tsingou, stepped tile by tile so that the work stays in the
// cache. The result is that of steps on the whole chain.

#include "tiles.hpp"

#include <gex/gex.hpp>

#include <cmath>
#include <iostream>

int main() {
  using vec = std::vector<double>;
  const auto force = [](const vec& q, vec& a) {
    const std::size_t n = q.size();
    for (std::size_t i = 0; i < n; ++i) {
      const double left = q[i] - q[i == 0 ? n - 1 : i - 1],
                   right = q[i + 1 == n ? 0 : i + 1] - q[i];
      a[i] = right + right * right * right - left - left * left * left;
    }
  };
  std::pair<vec, vec> x{vec(2048), vec(2048)};
  for (std::size_t i = 0; i < x.first.size(); ++i) x.first[i] = 0.2 * std::sin(double(i * i));
  auto whole = x;

  using stepper = gex::generalized_extrapolation<gex::position_verlet<vec>, gex::methods::mpe<12>>;
  tiled<stepper> by_tiles{256, 6, stepper()}; // The longest composition of mpe<12> has 6 stages.
  stepper at_once;
  for (int step = 0; step < 10; ++step) {
    by_tiles.do_step(force, x, 0.3 * step, 0.3);
    at_once.do_step(force, whole, 0.3 * step, 0.3);
  }

  double gap = 0;
  for (std::size_t i = 0; i < x.first.size(); ++i)
    gap = std::max(gap, std::abs(x.first[i] - whole.first[i]));
  std::cout << "the tiles differ from the whole by " << gap << '\n';
  return gap < 1e-13 ? 0 : 1;
}
