// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_TEST_PROBLEMS_KEPLER_HPP
#define GEX_TEST_PROBLEMS_KEPLER_HPP

#include <array>
#include <cmath>
#include <limits>
#include <utility>

namespace problems {

/// Two bodies with mu = 1 and a period of 2 pi, starting at the pericentre.
template <class Real = double>
struct kepler {
  using coor = std::array<Real, 2>;
  using state = std::pair<coor, coor>;

  Real e = Real(1) / 4;

  template <class Q, class A>
  void operator()(const Q& q, A& a) const {
    using std::sqrt;
    using number = typename A::value_type;
    const number r2 = q[0] * q[0] + q[1] * q[1];
    const number s = number(-1) / (r2 * sqrt(r2));
    a[0] = s * q[0];
    a[1] = s * q[1];
  }

  state start() const {
    using std::sqrt;
    return {{1 - e, 0}, {0, sqrt((1 + e) / (1 - e))}};
  }

  /// From Kepler's equation, solved by Newton's method within a bracket.
  state exact(const Real& t) const {
    using std::abs, std::cos, std::sin, std::sqrt;
    Real low = t - 1, high = t + 1, u = t;
    for (int i = 0; i < 100; ++i) {
      const Real defect = u - e * sin(u) - t;
      (defect < 0 ? low : high) = u;
      const Real change = defect / (1 - e * cos(u));
      u -= change;
      if (abs(change) <= 8 * std::numeric_limits<Real>::epsilon() * (1 + abs(t))) break;
      if (u < low || u > high) u = (low + high) / 2;
    }
    const Real b = sqrt(1 - e * e), rate = 1 / (1 - e * cos(u));
    return {{cos(u) - e, b * sin(u)}, {-rate * sin(u), rate * b * cos(u)}};
  }

  /// The relative error in phase space, as the paper defines it.
  template <class State>
  Real error(const State& x, const Real& t) const {
    using std::sqrt;
    const state y = exact(t);
    Real difference = 0, size = 0;
    for (std::size_t i = 0; i < 2; ++i) {
      const Real q = x.first[i], p = x.second[i];
      difference += (q - y.first[i]) * (q - y.first[i]) + (p - y.second[i]) * (p - y.second[i]);
      size += q * q + p * p;
    }
    return sqrt(difference / size);
  }

  /// The relative error of the energy, which is -1/2.
  static Real energy_error(const state& x) {
    using std::abs, std::sqrt;
    const auto& [q, p] = x;
    return abs(p[0] * p[0] + p[1] * p[1] - 2 / sqrt(q[0] * q[0] + q[1] * q[1]) + 1);
  }
};

} // namespace problems

#endif
