// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_TEST_PROBLEMS_RELAY_HPP
#define GEX_TEST_PROBLEMS_RELAY_HPP

#include <cmath>
#include <cstddef>

namespace problems {

/// Drives x[0] into a layer of this `width` around 0: from 1, at about t = 0.58. Any further
/// components drift.
template <class State>
struct relay {
  void operator()(const State& x, State& dxdt, double t) const {
    for (std::size_t i = 0; i < x.size(); ++i)
      dxdt[i] = i == 0 ? std::sin(t) - 2 * std::tanh(x[0] / width) : 3;
  }

  /// Where it then stays.
  double at(double t) const { return width * std::atanh(std::sin(t) / 2); }

  double width;
};

} // namespace problems

#endif
